//! The ground model, its states and costs, and the queries that can be put to it.

pub mod costs;
mod model;
mod query;
mod state;
mod usage;

pub use costs::Costs;
pub use model::*;
pub use query::{Objective, Query, Steps};
pub use state::State;
pub use usage::Usage;
