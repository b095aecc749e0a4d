//! The fast search.

use super::{Monitor, Options, SearchError, Verdict};
use crate::ground::{Names, Task};

pub fn search(_: &Task, _: Names<'_>, _: &Options, _: &Monitor) -> Result<Verdict, SearchError> {
    Err(SearchError::Internal("this mode is not built yet".into()))
}
