//! Tasks to smaller tasks, and plans to better plans.

mod precedence;
mod trim;
mod window;

pub use precedence::{Place, Precedence, Reads};
pub use trim::trim;
pub use window::Window;
