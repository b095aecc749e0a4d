//! What can be known about a ground task without search: what is reachable when, what excludes
//! what, and what can matter for the goal.

mod bucket_queue;
mod cache;
mod disabling;
mod distances;
mod goal_order;
mod invariants;
mod landmarks;
mod lm_cut;
mod parts;
mod planning;
mod relaxation;
mod relevance;
mod serial;
mod symmetry;

pub use cache::Analyses;
pub use disabling::{Sharing, are_independent, disabling_order};
pub use distances::{CostRule, Distances, Reachability};
pub use goal_order::{GoalId, GoalOrder};
pub use invariants::Invariants;
pub use landmarks::landmarks;
pub use parts::{PartId, Parts, support};
pub use planning::{NEVER, Obstacle, PlanningGraph, Width, write_dot};
pub use relaxation::{NodeId, OperatorId, Relaxation};
pub use relevance::Relevance;
pub use serial::SerialSet;
pub use symmetry::Swap;
