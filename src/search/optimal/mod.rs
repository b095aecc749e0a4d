//! The optimal modes. Horizons are refuted from below until one has a plan, which therefore has
//! the fewest steps; in mode `actions` a step holds one action. Beside that, a small share of the
//! work goes into proving that no horizon has a plan.

mod board;
mod certificate;
mod external;
mod internal;
mod unsolvable;
mod worker;

pub use unsolvable::{Finding, Prover};

use self::board::Board;
use self::external::External;
use self::internal::Internal;
use self::worker::{Doubt, Worker};
use super::{Mode, Monitor, Options, Phase, SearchError, Verdict};
use crate::encode::satmax::{Blueprint, Style};
use crate::graph::{Parts, PlanningGraph, Width};
use crate::ground::{Names, Task};
use crate::sat::{Solver, Unguided};

pub fn search(
    task: &Task,
    names: Names<'_>,
    options: &Options,
    monitor: &Monitor,
) -> Result<Verdict, SearchError> {
    let control = monitor.control();
    if let Some(folder) = &options.proof_dir {
        std::fs::create_dir_all(folder).map_err(SearchError::io(folder))?;
    }
    let width = if options.mode == Mode::Actions { Width::Sequential } else { Width::Parallel };
    let parts = Parts::new(task, control)?;
    let graph = PlanningGraph::new(task, &parts, width, control)?;
    let goal_level = match graph.goal_level(&task.goal) {
        Ok(level) => level,
        Err(obstacle) => return Ok(Verdict::Unsolvable(obstacle.describe(names))),
    };
    let blueprint = Blueprint::new(task, &parts, &graph, style(options, width), control)?;
    monitor.phase(Phase::Search);
    let board = Board::new(goal_level, options.max_steps, monitor);
    std::thread::scope(|scope| {
        let (blueprint, board) = (&blueprint, &board);
        for index in 1..options.thread_count() {
            scope.spawn(move || work(index, blueprint, board, options));
        }
        work(0, blueprint, board, options);
    });
    let verdict = board.into_verdict()?;
    if let (Verdict::Plan(steps), Some(folder)) = (&verdict, &options.proof_dir)
        && let Some(horizon) = (steps.len() as u32).checked_sub(1)
    {
        let plain = Blueprint::new(task, &parts, &graph, Style::plain(width), control)?;
        certificate::write(&plain, horizon, names, folder, options, monitor)?;
    }
    Ok(verdict)
}

fn style(options: &Options, width: Width) -> Style {
    let is_plain = options.external_solver.is_some()
        || options.encoding.is_some()
        || options.branching.is_some()
        || !options.rules.is_plain();
    if is_plain { Style::plain(width) } else { Style { width, noops: false, compact: true } }
}

/// Runs one thread's share of the search, and leaves its results on the board.
fn work(index: usize, blueprint: &Blueprint<'_>, board: &Board<'_>, options: &Options) {
    let doubt = (index == 0).then(|| Doubt::new(blueprint));
    let worker = Worker { board, doubt };
    let mut config = crate::sat::Config::default();
    config.seed = options.seed.wrapping_add(index as u64);
    match &options.external_solver {
        Some(command) => worker.run(External::new(blueprint, command)),
        None => {
            let new_solver = || Solver::with_brancher(config.clone(), Unguided);
            worker.run(Internal::new(blueprint, options.reuse, &new_solver));
        }
    }
}
