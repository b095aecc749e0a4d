//! The objects that `--json` prints. Every key is always there, and null where it has no value.

use serde::Serialize;

use super::status::{Failure, Status};
use crate::plan::{Cost, Plan};
use crate::portfolio::{Progress, Stats};

/// Goes up only if a key is removed or changes its meaning.
const VERSION: u32 = 1;

#[derive(Serialize)]
struct Object<'a, T> {
    version: u32,
    status: Status,
    message: Option<&'a str>,
    #[serde(flatten)]
    result: T,
    stats: &'a Stats,
}

#[derive(Serialize)]
struct PlanFields<'a> {
    plan: Option<&'a Plan>,
    steps: Option<usize>,
    actions: Option<usize>,
    cost: Option<Cost>,
    optimal: bool,
    lower_bound: serde_json::Value,
}

#[derive(Serialize)]
struct ModelFields<'a> {
    model: Option<&'a [i64]>,
}

/// There is both a plan and a failure if a file could not be written.
pub fn solve(
    plan: Option<&Plan>,
    failure: Option<&Failure>,
    progress: &Progress,
    stats: &Stats,
) -> String {
    let fields = PlanFields {
        plan,
        steps: plan.map(|plan| plan.steps().len()),
        actions: plan.map(|plan| plan.actions().count()),
        cost: plan.map(Plan::cost),
        optimal: plan.is_some() && progress.is_optimal,
        lower_bound: number(progress.lower_bound),
    };
    line(failure.map_or(Status::Solved, |failure| failure.status), failure, fields, stats)
}

pub fn sat(
    status: Status,
    failure: Option<&Failure>,
    model: Option<&[i64]>,
    stats: &Stats,
) -> String {
    line(status, failure, ModelFields { model }, stats)
}

fn line(
    status: Status,
    failure: Option<&Failure>,
    result: impl Serialize,
    stats: &Stats,
) -> String {
    let message = failure.map(|failure| failure.message.trim_end());
    let object = Object { version: VERSION, status, message, result, stats };
    serde_json::to_string(&object).expect("plain data serialises") + "\n"
}

/// A whole number is written without a fraction, as costs are.
fn number(value: f64) -> serde_json::Value {
    if value as u64 as f64 == value { (value as u64).into() } else { value.into() }
}
