//! Horizon schedules, threads and plan clean-up: from a ground task to a verdict.

#[cfg(test)]
mod brute_force;
mod cleanup;
mod error;
mod fast;
mod monitor;
mod optimal;
mod options;
mod stats;

pub use cleanup::remove_needless;
pub use error::SearchError;
pub use monitor::{Listener, Monitor, Phase, Progress};
pub use options::{Branching, Encoding, Mode, Options};
pub use stats::{Effort, HorizonResult, HorizonStats, Stats};

use crate::ground::{ActionId, Names, Task};

/// A plan by steps. Each step lists its actions in an order in which they can run.
pub type Steps = Vec<Vec<ActionId>>;

/// How a search ended, if nothing stopped it.
#[derive(Debug)]
pub enum Verdict {
    Plan(Steps),
    /// Proved, for this reason.
    Unsolvable(String),
    /// No plan has at most `max_steps` steps.
    StepLimit,
}

/// Runs the search of `options.mode`, which enters [`Phase::Search`] at its first horizon.
pub fn search(
    task: &Task,
    names: Names<'_>,
    options: &Options,
    monitor: &Monitor,
) -> Result<Verdict, SearchError> {
    monitor.phase(Phase::Graph);
    if options.mode == Mode::Fast {
        return fast::search(names, options, monitor);
    }
    Ok(match optimal::search(task, names, options, monitor)? {
        Verdict::Plan(steps) => {
            monitor.phase(Phase::Cleanup);
            Verdict::Plan(remove_needless(task, steps, monitor.control()))
        }
        verdict => verdict,
    })
}
