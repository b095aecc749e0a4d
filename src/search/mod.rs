//! Horizon schedules, threads and plan clean-up: from a ground task to a verdict.

use crate::ground::ActionId;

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
