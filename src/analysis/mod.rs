//! What can be known about a ground task without search: what is reachable when, what excludes
//! what, and what can matter for the goal.

mod applicable;
mod bucket_queue;
mod cache;
mod dead_ends;
mod disabling;
mod distances;
mod goal_order;
mod invariants;
mod landmark_count;
mod landmarks;
mod lm_cut;
mod pair_matrix;
mod parts;
mod planning;
mod relaxation;
mod relevance;
mod serial;
mod stocks;
mod symmetry;
mod viability;
mod walk;

pub use applicable::ActionIndex;
pub use cache::Analyses;
pub use dead_ends::DeadEnds;
pub use disabling::{Sharing, are_independent, disabling_order};
pub use distances::{CostRule, Distances, Reachability};
pub use goal_order::{GoalId, GoalOrder};
pub use invariants::Invariants;
pub use landmark_count::{LandmarkCount, OpenLandmarks};
pub use landmarks::landmarks;
pub use parts::{PartId, Parts, support};
pub use planning::{NEVER, Obstacle, PlanningGraph, Width, write_dot};
pub use relaxation::{NodeId, OperatorId, Relaxation};
pub use relevance::Relevance;
pub use serial::SerialSet;
pub use stocks::Stocks;
pub use symmetry::Swap;
pub use viability::Viability;
pub use walk::{CellId, Walk, Ways};
