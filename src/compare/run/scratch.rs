//! A run's temporary folder, deleted with all that the planner left in it. Outside programs get
//! copies of the task there, so they meet no unusual file name and cannot write beside the task.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::compare::experiment::Experiment;
use crate::compare::tasks::Task;
use crate::compare::{CommandLine, RunId};
use crate::input::Source;

/// How much of the end of each output stream is kept.
const LOG_BYTES: u64 = 16 << 10;
const NOTE_CHARS: usize = 200;

/// Whose output streams are meant.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Planner,
    Validator,
}

pub struct Scratch<'a> {
    pub experiment: &'a Experiment,
    pub run: RunId,
    root: TempDir,
}

impl<'a> Scratch<'a> {
    pub fn new(experiment: &'a Experiment, run: RunId) -> io::Result<Self> {
        let root = TempDir::with_prefix("satplan-run-")?;
        Ok(Self { experiment, run, root })
    }

    pub fn task(&self) -> &Task {
        &self.experiment.tasks[self.run.task]
    }

    fn folder(&self, role: Role) -> PathBuf {
        self.root.path().join(format!("{role:?}").to_lowercase())
    }

    /// Where the planner is to write its plan, or the validator to read it.
    pub fn plan(&self, role: Role) -> PathBuf {
        self.folder(role).join("plan")
    }

    pub fn stdout(&self, role: Role) -> PathBuf {
        self.folder(role).with_extension("stdout")
    }

    fn stderr(&self, role: Role) -> PathBuf {
        self.folder(role).with_extension("stderr")
    }

    /// A command that works in the role's folder, and whose output is caught.
    pub fn command(&self, role: Role, program: impl AsRef<Path>) -> io::Result<Command> {
        fs::create_dir_all(self.folder(role))?;
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.folder(role));
        command.stdout(File::create(self.stdout(role))?).stderr(File::create(self.stderr(role))?);
        Ok(command)
    }

    /// As [`Self::command`], for an outside program's command line.
    pub fn fill(&self, role: Role, template: &CommandLine) -> io::Result<Command> {
        let [domain, problem] = ["domain.pddl", "problem.pddl"].map(|n| self.folder(role).join(n));
        let limits = self.experiment.limits;
        let words = template.fill(&[
            domain.display().to_string(),
            problem.display().to_string(),
            self.plan(role).display().to_string(),
            self.run.seed.to_string(),
            limits.wall_seconds.ceil().to_string(),
            limits.megabytes().to_string(),
        ]);
        let (program, arguments) = words.split_first().ok_or(io::Error::other("empty command"))?;
        let mut command = self.command(role, program)?;
        command.args(arguments);
        copy_as_text(&self.task().domain_file, &domain)?;
        copy_as_text(&self.task().problem_file, &problem)?;
        Ok(command)
    }

    /// The line of output that most likely says what went wrong.
    pub fn complaint(&self, role: Role) -> Option<String> {
        [self.stderr(role), self.stdout(role)].iter().find_map(|stream| {
            let text = tail(stream).ok()?;
            let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
            let line = lines().find(|line| line.contains("error:")).or(lines().next_back())?;
            Some(line.chars().take(NOTE_CHARS).collect())
        })
    }

    /// The end of the role's two output streams.
    pub fn last_output(&self, role: Role) -> String {
        [self.stdout(role), self.stderr(role)].map(|it| tail(&it).unwrap_or_default()).join("\n")
    }

    /// The end of every output stream.
    pub fn log(&self) -> String {
        let streams = [Role::Planner, Role::Validator].map(|r| [self.stdout(r), self.stderr(r)]);
        let section = |stream: &PathBuf| {
            let text = tail(stream).ok().filter(|text| !text.is_empty())?;
            Some(format!("==> {} <==\n{}\n", stream.file_name()?.display(), text.trim_end()))
        };
        streams.iter().flatten().filter_map(section).collect()
    }
}

/// Other programs read neither compressed files nor UTF-16.
fn copy_as_text(from: &Path, to: &Path) -> io::Result<()> {
    let bytes = fs::read(from)?;
    match str::from_utf8(&bytes).err().and_then(|_| Source::read(from).ok()) {
        Some(source) => fs::write(to, source.text()),
        None => fs::write(to, bytes),
    }
}

fn tail(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LOG_BYTES)))?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
