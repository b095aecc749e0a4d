//! Tables that have a column for each configuration, with the best figure of a row marked.

use indexmap::IndexSet;

use crate::compare::experiment::Experiment;
use crate::compare::summary::Best;
use crate::compare::{Configuration, StepMeaning};
use crate::report::{Table, number};

pub const NO_DATA: &str = "-";

/// A table with the `leading` columns and one for each configuration.
pub fn by_configuration(experiment: &Experiment, title: &str, leading: &[&str]) -> Table {
    let names = experiment.configurations.iter().map(|it| it.name.as_str());
    Table::new(title, leading.iter().copied().chain(names))
}

pub fn push_figures(table: &mut Table, leading: &[&str], figures: &[Option<f64>], best: Best) {
    push_shown(table, leading, figures, best, number);
}

/// Figures that are shown alike are marked alike, and a row without a worse figure has no mark.
pub fn push_shown(
    table: &mut Table,
    leading: &[&str],
    figures: &[Option<f64>],
    best: Best,
    show: fn(f64) -> String,
) {
    let shown: Vec<_> = figures.iter().map(|figure| figure.map(show)).collect();
    let cells = shown.iter().map(|text| text.as_deref().unwrap_or(NO_DATA));
    table.push(leading.iter().copied().chain(cells));
    let winner = best.of(figures.iter().flatten().copied()).map(show);
    if winner.is_some() && shown.iter().any(|text| text.is_some() && *text != winner) {
        let columns = (leading.len()..).zip(&shown).filter(|(_, text)| **text == winner);
        columns.for_each(|(column, _)| table.mark_best(column));
    }
}

fn step_meanings(experiment: &Experiment) -> IndexSet<StepMeaning> {
    experiment.configurations.iter().map(Configuration::step_meaning).collect()
}

/// One row of steps, or one for each meaning that steps have among the configurations.
pub fn push_steps(table: &mut Table, experiment: &Experiment, steps: &[Option<f64>], best: Best) {
    let meanings = step_meanings(experiment);
    for &meaning in &meanings {
        let of_meaning = |(steps, configuration): (&Option<f64>, &Configuration)| {
            steps.filter(|_| configuration.step_meaning() == meaning)
        };
        let steps: Vec<_> = steps.iter().zip(&experiment.configurations).map(of_meaning).collect();
        let label = match meanings.len() {
            1 => "steps".to_owned(),
            _ => format!("steps ({})", meaning.label()),
        };
        if steps.iter().any(Option::is_some) {
            push_figures(table, &[&label], &steps, best);
        }
    }
}

/// Sentences to append to a note, if the configurations' steps do not mean the same.
pub fn step_caveat(experiment: &Experiment) -> Option<String> {
    let meanings = step_meanings(experiment);
    let sentences = meanings.iter().map(|&meaning| {
        let alike = experiment.configurations.iter().filter(|it| it.step_meaning() == meaning);
        let names: Vec<_> = alike.map(|it| it.name.as_str()).collect();
        format!(" For {}, they are {}.", names.join(", "), meaning.explanation())
    });
    (meanings.len() > 1)
        .then(|| format!(" Steps mean different things here.{}", sentences.collect::<String>()))
}
