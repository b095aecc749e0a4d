//! The folder that holds an experiment: `experiment.json`, and `runs/RUN/result.json` for each
//! finished run. Both are written atomically, so a kill at any moment leaves a sound store.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use nix::fcntl::{Flock, FlockArg};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::error::{AtPath, CompareError};
use super::experiment::{Experiment, FORMAT_VERSION, Request, RunId};
use super::record::Record;
use crate::input::{quoted, write_atomically};

const MANIFEST: &str = "experiment.json";
const RESULT: &str = "result.json";

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    pub experiment: Experiment,
}

/// Held by the one process that may change a folder. The system frees it if that process dies.
pub struct FolderLock {
    _held: Option<Flock<File>>,
}

impl Store {
    pub fn open(folder: &Path) -> Result<Self, CompareError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let manifest = folder.join(MANIFEST);
        let missing = || CompareError::in_file(folder, "no store there; name tasks to start one");
        let Versioned { version } = read_json(&manifest)?.ok_or_else(missing)?;
        if version != FORMAT_VERSION {
            let cause = format!("the store has version {version}; we read {FORMAT_VERSION}");
            return Err(CompareError::in_file(&manifest, cause));
        }
        let experiment = read_json(&manifest)?.ok_or_else(missing)?;
        Ok(Self { folder: folder.canonicalize().at(folder)?, experiment })
    }

    /// Opens or creates a store, and adds what `request` asks for. A refusal changes nothing.
    pub fn update(folder: &Path, request: &Request) -> Result<Self, CompareError> {
        let manifest = folder.join(MANIFEST);
        if !manifest.exists() {
            if request.tasks.is_empty() {
                return Self::open(folder);
            }
            ensure_vacant(folder)?;
        }
        let _lock = lock(folder)?;
        let mut store = if manifest.exists() {
            Self::open(folder)?
        } else {
            let experiment = Experiment::with_settings(request);
            Self { folder: folder.canonicalize().at(folder)?, experiment }
        };
        store.experiment.extend(request)?;
        // Results go first, so that none ever stands under a definition that did not make it.
        store.discard(&request.discard)?;
        write_json(&manifest, &store.experiment)?;
        Ok(store)
    }

    fn discard(&self, names: &[String]) -> Result<(), CompareError> {
        let configurations = &self.experiment.configurations;
        if let Some(name) = names.iter().find(|&n| configurations.iter().all(|c| &c.name != n)) {
            let message = format!("--discard: the store has no configuration {}", quoted(name));
            return Err(CompareError::Usage(message));
        }
        for run in self.experiment.runs() {
            let folder = self.run_folder(run);
            if names.contains(&configurations[run.configuration].name) && folder.exists() {
                let _lock = lock(&folder)?;
                fs::remove_dir_all(&folder).at(&folder)?;
            }
        }
        Ok(())
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where a run's result, plan and log are kept.
    pub fn run_folder(&self, run: RunId) -> PathBuf {
        self.folder.join("runs").join(run.to_string())
    }

    pub fn is_done(&self, run: RunId) -> bool {
        self.run_folder(run).join(RESULT).exists()
    }

    /// The runs without a result, after making sure that their tasks are still the same.
    pub fn pending(&self) -> Result<Vec<RunId>, CompareError> {
        let runs: Vec<_> = self.experiment.runs().filter(|&run| !self.is_done(run)).collect();
        for same_task in runs.chunk_by(|a, b| a.task == b.task) {
            self.experiment.tasks[same_task[0].task].ensure_unchanged()?;
        }
        Ok(runs)
    }

    /// Waits until no other process works on `run`. `None` if it is done by then.
    pub fn claim(&self, run: RunId) -> Result<Option<FolderLock>, CompareError> {
        let lock = lock(&self.run_folder(run))?;
        Ok((!self.is_done(run)).then_some(lock))
    }

    pub fn record(&self, run: RunId) -> Result<Option<Record>, CompareError> {
        read_json(&self.run_folder(run).join(RESULT))
    }

    pub fn save(&self, run: RunId, record: &Record) -> Result<(), CompareError> {
        write_json(&self.run_folder(run).join(RESULT), record)
    }
}

/// A new store must not bury its reports among, or write them over, other files.
fn ensure_vacant(folder: &Path) -> Result<(), CompareError> {
    let is_foreign = |entry: fs::DirEntry| {
        entry.file_name() != MANIFEST && !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    if fs::read_dir(folder).is_ok_and(|entries| entries.flatten().any(is_foreign)) {
        return Err(CompareError::in_file(folder, "it is neither a store nor empty"));
    }
    Ok(())
}

fn lock(folder: &Path) -> Result<FolderLock, CompareError> {
    fs::create_dir_all(folder).at(folder)?;
    let path = folder.join(".lock");
    let file = File::create(&path).at(&path)?;
    // Some cluster file systems have no locks. There, a run submitted twice may be made twice.
    Ok(FolderLock { _held: Flock::lock(file, FlockArg::LockExclusive).ok() })
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, CompareError> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes.at(path)?,
    };
    serde_json::from_slice(&bytes).map(Some).map_err(|error| {
        let place = format!("{}:{}:{}", path.display(), error.line(), error.column());
        CompareError::File(format!("{place}: the file is damaged: {error}"))
    })
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), CompareError> {
    write_atomically(path, |out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
    .at(path)
}
