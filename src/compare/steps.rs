//! What a plan's number of steps says, which depends on who made the plan.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum StepMeaning {
    /// Mode steps.
    Fewest,
    /// Any mode that looks for something else, or may stop before its proof.
    NotMinimised,
    /// Mode actions.
    OnePerAction,
    /// Another planner.
    AsWritten,
}

impl StepMeaning {
    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fewest => "fewest",
            Self::NotMinimised => "not_minimised",
            Self::OnePerAction => "one_per_action",
            Self::AsWritten => "as_written",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Fewest => "fewest possible",
            Self::NotMinimised => "not minimised",
            Self::OnePerAction => "one action each",
            Self::AsWritten => "as the plan marks them",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Fewest => "the fewest possible, and a step's actions may run in any order",
            Self::NotMinimised => {
                "not minimised, and a step's actions may have to run in the order listed"
            }
            Self::OnePerAction => "the actions, one in each step",
            Self::AsWritten => "those that the plan file marks, or else its actions",
        }
    }
}
