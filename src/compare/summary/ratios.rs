//! Each configuration against each other one, on the tasks that those two solve.

use serde::Serialize;

use super::Trial;
use super::measures::{counted_megabytes, counted_seconds, geometric_mean, propagation_rate};
use crate::compare::experiment::Experiment;
use crate::compare::record::Record;

/// Geometric means of one configuration's figure divided by the other's.
#[derive(Debug, Serialize)]
pub struct Ratios {
    pub configuration: String,
    pub against: String,
    /// The tasks that both solve, as a mean over the seeds.
    pub tasks: f64,
    pub time: Option<f64>,
    pub memory: Option<f64>,
    pub plan_length: Option<f64>,
    pub propagations_per_second: Option<f64>,
    /// Unlike `time`, without a floor.
    pub real_time: Option<f64>,
}

pub fn pairwise(experiment: &Experiment, trials: &[Trial]) -> Vec<Ratios> {
    let count = experiment.configurations.len();
    let pairs = (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
    pairs.filter(|(a, b)| a != b).map(|(a, b)| ratios(experiment, trials, a, b)).collect()
}

fn ratios(experiment: &Experiment, trials: &[Trial], a: usize, b: usize) -> Ratios {
    let both: Vec<_> = trials.iter().filter_map(|t| t.solved_by(a).zip(t.solved_by(b))).collect();
    let ratio = |of: fn(&Record) -> Option<f64>| {
        geometric_mean(both.iter().filter_map(|(a, b)| Some(of(a)? / of(b)?)))
    };
    Ratios {
        configuration: experiment.configurations[a].name.clone(),
        against: experiment.configurations[b].name.clone(),
        tasks: both.len() as f64 / f64::from(experiment.seeds),
        time: ratio(|run| Some(counted_seconds(run))),
        memory: ratio(|run| Some(counted_megabytes(run))),
        plan_length: ratio(|run| Some(run.plan?.actions.max(1) as f64)),
        propagations_per_second: ratio(|run| propagation_rate(&[run]).filter(|&rate| rate > 0.0)),
        real_time: ratio(|run| Some(run.usage.wall_seconds).filter(|&seconds| seconds > 0.0)),
    }
}
