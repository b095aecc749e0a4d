//! Submits the pending runs to Slurm as job arrays. Each job is the same worker that a local
//! experiment starts, so it keeps the limits itself and writes to the same store.

mod options;
mod script;
mod site;

use std::fs;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::process::{Command, Stdio};

pub use options::SbatchOptions;
pub use script::memory_warning;

use super::error::{AtPath, CompareError};
use super::{RunId, Store};

/// Slurm's words for an array that is larger than the site allows.
const TOO_LARGE: &str = "Invalid job array specification";

/// Calls `submitted` with the number of runs and the job id of each array that Slurm took, which
/// has ended by then if `sbatch` waits. A job that fails only leaves its run pending.
pub fn submit(
    store: &Store,
    mut runs: &[RunId],
    jobs: Option<NonZeroUsize>,
    options: &SbatchOptions,
    submitted: impl Fn(usize, &str),
) -> Result<(), CompareError> {
    let folder = store.slurm_folder();
    fs::create_dir_all(&folder).at(&folder)?;
    let mut limit = site::array_limit(options);
    let mut ids: Vec<String> = Vec::new();
    while !runs.is_empty() {
        let (array, later) = runs.split_at(limit.clamp(1, runs.len()));
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(&folder).arg("--parsable");
        if let Some(previous) = ids.last().filter(|_| jobs.is_some() && !options.waits()) {
            // The throttle counts within one array only.
            sbatch.arg(format!("--dependency=afterany:{previous}"));
        }
        let script = script::script(store, array, limit > 0, jobs, options)?;
        match call(sbatch.args(options.words()), &script) {
            Ok(id) => {
                submitted(array.len(), &id);
                ids.push(id);
                runs = later;
            }
            // Not every site lets its users read the limit.
            Err(cause) if limit > 0 && cause.to_string().contains(TOO_LARGE) => {
                limit = array.len() / 2;
            }
            Err(cause) => {
                let queued = ids.iter().filter(|_| !options.waits());
                let queued: String = queued.map(|id| format!("; job {id} is queued")).collect();
                return Err(CompareError::System(format!("sbatch failed: {cause}{queued}")));
            }
        }
    }
    Ok(())
}

/// Returns the job's id.
fn call(sbatch: &mut Command, script: &str) -> io::Result<String> {
    let mut child =
        sbatch.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // If sbatch refuses its options it reads nothing, and its own message says more.
    let sent = child.stdin.take().expect("piped above").write_all(script.as_bytes());
    let output = child.wait_with_output()?;
    let answer = String::from_utf8_lossy(&output.stdout);
    // Under `--wait` the exit code is that of the worst job, so only an id shows that it was taken.
    if let Some(id) = answer.lines().rev().find_map(job_id) {
        return Ok(id.to_owned());
    }
    if output.status.success() {
        return sent.map(|()| answer.trim().to_owned());
    }
    let message = String::from_utf8_lossy(&output.stderr);
    Err(io::Error::other(format!("{} ({})", message.trim(), output.status)))
}

/// Reads `ID`, or `ID;CLUSTER`. A site's wrapper may print other lines too.
fn job_id(line: &str) -> Option<&str> {
    line.trim().split(';').next().filter(|id| id.parse::<u64>().is_ok())
}
