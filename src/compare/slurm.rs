//! Submits the pending runs to Slurm as job arrays. Each job is the same worker that a local
//! experiment starts, so it keeps the limits itself and writes to the same store.

use std::fs;
use std::io::Write;
use std::num::NonZeroUsize;
use std::process::{Command, Stdio};

use super::error::{AtPath, CompareError};
use super::run::VALIDATOR_TIME;
use super::schedule::own_executable;
use super::{Configuration, RunId, Store};

/// Slurm's default `MaxArraySize` allows no more.
const ARRAY_SIZE: usize = 1000;
/// Slurm's limits lie above ours, so that a run that exceeds one is still recorded.
const SPARE_MEGABYTES: u64 = 512;
const SPARE_MINUTES: u64 = 1;

/// Returns the ids of the job arrays. `options` go to `sbatch` and override ours.
pub fn submit(
    store: &Store,
    runs: &[RunId],
    jobs: Option<NonZeroUsize>,
    options: &[String],
) -> Result<Vec<String>, CompareError> {
    let folder = store.folder().join("slurm");
    fs::create_dir_all(&folder).at(&folder)?;
    let mut ids: Vec<String> = Vec::new();
    for array in runs.chunks(ARRAY_SIZE) {
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(&folder).arg("--parsable");
        if let Some(previous) = ids.last().filter(|_| jobs.is_some()) {
            // The throttle counts within one array only.
            sbatch.arg(format!("--dependency=afterany:{previous}"));
        }
        let id = call(sbatch.args(options), &script(store, array, jobs)?).map_err(|cause| {
            let queued = ids.iter().map(|id| format!("; job {id} is queued")).collect::<String>();
            CompareError::System(format!("sbatch failed: {cause}{queued}"))
        })?;
        ids.push(id);
    }
    Ok(ids)
}

fn call(sbatch: &mut Command, script: &str) -> std::io::Result<String> {
    let mut child =
        sbatch.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // If sbatch refuses its options it reads nothing, and its own message says more.
    let sent = child.stdin.take().expect("piped above").write_all(script.as_bytes());
    let output = child.wait_with_output()?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(std::io::Error::other(format!("{} ({})", message.trim(), output.status)));
    }
    sent?;
    // With several clusters the answer is `ID;CLUSTER`.
    let answer = String::from_utf8_lossy(&output.stdout);
    Ok(answer.trim().split(';').next().unwrap_or_default().to_owned())
}

fn script(
    store: &Store,
    runs: &[RunId],
    jobs: Option<NonZeroUsize>,
) -> Result<String, CompareError> {
    let experiment = &store.experiment;
    let last = runs.len() - 1;
    let throttle = jobs.map_or(String::new(), |jobs| format!("%{jobs}"));
    let validation = experiment.validator.as_ref().map_or(0, |_| VALIDATOR_TIME.as_secs());
    let minutes = experiment.limits.time().as_secs().saturating_add(validation) / 60 + 1;
    let minutes = minutes + SPARE_MINUTES;
    let megabytes = experiment.limits.megabytes() + SPARE_MEGABYTES;
    let cores = experiment.configurations.iter().map(Configuration::threads).max().unwrap_or(1);
    let runs = runs.iter().map(RunId::to_string).collect::<Vec<_>>().join(" ");
    let [executable, folder] = [&own_executable()?, store.folder()]
        .map(|path| shell_words::quote(&path.to_string_lossy()).into_owned());
    Ok(format!(
        "#!/bin/sh
#SBATCH --job-name=satplan-compare
#SBATCH --array=0-{last}{throttle}
#SBATCH --time={minutes}
#SBATCH --mem={megabytes}M
#SBATCH --cpus-per-task={cores}
#SBATCH --output=%A.log
#SBATCH --open-mode=append
set -- {runs}
shift \"$SLURM_ARRAY_TASK_ID\"
exec {executable} compare --store {folder} --worker \"$1\"
"
    ))
}
