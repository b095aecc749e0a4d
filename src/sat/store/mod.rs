//! The containers that hold the formula and the assignment. They know nothing of the search.

mod arena;
mod clauses;
mod periodic;
mod pool;
mod table;
mod trail;

pub use arena::{ClauseRef, Meta};
pub use clauses::{Clauses, Watch};
pub use periodic::PeriodicBinaries;
pub use pool::Pool;
pub use table::Table;
pub use trail::{Cause, FALSE, Reason, TRUE, Trail, UNASSIGNED};
