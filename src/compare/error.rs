//! Why an experiment cannot start or go on. What a planner does wrong is a result, never an error.

use std::io;
use std::path::Path;

use crate::input::InputError;

#[derive(Debug, thiserror::Error)]
pub enum CompareError {
    /// The request is wrong, or contradicts the store.
    #[error("{0}")]
    Usage(String),
    /// A file is missing, damaged or cannot be written.
    #[error("{0}")]
    File(String),
    #[error(transparent)]
    Input(#[from] InputError),
    /// A process could not be started or watched.
    #[error("{0}")]
    System(String),
}

impl CompareError {
    pub fn in_file(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::File(format!("{}: {cause}", path.display()))
    }
}

/// Names the file that an operation failed on.
pub trait AtPath<T> {
    fn at(self, path: &Path) -> Result<T, CompareError>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, CompareError> {
        self.map_err(|error| CompareError::in_file(path, error))
    }
}
