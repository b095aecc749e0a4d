//! What can be known about a ground task without search: what is reachable when, what excludes
//! what, and what can matter for the goal.

mod parts;
mod planning;
mod relevance;

pub use parts::{PartId, Parts, support};
pub use planning::{NEVER, PlanningGraph, Width, write_dot};
pub use relevance::Relevance;
