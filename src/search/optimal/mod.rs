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
use crate::control::{Control, Stop};
use crate::encode::satmax::{Blueprint, Style};
use crate::graph::{Parts, PlanningGraph, Width, find_swaps, serial_sets};
use crate::ground::{Names, Task};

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
    let blueprint = design(names, &parts, &graph, width, options, control)?;
    monitor.phase(Phase::Search);
    let board = Board::new(goal_level.max(blueprint.lower_bound()), options.max_steps, monitor);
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

/// SAT-MAX-PLAN with what the options allow on top. An outside solver gets it plain.
fn design<'a>(
    names: Names<'a>,
    parts: &'a Parts,
    graph: &'a PlanningGraph,
    width: Width,
    options: &Options,
    control: &Control,
) -> Result<Blueprint<'a>, Stop> {
    let is_ours = options.external_solver.is_none();
    let is_studied =
        options.encoding.is_some() || options.branching.is_some() || !options.rules.is_plain();
    let style = if is_ours && !is_studied { Style::lean(width) } else { Style::plain(width) };
    let mut blueprint = Blueprint::new(names.task, parts, graph, style, control)?;
    if is_ours && options.bounds {
        blueprint.serial_sets = serial_sets(names.task, parts, graph, width, control)?;
    }
    if is_ours && options.symmetry {
        blueprint.swaps = find_swaps(names, control)?;
    }
    Ok(blueprint)
}

/// Runs one thread's share of the search, and leaves its results on the board.
fn work(thread: usize, blueprint: &Blueprint<'_>, board: &Board<'_>, options: &Options) {
    let worker = Worker { board, doubt: (thread == 0).then(|| Doubt::new(blueprint)) };
    match &options.external_solver {
        Some(command) => worker.run(External::new(blueprint, command)),
        None => worker.run(Internal::new(blueprint, options, thread)),
    }
}
