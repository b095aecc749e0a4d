//! The plans of `--anytime`. The best one is kept here as well as in the search, so that it is
//! there even if the run has to be concluded without the search.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cli::output;
use crate::cli::status::Failure;
use crate::plan::Plan;

#[derive(Default)]
pub struct Series {
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    best: Option<Plan>,
    count: u64,
    failure: Option<Failure>,
    is_closed: bool,
}

impl Series {
    /// Takes a better plan, and writes it as the next `FILE.N` and as `FILE`. Returns whether the
    /// series can go on.
    pub fn push(&self, plan: &Plan, file: Option<&Path>) -> bool {
        let mut state = self.state();
        if state.is_closed || state.failure.is_some() {
            return false;
        }
        state.best = Some(plan.clone());
        state.count += 1;
        let save = |path: &Path| output::write(path, |out| write!(out, "{plan}"));
        let saved = file.map(|file| save(&numbered(file, state.count)).and_then(|()| save(file)));
        state.failure = saved.and_then(Result::err).map(|error| Failure::of(&error));
        state.failure.is_none()
    }

    /// Ends the series. Returns its best plan, and why it could not be written.
    pub fn close(&self) -> (Option<Plan>, Option<Failure>) {
        let mut state = self.state();
        state.is_closed = true;
        (state.best.take(), state.failure.take())
    }

    /// The file after our last one, if an earlier run has left it.
    pub fn leftover(&self, file: &Path) -> Option<PathBuf> {
        Some(numbered(file, self.state().count + 1)).filter(|path| path.exists())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn numbered(file: &Path, number: u64) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(format!(".{number}"));
    name.into()
}

/// The numbered files beside `file` that exist already, and so could be overwritten.
pub fn existing_files(file: &Path) -> Result<Vec<PathBuf>, Failure> {
    if file.exists() && !file.is_file() || file.starts_with("/dev") {
        return Err(Failure::usage("--anytime needs -o to name an ordinary file"));
    }
    let folder = file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_numbered = |path: &PathBuf| {
        let number = path.extension().and_then(|it| it.to_str()?.parse::<u64>().ok());
        number.is_some() && path.file_stem() == file.file_name()
    };
    Ok(entries.filter(is_numbered).collect())
}
