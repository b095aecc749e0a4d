//! Mode fast: some good plan, soon. Every action in it comes from a SAT model.
//!
//! A `portfolio` races a `staged` search against a complete one. Both put a `Question` to a
//! `ladder` of horizons; a `stage` asks about the `neighbourhood` of a relaxed plan only. The first
//! plan is then made cheaper by `improve`, a `window` at a time.

mod context;
mod improve;
mod ladder;
mod neighbourhood;
mod portfolio;
mod precedence;
mod rung;
mod stage;
mod staged;
mod targets;
#[cfg(test)]
mod tests;
mod turns;
mod window;

use super::cleanup::trim;
use super::{Monitor, Options, Phase, SearchError, Verdict};
use crate::graph::Obstacle;
use crate::ground::Names;
use context::Context;
use improve::Improver;
use turns::Pace;

/// Some hundredths of a second. A plan that was hard to find gets more, in proportion.
const POLISH_WORK: u64 = 1_500_000;

pub fn search(
    names: Names<'_>,
    options: &Options,
    monitor: &Monitor,
) -> Result<Verdict, SearchError> {
    let context = Context::new(names.task, options, monitor)?;
    if let Some((first, second)) = context.invariants.clash(&names.task.goal) {
        let obstacle = if first == second {
            Obstacle::Unreachable(first)
        } else {
            Obstacle::Mutex(first, second)
        };
        return Ok(Verdict::Unsolvable(obstacle.describe(names)));
    }
    monitor.phase(Phase::Search);
    let (steps, work) = match portfolio::race(&context)? {
        (Verdict::Plan(steps), work) => (steps, work),
        (verdict, _) => return Ok(verdict),
    };
    monitor.phase(Phase::Cleanup);
    let mut improver =
        Improver::new(&context, trim(context.purpose(), steps, monitor.control()), options.seed);
    if options.anytime {
        monitor.improved(&improver.best);
    }
    let mut pace = Pace::alone(monitor.control().clone());
    // A stop from here on only ends the improvement: the plan stands.
    let polished = improver.polish(POLISH_WORK + work / 8, &mut pace);
    if options.anytime {
        monitor.improved(&improver.best);
        monitor.phase(Phase::Search);
        polished.and_then(|()| improver.persist(&mut pace)).ok();
    }
    Ok(Verdict::Plan(improver.best))
}
