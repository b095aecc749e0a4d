//! From a task and a horizon to clauses, and from a model back to a plan.

mod formula;
mod label;
pub mod linear;
pub mod satmax;
mod varfile;
mod varmap;

pub use formula::Formula;
pub use label::{Kind, KindCounts, Label};
pub use varfile::{read_variables, write_variables};
pub use varmap::{Meaning, VarMap};
