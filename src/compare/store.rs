//! The folder that holds an experiment: `experiment.json`, and `runs/RUN/result.json` for each
//! finished run. Both are written atomically, so a kill at any moment leaves a sound store.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::error::{AtPath, CompareError};
use super::experiment::{Experiment, FORMAT_VERSION, Request, RunId};
use super::lock::{self, FolderLock};
use super::record::Record;
use crate::branch::DecisionMaps;
use crate::input::{quoted, write_atomically};

const MANIFEST: &str = "experiment.json";
const RESULT: &str = "result.json";
/// Apart from the result, since a report reads the maps of only a few runs.
const DECISION_MAPS: &str = "decisions.json";

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    pub experiment: Experiment,
}

impl Store {
    pub fn exists(folder: &Path) -> bool {
        folder.join(MANIFEST).exists()
    }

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
    /// Calls `waiting` with the name of a run that must end before it can be discarded.
    pub fn update(
        folder: &Path,
        request: &Request,
        waiting: impl Fn(&str),
    ) -> Result<Self, CompareError> {
        let manifest = folder.join(MANIFEST);
        if !manifest.exists() {
            if request.tasks.is_empty() {
                return Self::open(folder);
            }
            ensure_vacant(folder)?;
        }
        let _lock = FolderLock::new(folder, || ())?;
        let mut store = if manifest.exists() {
            Self::open(folder)?
        } else {
            let experiment = Experiment::with_settings(request);
            Self { folder: folder.canonicalize().at(folder)?, experiment }
        };
        let defined = store.experiment.configurations.clone();
        store.experiment.extend(request)?;
        // Results go first, so that none ever stands under a definition that did not make it.
        store.discard(&request.discard, &waiting)?;
        write_json(&manifest, &store.experiment)?;
        if !store.experiment.configurations.starts_with(&defined) {
            // Until now, another call's workers could start runs under the old definition.
            store.discard(&request.discard, &waiting)?;
        }
        Ok(store)
    }

    fn discard(&self, names: &[String], waiting: impl Fn(&str)) -> Result<(), CompareError> {
        let configurations = &self.experiment.configurations;
        if let Some(name) = names.iter().find(|&n| configurations.iter().all(|c| &c.name != n)) {
            let message = format!("--discard: the store has no configuration {}", quoted(name));
            return Err(CompareError::Usage(message));
        }
        for run in self.experiment.runs() {
            let folder = self.run_folder(run);
            if names.contains(&configurations[run.configuration].name) && folder.exists() {
                let _lock = FolderLock::new(&folder, || waiting(&self.experiment.label(run)))?;
                if self.is_done(run) {
                    // First, so that no result outlasts its plan.
                    fs::remove_file(folder.join(RESULT)).at(&folder.join(RESULT))?;
                }
                lock::empty(&folder)?;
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

    /// Where Slurm's own messages go.
    pub fn slurm_folder(&self) -> PathBuf {
        self.folder.join("slurm")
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
        let lock = FolderLock::new(&self.run_folder(run), || ())?;
        Ok((!self.is_done(run)).then_some(lock))
    }

    pub fn record(&self, run: RunId) -> Result<Option<Record>, CompareError> {
        let record: Option<Record> = read_json(&self.run_folder(run).join(RESULT))?;
        let configuration = &self.experiment.configurations[run.configuration];
        let has_outside_solver = configuration.has_outside_solver();
        Ok(record.map(|record| Record { has_outside_solver, ..record }))
    }

    pub fn decision_maps(&self, run: RunId) -> Result<Option<DecisionMaps>, CompareError> {
        read_json(&self.run_folder(run).join(DECISION_MAPS))
    }

    pub fn save(&self, run: RunId, record: &Record) -> Result<(), CompareError> {
        write_json(&self.run_folder(run).join(RESULT), record)
    }
}

/// Writes a run's maps into its `folder`, or removes those that an interrupted attempt has left.
pub fn keep_decision_maps(folder: &Path, maps: Option<&DecisionMaps>) -> io::Result<()> {
    let path = folder.join(DECISION_MAPS);
    match maps {
        Some(maps) => write_atomically(&path, |out| Ok(serde_json::to_writer(out, maps)?)),
        None if path.exists() => fs::remove_file(&path),
        None => Ok(()),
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
