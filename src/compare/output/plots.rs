//! The cactus plot, and scatter plots of any measure.

use std::ops::Range;

use super::Report;
use crate::compare::summary::{Measure, Trial, WALL_SECONDS};
use crate::report::{Axis, Chart, Point, Series, number};

/// The least figure that an axis tells from zero.
const LEAST: f64 = 0.001;
/// How far an axis reaches beyond its limit, and below its start, as a share of its length.
const MARGIN: f64 = 0.1;
/// A longer name would run off its axis.
const NAME_CHARS: usize = 28;

/// A logarithmic axis. Zero lies at its start, and a run without a plan beyond `limit`.
struct Scale {
    range: Range<f64>,
    limit: f64,
    unsolved: f64,
}

impl Scale {
    fn of(report: &Report, measure: &Measure) -> Self {
        let solved = |trial: &Trial| -> Vec<f64> {
            (0..trial.records.len()).filter_map(|index| figure(trial, index, measure)).collect()
        };
        let figures: Vec<_> =
            report.trials.iter().flat_map(solved).filter(|&it| it > 0.0).collect();
        let greatest = figures.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let limit = match measure.key {
            WALL_SECONDS => report.experiment.limits.wall_seconds,
            _ => greatest * 1.2,
        };
        let limit = limit.max(LEAST);
        // At least one power of ten, and so one label, lies on the axis.
        let least = figures.iter().copied().fold(limit / 2.0, f64::min).max(LEAST / 2.0);
        let start = 10f64.powf(least.log10().floor());
        let margin = (limit / start).powf(MARGIN);
        Self {
            range: start / margin.sqrt()..limit * margin,
            limit,
            unsolved: limit * margin.sqrt(),
        }
    }

    fn axis(&self, label: String) -> Axis {
        Axis { label, range: self.range.clone() }
    }
}

fn figure(trial: &Trial, configuration: usize, measure: &Measure) -> Option<f64> {
    (measure.of)(&[trial.solved_by(configuration)?])
}

pub fn cactus(report: &Report) -> Chart {
    let (experiment, scale) = (report.experiment, Scale::of(report, Measure::wall_seconds()));
    let series = experiment.configurations.iter().enumerate().map(|(index, configuration)| {
        let solved = |trial: &Trial| Some((trial.solved_by(index)?.usage, trial.task.name()));
        let mut runs: Vec<_> = report.trials.iter().filter_map(solved).collect();
        runs.sort_by(|a, b| a.0.wall_seconds.total_cmp(&b.0.wall_seconds));
        let points = runs.iter().zip(1u32..).map(|((usage, task), rank)| Point {
            x: f64::from(rank) / f64::from(experiment.seeds),
            y: usage.wall_seconds.min(scale.limit),
            tip: format!("{} on {task}: {} s", configuration.name, number(usage.wall_seconds)),
        });
        Series { name: configuration.name.clone(), colour: index, points: points.collect() }
    });
    let solved = Axis { label: "tasks solved".to_owned(), range: 0.0..report.summary.total.tasks };
    Chart::curves(solved, scale.axis("wall seconds a task".to_owned()), series.collect())
}

/// Each other configuration against the baseline, if both have the measure.
pub fn scatters(report: &Report, measure: &Measure) -> Vec<Chart> {
    let (scale, configurations) = (Scale::of(report, measure), &report.experiment.configurations);
    let has_figures = |index: usize| {
        let mut records = report.trials.iter().flat_map(|trial| &trial.records[index]);
        records.any(|record| (measure.of)(&[record]).is_some())
    };
    let place = |trial: &Trial, index: usize| {
        let (name, status) = (&configurations[index].name, trial.records[index].as_ref()?.status);
        Some(match trial.solved_by(index) {
            None => (scale.unsolved, format!("{name} {}", status.name())),
            Some(_) => {
                let figure = figure(trial, index, measure)?;
                (figure.min(scale.limit), format!("{name} {}", number(figure)))
            }
        })
    };
    let axis = |index: usize| {
        let name = &configurations[index].name;
        let cut =
            name.char_indices().nth(NAME_CHARS).map(|(end, _)| format!("{}...", &name[..end]));
        scale.axis(cut.unwrap_or(name.clone()))
    };
    let chart = |other: usize| {
        let points = report.trials.iter().filter_map(|trial| {
            let ((x, x_text), (y, y_text)) = (place(trial, report.baseline)?, place(trial, other)?);
            Some(Point { x, y, tip: format!("{}: {x_text}, {y_text}", trial.task.name()) })
        });
        let name = configurations[other].name.clone();
        let series = Series { name, colour: other, points: points.collect() };
        Chart::scatter(axis(report.baseline), axis(other), series, scale.limit)
    };
    let others = (0..configurations.len()).filter(|&other| other != report.baseline);
    others.filter(|&other| has_figures(report.baseline) && has_figures(other)).map(chart).collect()
}
