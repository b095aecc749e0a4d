//! Removal of actions that a plan does not need.

use super::Steps;
use crate::ground::Task;

pub fn remove_needless(_: &Task, steps: Steps) -> Steps {
    steps
}
