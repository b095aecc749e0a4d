//! Why a search ended without a verdict.

use std::io;
use std::path::PathBuf;

use crate::control::Stop;

#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// It did not start, or gave no usable answer.
    #[error("the external solver failed: {0}")]
    ExternalSolver(String),
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    /// A broken invariant: our fault, never the user's.
    #[error("{0}")]
    Internal(String),
}

impl SearchError {
    /// For `map_err`: names the file that an I/O error is about.
    pub fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.into(), source }
    }
}
