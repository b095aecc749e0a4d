//! Experiments and their reports.

mod domain_file;

pub use domain_file::find_domain;
