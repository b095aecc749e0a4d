//! A row for each finished run, for JSON and CSV. CSV columns are only ever added at the end.

use std::io::{self, Write};

use serde::Serialize;

use super::Report;
use crate::compare::record::Record;
use crate::compare::summary::MEASURES;

const LEADING_COLUMNS: [&str; 9] = [
    "run",
    "domain",
    "problem",
    "configuration",
    "seed",
    "status",
    "exit_code",
    "note",
    "listed_steps",
];

#[derive(Serialize)]
pub struct Row<'a> {
    /// The name of the run's folder in the store.
    run: String,
    domain: &'a str,
    problem: &'a str,
    configuration: &'a str,
    seed: u32,
    listed_steps: Option<usize>,
    #[serde(flatten)]
    record: &'a Record,
}

pub fn rows<'a>(report: &'a Report) -> impl Iterator<Item = Row<'a>> {
    report.trials.iter().flat_map(|trial| {
        trial.finished().map(|(run, record)| Row {
            run: run.to_string(),
            domain: &trial.task.domain,
            problem: &trial.task.problem,
            configuration: &report.experiment.configurations[run.configuration].name,
            seed: run.seed,
            listed_steps: trial.task.listed_steps,
            record,
        })
    })
}

pub fn write_csv(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(LEADING_COLUMNS.into_iter().chain(MEASURES.iter().map(|m| m.key)))?;
    for row in rows(report) {
        let leading: [String; LEADING_COLUMNS.len()] = [
            row.run,
            inert(row.domain),
            inert(row.problem),
            inert(row.configuration),
            row.seed.to_string(),
            row.record.status.name().to_owned(),
            or_empty(row.record.exit_code),
            or_empty(row.record.note.as_deref().map(inert)),
            or_empty(row.listed_steps),
        ];
        let figures = MEASURES.iter().map(|measure| or_empty((measure.of)(&[row.record])));
        writer.write_record(leading.into_iter().chain(figures))?;
    }
    out.write_all(&writer.into_inner().map_err(|failure| failure.into_error())?)
}

fn or_empty(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Keeps a spreadsheet from reading `text` as a formula.
fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}
