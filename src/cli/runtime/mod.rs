//! The life of the process. A command's work runs on a thread of its own while the main thread
//! watches the clock, the memory and the signals. Only the main thread concludes and exits, so a
//! run ends exactly once and in time, even if the work never returns.

mod allocator;
mod ending;
mod session;
mod signals;

pub use allocator::Allocator;
pub use ending::Ending;
pub use session::Session;
pub use signals::survive_file_size_limit;
