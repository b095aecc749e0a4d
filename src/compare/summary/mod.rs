//! From records to figures. Configurations are only ever compared on the same tasks and seeds,
//! and a figure that has no data is absent, never zero.

mod measures;
mod ratios;
mod warnings;

use std::collections::BTreeMap;

use serde::Serialize;

pub use measures::MEASURES;
pub use ratios::Ratios;

use super::experiment::Experiment;
use super::record::{Record, Status};
use super::tasks::Task;
use super::{CompareError, RunId, Store};

/// A task with a seed, and what each configuration made of it.
pub struct Trial<'a> {
    pub task: &'a Task,
    /// The run of the first configuration.
    first: RunId,
    /// By configuration; `None` while pending.
    pub records: Vec<Option<Record>>,
}

impl<'a> Trial<'a> {
    pub fn load_all(store: &'a Store) -> Result<Vec<Self>, CompareError> {
        let experiment = &store.experiment;
        let load = |first: RunId| {
            let records = (0..experiment.configurations.len())
                .map(|configuration| store.record(RunId { configuration, ..first }));
            let records = records.collect::<Result<_, _>>()?;
            Ok(Self { task: &experiment.tasks[first.task], first, records })
        };
        experiment.runs().filter(|run| run.configuration == 0).map(load).collect()
    }

    pub fn seed(&self) -> u32 {
        self.first.seed
    }

    /// The runs that are done.
    pub fn finished(&self) -> impl Iterator<Item = (RunId, &Record)> {
        self.records.iter().enumerate().filter_map(|(configuration, record)| {
            Some((RunId { configuration, ..self.first }, record.as_ref()?))
        })
    }

    pub fn solved_by(&self, configuration: usize) -> Option<&Record> {
        self.records[configuration].as_ref().filter(|record| record.status == Status::Solved)
    }

    fn is_solved_by_all(&self) -> bool {
        (0..self.records.len()).all(|configuration| self.solved_by(configuration).is_some())
    }
}

/// The figures for some tasks. Lists go by configuration, and counts are means over the seeds.
#[derive(Debug, Serialize)]
pub struct Group {
    pub tasks: f64,
    pub solved: Vec<f64>,
    /// The tasks that every configuration solved.
    pub common_tasks: f64,
    /// The geometric mean of the wall time on those.
    pub common_seconds: Vec<Option<f64>>,
}

#[derive(Debug, Serialize)]
pub struct Summary {
    pub pending_runs: usize,
    pub domains: BTreeMap<String, Group>,
    pub total: Group,
    /// How many runs of each configuration ended with each status.
    pub outcomes: BTreeMap<Status, Vec<usize>>,
    /// Each configuration's [`MEASURES`] on the tasks that all solved.
    pub measures: BTreeMap<&'static str, Vec<Option<f64>>>,
    pub ratios: Vec<Ratios>,
    pub warnings: Vec<String>,
}

impl Summary {
    pub fn new(experiment: &Experiment, trials: &[Trial]) -> Self {
        let configurations = || 0..experiment.configurations.len();
        let all: Vec<_> = trials.iter().collect();
        let mut domains = BTreeMap::<_, Vec<_>>::new();
        for trial in trials {
            domains.entry(trial.task.domain.clone()).or_default().push(trial);
        }
        let outcomes = Status::ALL.iter().map(|&status| {
            let count = |configuration: usize| {
                let records = trials.iter().flat_map(|trial| &trial.records[configuration]);
                records.filter(|record| record.status == status).count()
            };
            (status, configurations().map(count).collect())
        });
        let common: Vec<_> = configurations().map(|index| common_records(&all, index)).collect();
        let measures = MEASURES.iter().map(|measure| {
            (measure.key, common.iter().map(|records| (measure.of)(records)).collect())
        });
        Self {
            pending_runs: trials.iter().flat_map(|t| &t.records).filter(|r| r.is_none()).count(),
            domains: domains.into_iter().map(|(d, of)| (d, Group::new(experiment, &of))).collect(),
            total: Group::new(experiment, &all),
            outcomes: outcomes.collect(),
            measures: measures.collect(),
            ratios: ratios::pairwise(experiment, trials),
            warnings: trials.iter().flat_map(|trial| warnings::about(experiment, trial)).collect(),
        }
    }
}

impl Group {
    fn new(experiment: &Experiment, trials: &[&Trial]) -> Self {
        let configurations = || 0..experiment.configurations.len();
        let tasks_where = |holds: &dyn Fn(&Trial) -> bool| {
            trials.iter().filter(|trial| holds(trial)).count() as f64 / f64::from(experiment.seeds)
        };
        let solved = |index| tasks_where(&|trial| trial.solved_by(index).is_some());
        let seconds = |index| measures::typical_seconds(&common_records(trials, index));
        Self {
            tasks: tasks_where(&|_| true),
            solved: configurations().map(solved).collect(),
            common_tasks: tasks_where(&|trial| trial.is_solved_by_all()),
            common_seconds: configurations().map(seconds).collect(),
        }
    }
}

fn common_records<'a>(trials: &[&'a Trial], configuration: usize) -> Vec<&'a Record> {
    let common = trials.iter().filter(|trial| trial.is_solved_by_all());
    common.filter_map(|trial| trial.solved_by(configuration)).collect()
}
