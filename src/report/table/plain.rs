//! A table in aligned columns, for a terminal or in Markdown.

use super::{Cell, Table};
use crate::report::text::{markdown_text, printable};

impl Table {
    /// The header and the rows, padded to the widths of their columns.
    fn aligned(&self, show: fn(&Cell) -> String) -> Vec<Vec<String>> {
        let mut lines: Vec<Vec<_>> = self.lines().map(|l| l.iter().map(show).collect()).collect();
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
        let lines = self.aligned(Cell::to_text).into_iter().map(|line| line.join("  "));
        let lines: String = lines.map(|line| format!("  {}\n", line.trim_end())).collect();
        format!("{}{}\n{lines}", printable(&self.title), printable(&note))
    }

    pub fn to_markdown(&self) -> String {
        let note: String = self.note.iter().map(|note| markdown_text(note) + "\n\n").collect();
        let mut lines = self.aligned(Cell::to_markdown);
        let rule = |column| if column < self.text_columns { "---" } else { "--:" }.to_owned();
        lines.insert(1, (0..self.header.len()).map(rule).collect());
        let lines: String = lines.iter().map(|l| format!("| {} |\n", l.join(" | "))).collect();
        format!("## {}\n\n{note}{lines}", markdown_text(&self.title))
    }
}

impl Cell {
    /// The mark goes in front, so that the digits stay aligned.
    fn to_text(&self) -> String {
        format!("{}{}", if self.is_best { "*" } else { "" }, printable(&self.text))
    }

    fn to_markdown(&self) -> String {
        let bold = if self.is_best { "**" } else { "" };
        let links = self.links.iter().map(|link| format!(" [{}]({})", link.label, link.url));
        format!("{bold}{}{bold}{}", markdown_text(&self.text), links.collect::<String>())
    }
}
