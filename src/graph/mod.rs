//! What can be known about a ground task without search: what is reachable when, what excludes
//! what, and what can matter for the goal.

mod cuts;
mod disabling;
mod distances;
mod goal_order;
mod invariants;
mod landmarks;
mod parts;
mod planning;
mod relevance;
mod serial;
mod symmetry;

pub use disabling::{are_independent, disabling_order};
pub use distances::Distances;
pub use goal_order::{GoalId, GoalOrder};
pub use invariants::Invariants;
pub use landmarks::landmarks;
pub use parts::{PartId, Parts, support};
pub use planning::{NEVER, Obstacle, PlanningGraph, Width, write_dot};
pub use relevance::Relevance;
pub use serial::{SerialSet, serial_sets};
pub use symmetry::{Swap, find_swaps};
