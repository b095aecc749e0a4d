//! The tables and heat maps for each domain's hardest commonly solved task.

use super::columns::{by_configuration, push_figures, push_steps, step_caveat};
use super::heat_map::HeatMap;
use super::{Links, Report};
use crate::compare::summary::{Best, FIGURES, Hardest, STEPS, Scope};
use crate::report::Table;

pub const TITLE: &str = "Each domain's hardest task";
pub const INTRODUCTION: &str = "The hardest task of a domain is the one that took the \
    configurations the most time together, among those that all of them solved. The last \
    unsatisfiable horizon is the longest one that a run refuted. Unlike the whole run, it involves \
    no luck in finding a plan. The variables of a whole run are those of the horizon that had the \
    plan, or else of the longest.";

pub struct Case {
    /// The task.
    pub name: String,
    /// The whole run, and the last unsatisfiable horizon if any run has one.
    pub parts: Vec<Part>,
}

pub struct Part {
    /// In lower case.
    pub name: &'static str,
    pub table: Table,
    /// For the configurations that kept a map and made a decision.
    pub maps: Vec<HeatMap>,
}

pub fn cases(report: &Report, links: Links) -> Vec<Case> {
    let case = |(domain, hardest): (&String, &Hardest)| {
        let name = format!("{domain}/{}", hardest.problem);
        let mut whole = part(report, &name, "whole run", hardest, &hardest.whole_run, true);
        let runs = hardest.runs.iter().map(ToString::to_string);
        whole.table.push(["run".to_owned()].into_iter().chain(runs));
        for (column, &run) in (1..).zip(&hardest.runs) {
            links.add(&mut whole.table, column, run);
        }
        // Refuting a shorter horizon with less effort is no merit.
        let scope = &hardest.last_unsatisfiable_horizon;
        let horizons = scope.figures[STEPS].iter().zip(&report.summary.step_meanings);
        let horizons: Vec<_> = horizons.filter(|(steps, _)| steps.is_some()).collect();
        let are_alike = horizons.windows(2).all(|pair| pair[0] == pair[1]);
        let last = part(report, &name, "last unsatisfiable horizon", hardest, scope, are_alike);
        let parts = [whole, last].into_iter().filter(|part| !part.table.is_empty()).collect();
        Case { name, parts }
    };
    report.summary.hardest_tasks.iter().map(case).collect()
}

fn part(
    report: &Report,
    task: &str,
    name: &'static str,
    hardest: &Hardest,
    scope: &Scope,
    marks_best: bool,
) -> Part {
    let experiment = report.experiment;
    let mut table = by_configuration(experiment, &format!("{task}: {name}"), &["figure"]);
    let seeds = hardest.seeds.len();
    let means = (experiment.seeds > 1).then(|| {
        format!("Means over the seeds with which all solved it, {seeds} of {}.", experiment.seeds)
    });
    let note: String = means.into_iter().chain(step_caveat(experiment)).collect();
    if !note.is_empty() {
        table = table.with_note(note.trim_start());
    }
    for figure in FIGURES {
        let values = &scope.figures[figure.key];
        let best = if marks_best { figure.best } else { Best::Neither };
        if figure.key == STEPS {
            push_steps(&mut table, experiment, values, best);
        } else if values.iter().any(Option::is_some) {
            push_figures(&mut table, &[figure.label], values, best);
        }
    }
    let names = experiment.configurations.iter().map(|it| it.name.as_str());
    let maps =
        names.zip(&scope.decision_maps).filter_map(|(name, map)| Some((name, map.as_ref()?)));
    Part { name, table, maps: HeatMap::comparable(&maps.collect::<Vec<_>>()) }
}
