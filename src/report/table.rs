//! A titled table of text that can be written for a terminal, in Markdown or in HTML. Every row is
//! as long as the header.

use std::fmt::Write;

use super::text::{html_text, markdown_text, printable};

pub struct Table {
    title: String,
    note: Option<String>,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// This many leading columns are aligned left. The others hold figures.
    text_columns: usize,
    has_total: bool,
}

impl Table {
    pub fn new(title: &str, header: impl IntoIterator<Item: Into<String>>) -> Self {
        Self {
            title: title.to_owned(),
            note: None,
            header: header.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
            text_columns: 1,
            has_total: false,
        }
    }

    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub fn with_text_columns(self, text_columns: usize) -> Self {
        Self { text_columns, ..self }
    }

    /// Marks the last row as summing up the others.
    pub fn with_total(self) -> Self {
        Self { has_total: true, ..self }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item: Into<String>>) {
        let row: Vec<_> = row.into_iter().map(Into::into).collect();
        debug_assert_eq!(row.len(), self.header.len());
        self.rows.push(row);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The header and the rows, escaped and padded to the widths of their columns.
    fn aligned(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let lines = std::iter::once(&self.header).chain(&self.rows);
        let mut lines: Vec<Vec<_>> = lines.map(|l| l.iter().map(|c| escape(c)).collect()).collect();
        for column in 0..self.header.len() {
            let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
            for cell in lines.iter_mut().map(|line| &mut line[column]) {
                let padding = " ".repeat(width - cell.chars().count());
                cell.insert_str(if column < self.text_columns { cell.len() } else { 0 }, &padding);
            }
        }
        lines
    }

    pub fn to_text(&self) -> String {
        let note = self.note.as_ref().map_or(String::new(), |note| format!(". {note}"));
        let lines = self.aligned(printable).into_iter().map(|line| line.join("  "));
        let lines: String = lines.map(|line| format!("  {}\n", line.trim_end())).collect();
        format!("{}{note}\n{lines}", self.title)
    }

    pub fn to_markdown(&self) -> String {
        let note = self.note.as_ref().map_or(String::new(), |note| format!("{note}\n\n"));
        let mut lines = self.aligned(markdown_text);
        let rule = |column| if column < self.text_columns { "---" } else { "--:" }.to_owned();
        lines.insert(1, (0..self.header.len()).map(rule).collect());
        let lines: String = lines.iter().map(|l| format!("| {} |\n", l.join(" | "))).collect();
        format!("## {}\n\n{note}{lines}", self.title)
    }

    pub fn to_html(&self) -> String {
        self.to_html_with_bars(&[])
    }

    /// Draws each row's `figures` as bars behind its cells, to the scale of their columns.
    pub fn to_html_with_bars(&self, figures: &[Vec<f64>]) -> String {
        let greatest = |column| figures.iter().map(|row| row[column]).fold(f64::EPSILON, f64::max);
        let scales: Vec<_> = (0..figures.first().map_or(0, Vec::len)).map(greatest).collect();
        let bar = |row: usize, column: usize| {
            let column = column.checked_sub(self.text_columns)?;
            Some(figures.get(row)?[column] / scales[column])
        };
        let line = |tag: &str, cells: &[String], row: Option<usize>| {
            let mut line = String::from("<tr>");
            for (column, cell) in cells.iter().enumerate() {
                let class = if column < self.text_columns { " class=\"text\"" } else { "" };
                let style = row.and_then(|row| bar(row, column)).map_or(String::new(), |share| {
                    format!(" style=\"--bar:{:.1}%\"", share * 100.0)
                });
                write!(line, "<{tag}{class}{style}>{}</{tag}>", html_text(cell)).ok();
            }
            line + "</tr>\n"
        };
        let note = self.note.iter().map(|note| format!("<p>{}</p>\n", html_text(note)));
        let rows = self.rows.iter().enumerate().map(|(row, cells)| line("td", cells, Some(row)));
        format!(
            "<h2>{}</h2>\n{}<div class=\"wide\"><table{}>\n<thead>{}</thead>\n{}</table></div>",
            html_text(&self.title),
            note.collect::<String>(),
            if self.has_total { " class=\"total\"" } else { "" },
            line("th", &self.header, None),
            rows.collect::<String>(),
        )
    }
}
