//! Planning-aware decision rules. They choose among the solver's unassigned variables, so none
//! changes whether a formula is satisfiable.
//!
//! [`Guide`] is what the solver sees. For each decision, `select` reads the [`Rules`] against a
//! `ranking` of the variables by `heat`, which keeps a heap for each `cell` of kind and time level.

mod cell;
mod decision;
mod guide;
mod heap;
mod heat;
mod histogram;
mod map;
mod ranking;
#[cfg(test)]
mod reference;
mod rules;
mod select;
mod support;
mod tally;
mod trace;

pub use guide::Guide;
pub use heat::Base;
pub use map::{DecisionMap, DecisionMaps};
pub use rules::{Gate, Heaviest, Kinds, Log, Pick, Rules, Side, Sweep, Traces, When, Window};
pub use support::Support;
pub use tally::Class;
pub use trace::{TraceError, Tracer};
