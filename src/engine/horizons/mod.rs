//! Asks for a whole plan in one formula. [`Ascending`] refutes one horizon after another, which
//! proves the first plan optimal. A [`HorizonScheduler`] works on many horizons at once, which
//! finds some plan much sooner.

mod ascending;
pub mod certificate;
mod complete;
mod external;
mod interleaved;
mod internal;
mod solver;

pub use ascending::Ascending;
pub use complete::Complete;
pub use interleaved::{HorizonScheduler, LinearProblem, Schedule, encode_step};
pub use solver::Answer;
