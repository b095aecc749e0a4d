//! The figures that sum up one configuration's solved runs, each defined once for all formats.

use crate::compare::experiment::MEGABYTE;
use crate::compare::record::{PlanSize, Record};
use crate::portfolio::{Effort, Stats};
use Best::{Least, Most, Neither};

/// Below these, differences say more about starting a process than about planning.
const LEAST_SECONDS: f64 = 0.1;
const LEAST_MEGABYTES: f64 = 32.0;

pub const WALL_SECONDS: &str = "wall_seconds";
pub const STEPS: &str = "steps";

/// Which figure of a row is the best.
#[derive(Clone, Copy)]
pub enum Best {
    Least,
    Most,
    /// The figures describe the runs, and do not rank them.
    Neither,
}

impl Best {
    pub fn of(self, figures: impl Iterator<Item = f64>) -> Option<f64> {
        match self {
            Least => figures.reduce(f64::min),
            Most => figures.reduce(f64::max),
            Neither => None,
        }
    }
}

pub struct Measure {
    /// Its name in JSON, in CSV and for `--measure`.
    pub key: &'static str,
    pub label: &'static str,
    pub best: Best,
    pub of: fn(&[&Record]) -> Option<f64>,
}

impl Measure {
    pub fn wall_seconds() -> &'static Self {
        &MEASURES[0]
    }

    /// Whether it depends on what a step is.
    pub fn counts_steps(&self) -> bool {
        self.key == STEPS || self.key.starts_with("last_unsat_")
    }
}

const fn measure(
    key: &'static str,
    label: &'static str,
    best: Best,
    of: fn(&[&Record]) -> Option<f64>,
) -> Measure {
    Measure { key, label, best, of }
}

#[rustfmt::skip]
pub const MEASURES: &[Measure] = &[
    measure(WALL_SECONDS, "wall time, s", Least, |r| sum(r, |run| Some(run.usage.wall_seconds))),
    measure("cpu_seconds", "CPU time, s", Least, |r| sum(r, |run| Some(run.usage.cpu_seconds))),
    measure("peak_megabytes", "greatest memory, MB", Least, |r| greatest(r, |run| Some(megabytes(run)))),
    measure(STEPS, "steps", Least, |r| plans(r, |plan| plan.steps as f64)),
    measure("actions", "actions", Least, |r| plans(r, |plan| plan.actions as f64)),
    measure("cost", "cost", Least, |r| plans(r, |plan| plan.cost)),
    measure("conflicts", "conflicts", Least, conflicts),
    measure("decisions", "decisions", Least, decisions),
    measure("propagations", "propagations", Least, propagations),
    measure("conflicts_per_decision", "conflicts per decision", Neither, |r| per(conflicts(r), decisions(r))),
    measure("propagations_per_decision", "propagations per decision", Neither, |r| per(propagations(r), decisions(r))),
    measure("propagations_per_second", "propagations per second", Most, propagation_rate),
    measure("fact_variables", "fact variables", Neither, |r| count(r, |s| s.variables_by_kind.fact)),
    measure("action_variables", "action variables", Neither, |r| count(r, |s| s.variables_by_kind.action)),
    measure("noop_variables", "no-op variables", Neither, |r| count(r, |s| s.variables_by_kind.noop)),
    measure("auxiliary_variables", "other variables", Neither, |r| count(r, |s| s.variables_by_kind.auxiliary)),
    measure("fact_decisions", "decisions on facts", Neither, |r| work(r, |e| e.decisions_by_kind.fact)),
    measure("action_decisions", "decisions on actions", Neither, |r| work(r, |e| e.decisions_by_kind.action)),
    measure("noop_decisions", "decisions on no-ops", Neither, |r| work(r, |e| e.decisions_by_kind.noop)),
    measure("auxiliary_decisions", "other decisions", Neither, |r| work(r, |e| e.decisions_by_kind.auxiliary)),
    measure("mean_decision_level", "mean decision level", Neither, mean_level),
    measure("max_decision_level", "greatest decision level", Neither, greatest_level),
    measure("restarts", "restarts", Neither, |r| work(r, |e| e.restarts)),
    measure("search_seconds", "search time, s", Least, |r| sum(r, |run| Some(run.stats.as_ref()?.search_seconds))),
    measure("last_unsat_seconds", "last unsatisfiable horizon: time, s", Least, |r| refuting(r, |run| Some(run.stats.as_ref()?.last_unsatisfiable()?.seconds))),
    measure("last_unsat_conflicts", "last unsatisfiable horizon: conflicts", Least, |r| refuting(r, |run| Some(run.refuting_effort()?.conflicts as f64))),
    measure("last_unsat_decisions", "last unsatisfiable horizon: decisions", Least, |r| refuting(r, |run| Some(run.refuting_effort()?.decisions as f64))),
    measure("last_unsat_propagations", "last unsatisfiable horizon: propagations", Least, |r| refuting(r, |run| Some(run.refuting_effort()?.propagations as f64))),
];

