//! The figures that sum up one configuration's solved runs, each defined once for all formats.

use crate::compare::experiment::MEGABYTE;
use crate::compare::record::{PlanSize, Record};
use crate::portfolio::Stats;

/// Below these, differences say more about starting a process than about planning.
const LEAST_SECONDS: f64 = 0.1;
const LEAST_MEGABYTES: f64 = 32.0;

pub struct Measure {
    /// Its name in JSON.
    pub key: &'static str,
    pub label: &'static str,
    pub of: fn(&[&Record]) -> Option<f64>,
}

const fn measure(
    key: &'static str,
    label: &'static str,
    of: fn(&[&Record]) -> Option<f64>,
) -> Measure {
    Measure { key, label, of }
}

#[rustfmt::skip]
pub const MEASURES: &[Measure] = &[
    measure("wall_seconds", "wall time, s", |r| sum(r, |run| Some(run.usage.wall_seconds))),
    measure("cpu_seconds", "CPU time, s", |r| sum(r, |run| Some(run.usage.cpu_seconds))),
    measure("peak_megabytes", "greatest memory, MB", |r| greatest(r, |run| Some(megabytes(run)))),
    measure("steps", "steps", |r| plans(r, |plan| plan.steps as f64)),
    measure("actions", "actions", |r| plans(r, |plan| plan.actions as f64)),
    measure("cost", "cost", |r| plans(r, |plan| plan.cost)),
    measure("conflicts", "conflicts", conflicts),
    measure("decisions", "decisions", decisions),
    measure("propagations", "propagations", propagations),
    measure("conflicts_per_decision", "conflicts per decision", |r| per(conflicts(r), decisions(r))),
    measure("propagations_per_decision", "propagations per decision", |r| per(propagations(r), decisions(r))),
    measure("propagations_per_second", "propagations per second", propagation_rate),
    measure("fact_variables", "fact variables", |r| count(r, |s| s.variables_by_kind.fact)),
    measure("action_variables", "action variables", |r| count(r, |s| s.variables_by_kind.action)),
    measure("noop_variables", "no-op variables", |r| count(r, |s| s.variables_by_kind.noop)),
    measure("auxiliary_variables", "other variables", |r| count(r, |s| s.variables_by_kind.auxiliary)),
    measure("fact_decisions", "decisions on facts", |r| count(r, |s| s.effort.decisions_by_kind.fact)),
    measure("action_decisions", "decisions on actions", |r| count(r, |s| s.effort.decisions_by_kind.action)),
    measure("noop_decisions", "decisions on no-ops", |r| count(r, |s| s.effort.decisions_by_kind.noop)),
    measure("auxiliary_decisions", "other decisions", |r| count(r, |s| s.effort.decisions_by_kind.auxiliary)),
    measure("mean_decision_level", "mean decision level", mean_level),
    measure("max_decision_level", "greatest decision level", greatest_level),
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
    count(records, |stats| stats.effort.conflicts)
}

fn decisions(records: &[&Record]) -> Option<f64> {
    count(records, |stats| stats.effort.decisions)
}

fn propagations(records: &[&Record]) -> Option<f64> {
    count(records, |stats| stats.effort.propagations)
}

fn mean_level(records: &[&Record]) -> Option<f64> {
    let levels = |stats: &Stats| stats.effort.mean_decision_level * stats.effort.decisions as f64;
    per(sum(records, |run| run.stats.as_ref().map(levels)), decisions(records))
}

fn greatest_level(records: &[&Record]) -> Option<f64> {
    greatest(records, |run| Some(run.stats.as_ref()?.effort.max_decision_level as f64))
}

fn count(records: &[&Record], of: fn(&Stats) -> u64) -> Option<f64> {
    sum(records, |run| Some(of(run.stats.as_ref()?) as f64))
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
