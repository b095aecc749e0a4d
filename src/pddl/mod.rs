//! PDDL text to a checked, lifted task.

mod model;

pub use model::*;
