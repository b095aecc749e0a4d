//! The two files of a task. Every command finds the domain file if it is given a problem alone.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::content::Content;
use super::runtime::Session;
use super::status::{Failure, wrong_file};
use crate::api::Task;
use crate::compare::find_domain;
use crate::input::{InputError, Source};

pub struct TaskFiles {
    pub domain: PathBuf,
    pub problem: PathBuf,
}

impl TaskFiles {
    /// `first` is the domain if there is a `second`, and else the problem.
    pub fn new(first: &Path, second: Option<&Path>) -> Result<Self, InputError> {
        if let Some(problem) = second {
            return Ok(Self { domain: first.to_owned(), problem: problem.to_owned() });
        }
        let name = first.display().to_string();
        let (message, help) = match (Content::of_file(first), find_domain(first)) {
            (Content::Domain, _) => (
                "this file holds a domain, and the problem is missing",
                "name the problem after it; `satplan check DOMAIN` checks a domain alone",
            ),
            (Content::Formula, _) => (
                "this file holds a DIMACS formula, not PDDL",
                "`satplan sat FILE` solves a formula",
            ),
            (_, Some(domain)) => return Ok(Self { domain, problem: first.to_owned() }),
            // That it cannot be read is the likelier cause.
            (_, None) => return Err(no_domain(&Source::read(first)?)),
        };
        Err(wrong_file(&name, message, help))
    }

    pub fn paths(&self) -> [&Path; 2] {
        [&self.domain, &self.problem]
    }

    /// The task lives as long as the process, since freeing a large one takes time.
    pub fn load(&self, session: &Session) -> Result<&'static Task> {
        let task = Box::leak(Box::new(Task::load(&self.domain, &self.problem)?));
        session.console.warn(task.warnings());
        Ok(task)
    }
}

pub fn no_domain(problem: &Source) -> InputError {
    let help = "name both files: the domain, then the problem";
    wrong_file(problem.name(), "found no domain file for this problem", help)
}

// The arguments `[DOMAIN] PROBLEM`. A doc comment would replace the command's own in its help.
#[derive(clap::Args)]
pub struct TaskArgs {
    /// The PDDL domain; `-` for standard input. A problem alone finds its domain file
    #[arg(value_name = "DOMAIN")]
    first: PathBuf,
    /// The PDDL problem
    #[arg(value_name = "PROBLEM")]
    second: Option<PathBuf>,
}

impl TaskArgs {
    pub fn files(&self) -> Result<TaskFiles> {
        if self.second.is_none() && Content::of_file(&self.first) == Content::Domain {
            Err(self.one_missing("PROBLEM"))?;
        }
        Ok(TaskFiles::new(&self.first, self.second.as_deref())?)
    }

    /// For `[DOMAIN] PROBLEM LAST`, where `third` is the third file if there are three. Returns the
    /// task and the last file, which the help calls `name`.
    pub fn files_and_last<'a>(
        &'a self,
        third: Option<&'a Path>,
        name: &str,
    ) -> Result<(TaskFiles, &'a Path)> {
        match (self.second.as_deref(), third) {
            (problem, Some(last)) => Ok((TaskFiles::new(&self.first, problem)?, last)),
            (Some(last), None) if Content::of_file(last).is_pddl() => Err(self.one_missing(name))?,
            (Some(_), None) if Content::of_file(&self.first) == Content::Domain => {
                Err(self.one_missing(&format!("PROBLEM or {name}")))?
            }
            (Some(last), None) => Ok((TaskFiles::new(&self.first, None)?, last)),
            (None, None) => Err(self.one_missing(name))?,
        }
    }

    fn one_missing(&self, name: &str) -> Failure {
        let last = self.second.as_ref().unwrap_or(&self.first).display();
        Failure::usage(format!("a file is missing: {name}; the last one given is {last}"))
    }
}
