//! What version 0.1.0 offered keeps working. The lists here only ever grow.
//!
//! Its exit codes are asserted, as plain numbers, by the tests of each outcome in the other modules,
//! and `tests/compare.rs` has its store and the flags of `compare`.

mod files;
mod flags;
mod library;

use crate::sandbox::{ROOT, Sandbox};

/// Three steps and five actions.
const TASK: &str = "domains/gripper.pddl problems/gripper/p01.pddl";

/// A sandbox whose folder `old` holds files that version 0.1.0 wrote: `plan-with-costs.txt` for the
/// first transport problem, and the others for [`TASK`].
fn with_old_files() -> Sandbox {
    let sandbox = Sandbox::new();
    let fixtures = format!("{ROOT}/tests/fixtures/release");
    std::os::unix::fs::symlink(fixtures, sandbox.path("old")).unwrap();
    sandbox
}
