//! Results that point at a fault in a planner or a suite, which no table of averages would show.

use serde::Serialize;

use super::Trial;
use crate::compare::RunId;
use crate::compare::experiment::Experiment;
use crate::compare::record::{Record, Status};

#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct Warning {
    #[serde(skip)]
    pub run: RunId,
    pub text: String,
}

pub fn about(experiment: &Experiment, trial: &Trial) -> Vec<Warning> {
    let warning = |(run, record)| {
        let fault = fault(experiment, trial, run, record)?;
        Some(Warning { run, text: format!("{}: {fault}", experiment.label(run)) })
    };
    trial.finished().filter_map(warning).collect()
}

fn fault(experiment: &Experiment, trial: &Trial, run: RunId, record: &Record) -> Option<String> {
    let configuration = |run: RunId| &experiment.configurations[run.configuration];
    let mut plans = trial.finished().filter_map(|(run, other)| Some((run, other.plan?.steps)));
    match record.status {
        Status::Invalid | Status::Unchecked | Status::Crashed => {
            Some(format!("{}: {}", record.status.name(), record.note.as_deref().unwrap_or("")))
        }
        Status::Unsolvable => match (plans.next(), trial.task.listed_steps) {
            (Some((other, _)), _) => {
                Some(format!("called unsolvable, but {} solved it", configuration(other).name))
            }
            (None, listed) => {
                listed.map(|n| format!("called unsolvable, but {n} steps are listed"))
            }
        },
        Status::Solved if configuration(run).is_step_optimal() => {
            let steps = record.plan?.steps;
            if let Some(listed) = trial.task.listed_steps {
                return (steps != listed)
                    .then(|| format!("{steps} steps, but {listed} are listed"));
            }
            let (other, fewer) =
                plans.find(|&(other, n)| n < steps && configuration(other).is_step_optimal())?;
            Some(format!("{steps} steps, but {} needs only {fewer}", configuration(other).name))
        }
        Status::Solved if configuration(run).is_cost_optimal() => {
            let cost = record.plan?.cost;
            let costs = trial.finished().filter_map(|(run, other)| Some((run, other.plan?.cost)));
            let (other, least) = costs.min_by(|a, b| a.1.total_cmp(&b.1))?;
            let name = &configuration(other).name;
            (least < cost)
                .then(|| format!("cost {cost} as the least, but {name} has a plan of cost {least}"))
        }
        _ => None,
    }
}