/// `None` without values.
pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, logs) =
        values.fold((0, 0.0), |(count, logs), value| (count + 1, logs + value.ln()));
    (count > 0).then(|| (logs / f64::from(count)).exp())
}

pub fn typical_seconds(records: &[&Record]) -> Option<f64> {
    geometric_mean(records.iter().map(|record| counted_seconds(record)))
}

/// The same without the floor.
pub fn mean_seconds(records: &[&Record]) -> Option<f64> {
    geometric_mean(records.iter().map(|record| record.usage.wall_seconds))
}

pub fn counted_seconds(record: &Record) -> f64 {
    record.usage.wall_seconds.max(LEAST_SECONDS)
}

pub fn counted_megabytes(record: &Record) -> f64 {
    megabytes(record).max(LEAST_MEGABYTES)
}

fn megabytes(record: &Record) -> f64 {
    record.usage.peak_memory_bytes as f64 / MEGABYTE as f64
}

pub fn propagation_rate(records: &[&Record]) -> Option<f64> {
    per(propagations(records), sum(records, |run| Some(run.stats.as_ref()?.search_seconds)))
}

fn conflicts(records: &[&Record]) -> Option<f64> {
    work(records, |effort| effort.conflicts)
}

fn decisions(records: &[&Record]) -> Option<f64> {
    work(records, |effort| effort.decisions)
}

fn propagations(records: &[&Record]) -> Option<f64> {
    work(records, |effort| effort.propagations)
}

fn mean_level(records: &[&Record]) -> Option<f64> {
    let levels = |effort: Effort| effort.mean_decision_level * effort.decisions as f64;
    per(sum(records, |run| run.effort().map(levels)), decisions(records))
}

fn greatest_level(records: &[&Record]) -> Option<f64> {
    greatest(records, |run| Some(run.effort()?.max_decision_level as f64))
}

fn work(records: &[&Record], of: fn(Effort) -> u64) -> Option<f64> {
    sum(records, |run| Some(of(run.effort()?) as f64))
}

fn count(records: &[&Record], of: fn(&Stats) -> u64) -> Option<f64> {
    sum(records, |run| Some(of(run.stats.as_ref()?) as f64))
}

/// A run whose first horizon had a plan adds nothing.
fn refuting(records: &[&Record], of: fn(&Record) -> Option<f64>) -> Option<f64> {
    records.iter().filter_map(|run| of(run)).reduce(|a, b| a + b)
}

fn plans(records: &[&Record], of: fn(&PlanSize) -> f64) -> Option<f64> {
    sum(records, |run| run.plan.as_ref().map(of))
}

fn sum(records: &[&Record], of: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
    records.iter().map(|run| of(run)).reduce(|a, b| Some(a? + b?))?
}

fn greatest(records: &[&Record], of: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
    records.iter().filter_map(|run| of(run)).reduce(f64::max)
}

fn per(amount: Option<f64>, unit: Option<f64>) -> Option<f64> {
    Some(amount? / unit.filter(|&unit| unit > 0.0)?)
}
