//! An experiment's report in each format. All are made from the same summary of the store alone.

mod page;
mod rows;
mod tables;

use std::io::{self, Write};

use serde::Serialize;

use super::Store;
use super::error::{AtPath, CompareError};
use super::experiment::Experiment;
use super::summary::{Summary, Trial};
use crate::input::write_atomically;
use crate::report::{markdown_text, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Markdown,
    Csv,
    Json,
    Html,
}

const FILES: [(&str, Format); 4] = [
    ("report.html", Format::Html),
    ("report.md", Format::Markdown),
    ("report.json", Format::Json),
    ("runs.csv", Format::Csv),
];

pub struct Report<'a> {
    store: &'a Store,
    experiment: &'a Experiment,
    trials: Vec<Trial<'a>>,
    summary: Summary,
}

impl<'a> Report<'a> {
    pub fn new(store: &'a Store) -> Result<Self, CompareError> {
        let trials = Trial::load_all(store)?;
        let summary = Summary::new(&store.experiment, &trials);
        Ok(Self { store, experiment: &store.experiment, trials, summary })
    }

    /// Writes every format but text into the store.
    pub fn save(&self) -> Result<(), CompareError> {
        FILES.iter().try_for_each(|&(name, format)| {
            let path = self.store.folder().join(name);
            write_atomically(&path, |out| self.write(format, out)).at(&path)
        })
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text => self.write_text(out),
            Format::Markdown => self.write_markdown(out),
            Format::Csv => rows::write_csv(self, out),
            Format::Json => self.write_json(out),
            Format::Html => out.write_all(page::render(self)?.as_bytes()),
        }
    }

    /// What was run, and how much is missing.
    fn setting(&self) -> String {
        let Experiment { tasks, seeds, limits, validator, .. } = self.experiment;
        let mut text = format!("Tasks: {}. Seeds: {seeds}. Limits: {limits} a run.", tasks.len());
        if let Some(validator) = validator {
            text += &format!(" Plans were also checked by: {}.", validator.text);
        }
        if self.summary.pending_runs > 0 {
            text += &format!(" Incomplete; runs still pending: {}.", self.summary.pending_runs);
        }
        if self.summary.total.common_tasks == 0.0 {
            text +=
                " No task is solved by all configurations, so the tables on those are left out.";
        }
        text
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", printable(&self.setting()))?;
        // Warnings come last, where a terminal shows them.
        let mut tables = tables::summary(self).into_iter().chain(tables::warnings(self));
        tables.try_for_each(|table| write!(out, "\n{}", table.to_text()))
    }

    fn write_markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# Comparison\n\n{}", markdown_text(&self.setting()))?;
        let mut tables = tables::warnings(self).into_iter().chain(tables::summary(self));
        tables.try_for_each(|table| write!(out, "\n{}", table.to_markdown()))
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<'a> {
            #[serde(flatten)]
            experiment: &'a Experiment,
            summary: &'a Summary,
            runs: Vec<rows::Row<'a>>,
        }
        let runs = rows::rows(self).collect();
        let document = Document { experiment: self.experiment, summary: &self.summary, runs };
        serde_json::to_writer_pretty(&mut *out, &document)?;
        writeln!(out)
    }
}
