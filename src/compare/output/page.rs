//! The report as one HTML page: the tables, a cactus plot, and scatter plots.

use std::io;

use super::{Report, tables};
use crate::compare::summary::Trial;
use crate::report::{Axis, Chart, Page, Point, Series, number};

/// Where the time axes start.
const SHORTEST_SECONDS: f64 = 0.001;
/// How far beyond the time limit an unsolved task is drawn, as a factor.
const UNSOLVED: f64 = 1.6;

pub fn render(report: &Report) -> io::Result<String> {
    let mut page = Page::new("Comparison");
    page.paragraph(&report.setting());
    if let Some(warnings) = tables::warnings(report) {
        page.markup(&format!("<div class=\"alert\">{}</div>", warnings.to_html()));
    }
    let mut summary = tables::summary(report).into_iter();
    summary.by_ref().take(2).for_each(|table| page.markup(&table.to_html()));

    page.heading("Tasks solved over time");
    page.markup(&cactus(report).to_html()?);
    if report.experiment.configurations.len() > 1 {
        page.heading("Task by task");
        page.paragraph(
            "Below the diagonal, the configuration on the vertical axis is faster. \
             Unsolved tasks lie beyond the time limit. Point at a dot for its task.",
        );
    }
    for configuration in 1..report.experiment.configurations.len() {
        page.markup(&scatter(report, configuration).to_html()?);
    }
    summary.chain([tables::runs(report)]).for_each(|table| page.markup(&table.to_html()));
    Ok(page.finish())
}

fn time_axis(report: &Report, label: String) -> Axis {
    let records = report.trials.iter().flat_map(Trial::finished);
    let limit = report.experiment.limits.wall_seconds.max(SHORTEST_SECONDS);
    let fastest = records.map(|(_, record)| record.usage.wall_seconds).fold(limit, f64::min);
    let start = 10f64.powf(fastest.max(SHORTEST_SECONDS).log10().floor());
    Axis { label, range: start * 0.8..limit * UNSOLVED * 1.3 }
}

fn cactus(report: &Report) -> Chart {
    let experiment = report.experiment;
    let series = experiment.configurations.iter().enumerate().map(|(index, configuration)| {
        let solved = |trial: &Trial| Some((trial.solved_by(index)?.usage, trial.task.name()));
        let mut runs: Vec<_> = report.trials.iter().filter_map(solved).collect();
        runs.sort_by(|a, b| a.0.wall_seconds.total_cmp(&b.0.wall_seconds));
        let points = runs.iter().zip(1u32..).map(|((usage, task), rank)| Point {
            x: f64::from(rank) / f64::from(experiment.seeds),
            y: usage.wall_seconds,
            tip: format!("{} on {task}: {} s", configuration.name, number(usage.wall_seconds)),
        });
        Series { name: configuration.name.clone(), colour: index, points: points.collect() }
    });
    let solved = Axis { label: "tasks solved".to_owned(), range: 0.0..report.summary.total.tasks };
    Chart::curves(solved, time_axis(report, "wall seconds a task".to_owned()), series.collect())
}

/// A configuration against the first.
fn scatter(report: &Report, other: usize) -> Chart {
    let name = |index: usize| &report.experiment.configurations[index].name;
    let unsolved = report.experiment.limits.wall_seconds * UNSOLVED;
    let place = |trial: &Trial, index: usize| {
        let record = trial.records[index].as_ref()?;
        let seconds = record.usage.wall_seconds;
        Some(match trial.solved_by(index) {
            Some(_) => (seconds, format!("{} {} s", name(index), number(seconds))),
            None => (unsolved, format!("{} {}", name(index), record.status.name())),
        })
    };
    let points = report.trials.iter().filter_map(|trial| {
        let ((x, x_text), (y, y_text)) = (place(trial, 0)?, place(trial, other)?);
        Some(Point { x, y, tip: format!("{}: {x_text}, {y_text}", trial.task.name()) })
    });
    let series = Series { name: name(other).clone(), colour: other, points: points.collect() };
    let axis = |index| time_axis(report, format!("{}, seconds", name(index)));
    Chart::scatter(axis(0), axis(other), series, report.experiment.limits.wall_seconds)
}
