//! The summary as tables, which the terminal, Markdown and HTML all show alike.

use super::Report;
use crate::compare::record::{Record, Status};
use crate::compare::summary::{Group, MEASURES, Ratios};
use crate::report::{Table, number};

const NO_DATA: &str = "-";

pub fn summary(report: &Report) -> Vec<Table> {
    let tables = [configurations, coverage, outcomes, time, measures, ratios];
    tables.iter().map(|table| table(report)).filter(|table| !table.is_empty()).collect()
}

pub fn warnings(report: &Report) -> Option<Table> {
    let mut table = Table::new("Warnings", ["run and fault"]);
    report.summary.warnings.iter().for_each(|warning| table.push([warning]));
    (!table.is_empty()).then_some(table)
}

/// A table with the `leading` columns and one for each configuration.
fn by_configuration(report: &Report, title: &str, leading: &[&str]) -> Table {
    let names = report.experiment.configurations.iter().map(|c| c.name.as_str());
    Table::new(title, leading.iter().copied().chain(names))
}

fn figure(value: Option<f64>) -> String {
    value.map_or(NO_DATA.to_owned(), number)
}

fn row(label: &str, figures: impl IntoIterator<Item = Option<f64>>) -> Vec<String> {
    std::iter::once(label.to_owned()).chain(figures.into_iter().map(figure)).collect()
}

fn groups<'a>(report: &'a Report) -> impl Iterator<Item = (&'a str, &'a Group)> {
    let domains = report.summary.domains.iter().map(|(name, group)| (name.as_str(), group));
    domains.chain([("all", &report.summary.total)])
}

fn configurations(report: &Report) -> Table {
    let mut table = Table::new("Configurations", ["name", "command"]).with_text_columns(2);
    for configuration in &report.experiment.configurations {
        table.push([configuration.name.clone(), configuration.description()]);
    }
    table
}

fn coverage(report: &Report) -> Table {
    let over_seeds = if report.experiment.seeds > 1 { ", as a mean over the seeds" } else { "" };
    let mut table = by_configuration(report, "Coverage", &["domain", "tasks"])
        .with_note(format!("Tasks solved with a valid plan{over_seeds}."))
        .with_total();
    for (name, group) in groups(report) {
        table.push(row(name, [&group.tasks].into_iter().chain(&group.solved).copied().map(Some)));
    }
    table
}

fn outcomes(report: &Report) -> Table {
    let mut table = by_configuration(report, "Outcomes", &["runs"]);
    for (status, counts) in &report.summary.outcomes {
        if counts.iter().any(|&count| count > 0) {
            table.push(row(status.name(), counts.iter().map(|&count| Some(count as f64))));
        }
    }
    table
}

fn time(report: &Report) -> Table {
    let mut table = by_configuration(report, "Time on commonly solved tasks", &["domain", "tasks"])
        .with_note("Geometric mean of wall seconds; under 0.1 s counts as 0.1 s.")
        .with_total();
    for (name, group) in groups(report).filter(|(_, group)| group.common_tasks > 0.0) {
        let seconds = group.common_seconds.iter().copied();
        table.push(row(name, std::iter::once(Some(group.common_tasks)).chain(seconds)));
    }
    table
}

fn measures(report: &Report) -> Table {
    let mut table = by_configuration(report, "Plans and effort", &["measure"])
        .with_note("Over all runs on the commonly solved tasks; sums unless named otherwise.");
    for measure in MEASURES {
        let values = &report.summary.measures[measure.key];
        if values.iter().any(Option::is_some) {
            table.push(row(measure.label, values.iter().copied()));
        }
    }
    table
}

fn ratios(report: &Report) -> Table {
    let header = ["A", "B", "tasks", "time", "memory", "plan length", "propagations/s"];
    let mut table = Table::new("Ratios", header).with_text_columns(2).with_note(
        "Geometric mean of A / B on tasks both solve; at least 0.1 s and 32 MB are counted.",
    );
    for pair in &report.summary.ratios {
        let Ratios { time, memory, plan_length, propagations_per_second, .. } = *pair;
        let ratios = [time, memory, plan_length, propagations_per_second]
            .map(|ratio| ratio.map_or(NO_DATA.to_owned(), |ratio| format!("{ratio:.3}")));
        let leading = [pair.configuration.clone(), pair.against.clone(), number(pair.tasks)];
        table.push(leading.into_iter().chain(ratios));
    }
    table
}

/// Every run, with a row for each task and seed.
pub fn runs(report: &Report) -> Table {
    let mut table = by_configuration(report, "Runs", &["task", "seed"])
        .with_note("Wall time, and in brackets the plan's steps and actions.");
    let cell = |record: &Option<Record>| match record {
        None => "pending".to_owned(),
        Some(Record { status: Status::Solved, plan: Some(plan), usage, .. }) => {
            format!("{} s ({}, {})", number(usage.wall_seconds), plan.steps, plan.actions)
        }
        Some(record) => record.status.name().to_owned(),
    };
    for trial in &report.trials {
        let leading = [trial.task.name(), trial.seed().to_string()];
        table.push(leading.into_iter().chain(trial.records.iter().map(cell)));
    }
    table
}
