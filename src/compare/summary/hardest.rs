//! Each domain's hardest commonly solved task, on which the study of the decision flags reports.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::Trial;
use super::figures::{FIGURES, Work};
use crate::branch::{DecisionMap, DecisionMaps};
use crate::compare::{CompareError, RunId, Store};

/// Lists go by configuration.
#[derive(Debug, Serialize)]
pub struct Hardest {
    pub problem: String,
    /// Those with which every configuration solved it.
    pub seeds: Vec<u32>,
    pub whole_run: Scope,
    pub last_unsatisfiable_horizon: Scope,
    /// The runs with the first of the seeds.
    #[serde(skip)]
    pub runs: Vec<RunId>,
}

/// A part of each configuration's runs.
#[derive(Debug, Serialize)]
pub struct Scope {
    /// The [`FIGURES`], as means over the seeds.
    pub figures: BTreeMap<&'static str, Vec<Option<f64>>>,
    /// Summed over the seeds.
    pub decision_maps: Vec<Option<DecisionMap>>,
}

impl Hardest {
    /// The task of `trials` on which the configurations together spent the most time, among those
    /// that all of them solved.
    pub fn find(store: &Store, trials: &[&Trial]) -> Result<Option<Self>, CompareError> {
        let mut tasks = IndexMap::<_, Vec<_>>::new();
        for &trial in trials.iter().filter(|trial| trial.is_solved_by_all()) {
            tasks.entry(trial.first.task).or_default().push(trial);
        }
        let seconds = |seeds: &[&Trial]| {
            let records = seeds.iter().flat_map(|trial| trial.finished());
            records.map(|(_, record)| record.usage.wall_seconds).sum::<f64>() / seeds.len() as f64
        };
        let hardest = tasks.values().max_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        hardest.map(|seeds| Self::of(store, seeds)).transpose()
    }

    fn of(store: &Store, seeds: &[&Trial]) -> Result<Self, CompareError> {
        let count = store.experiment.configurations.len();
        let (mut whole, mut last) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (run, record) in seeds.iter().flat_map(|trial| trial.finished()) {
            let (all_horizons, refuted) = match store.decision_maps(run)? {
                Some(DecisionMaps { all_horizons, last_unsatisfiable_horizon }) => {
                    (Some(all_horizons), last_unsatisfiable_horizon)
                }
                None => (None, None),
            };
            whole[run.configuration].push(Work::of_run(record, all_horizons));
            last[run.configuration].extend(Work::of_last_unsatisfiable_horizon(record, refuted));
        }
        Ok(Self {
            problem: seeds[0].task.problem.clone(),
            seeds: seeds.iter().map(|trial| trial.seed()).collect(),
            whole_run: Scope::of(&whole),
            last_unsatisfiable_horizon: Scope::of(&last),
            runs: seeds[0].finished().map(|(run, _)| run).collect(),
        })
    }
}

impl Scope {
    /// `work` goes by configuration, and then by seed.
    fn of(work: &[Vec<Work>]) -> Self {
        let figures = FIGURES.iter().map(|figure| {
            let mean = |seeds: &Vec<Work>| {
                let sum = seeds.iter().map(figure.of).reduce(|a, b| Some(a? + b?))??;
                Some(sum / seeds.len() as f64)
            };
            (figure.key, work.iter().map(mean).collect())
        });
        let summed = |seeds: &Vec<Work>| {
            let mut maps = seeds.iter().filter_map(|work| work.map.as_ref());
            let mut sum = maps.next()?.clone();
            maps.for_each(|map| sum += map);
            Some(sum)
        };
        Self { figures: figures.collect(), decision_maps: work.iter().map(summed).collect() }
    }
}
