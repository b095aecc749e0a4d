//! Planning-aware decision rules. They choose among the solver's unassigned variables, so none
//! changes whether a formula is satisfiable.

mod label;
mod rules;

pub use label::{Kind, KindCounts, Label};
pub use rules::Rules;
