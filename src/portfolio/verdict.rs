//! How a search ends. A reason stays typed, with its evidence, until it is shown to someone.

use crate::analysis::Obstacle;
use crate::task::{Literal, Names, Steps};

/// How a search ended, if nothing stopped it.
#[derive(Debug)]
pub enum Verdict {
    Plan(Steps),
    Unsolvable(Refutation),
    /// No plan has at most `max_steps` steps.
    StepLimit,
}

/// Why no plan exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refutation {
    /// A mutex fixpoint excludes a goal, or a pair of goals.
    Mutex(Obstacle),
    /// No reachable state has all literals of one of these cubes, and every goal state that obeys
    /// the task's mutexes does. The start is outside them, and no action leads into them.
    Induction(Vec<Vec<Literal>>),
}

impl Refutation {
    pub fn describe(&self, names: Names<'_>) -> String {
        match self {
            Self::Mutex(Obstacle::Unreachable(goal)) => {
                format!("the goal {} cannot be reached", names.literal(*goal))
            }
            Self::Mutex(Obstacle::Mutex(a, b)) => {
                let (a, b) = (names.literal(*a), names.literal(*b));
                format!("the goals {a} and {b} are mutex: they can never hold together")
            }
            Self::Induction(cubes) => format!(
                "no reachable state meets the goal, by induction: an invariant holds at the start, \
                 survives every action and contradicts the goal (learned clauses: {})",
                cubes.len()
            ),
        }
    }
}
