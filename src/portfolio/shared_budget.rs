//! An engine's budget, for the threads of a search that runs inside that engine.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::WorkBudget;

pub struct SharedBudget<'a, 'b>(Mutex<&'a mut WorkBudget<'b>>);

impl<'a, 'b> SharedBudget<'a, 'b> {
    pub fn new(budget: &'a mut WorkBudget<'b>) -> Self {
        Self(Mutex::new(budget))
    }

    pub fn lock(&self) -> MutexGuard<'_, &'a mut WorkBudget<'b>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
