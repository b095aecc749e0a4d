//! The plans of `--anytime` and of `--plans`. They are kept here as well as in the search, so that
//! they are there even if the run has to be concluded without the search.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::cli::output;
use crate::cli::status::Failure;
use crate::input::final_place;
use crate::plan::Plan;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Each plan replaces the one before.
    Improving,
    /// Each plan is wanted.
    Differing,
}

#[derive(Default)]
pub struct Series {
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The best comes first.
    plans: Vec<Plan>,
    count: u64,
    failure: Option<Failure>,
    is_closed: bool,
}

impl Series {
    /// Takes a plan, and writes its `text` as the next `FILE.N`, and if it is a better one as `FILE` too.
    /// Returns whether the series can go on.
    pub fn push(&self, plan: &Plan, text: &str, kind: Kind, file: Option<&Path>) -> bool {
        let mut state = self.state();
        if state.is_closed || state.failure.is_some() {
            return false;
        }
        if kind == Kind::Improving {
            state.plans.clear();
        }
        state.plans.push(plan.clone());
        state.count += 1;
        let own = file.map(|file| numbered(file, state.count));
        let mut paths = own.as_deref().into_iter().chain(file.filter(|_| kind == Kind::Improving));
        let saved = paths.try_for_each(|path| output::write(path, |out| write!(out, "{text}")));
        state.failure = saved.err().map(|error| Failure::of(&error));
        state.failure.is_none()
    }

    /// Ends the series. Returns its plans, and why one could not be written.
    pub fn close(&self) -> (Vec<Plan>, Option<Failure>) {
        let mut state = self.state();
        state.is_closed = true;
        (std::mem::take(&mut state.plans), state.failure.take())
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

/// The numbered files beside `file` that exist already or are among the `others` that the run
/// writes, and so could be overwritten.
pub fn endangered_files(
    kind: Kind,
    file: &Path,
    others: &[PathBuf],
) -> Result<Vec<PathBuf>, Failure> {
    let folder = file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let number = |path: PathBuf| {
        let number = path.extension()?.to_str()?.parse::<u64>().ok();
        number.filter(|_| path.file_stem() == file.file_name())
    };
    let paths = entries.chain(others.iter().filter_map(|other| final_place(other)));
    let numbers: BTreeSet<_> = paths.filter_map(number).collect();
    let files: Vec<_> = numbers.into_iter().map(|number| numbered(file, number)).collect();
    let odd = files.iter().map(PathBuf::as_path).chain([file]).find(|it| final_place(it).is_none());
    match odd {
        Some(path) => Err(Failure::usage(format!(
            "{} needs -o to name an ordinary file, which {} is not",
            if kind == Kind::Improving { "--anytime" } else { "--plans" },
            path.display()
        ))),
        None => Ok(files),
    }
}
