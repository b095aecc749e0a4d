//! The lifted task to a ground one.

mod state;
mod task;

pub use state::State;
pub use task::*;
