//! A heat map in characters of one width, for a terminal or a code block.

use super::{HeatMap, Panel, SHADES, shade_label};

const GLYPHS: [char; SHADES] = ['.', ':', '+', 'x', '#', '@'];
/// Panels stand side by side within this many characters.
const LINE_WIDTH: usize = 100;

pub fn text_legend() -> String {
    let entry = |shade: usize| format!("{} {}", GLYPHS[shade], shade_label(shade));
    (0..SHADES).map(entry).collect::<Vec<_>>().join("   ")
}

impl HeatMap {
    /// Indented lines, without the title.
    pub fn to_text(&self) -> String {
        let margin = self.bands.iter().map(String::len).max().unwrap_or(0);
        let panels: Vec<_> = self.panels.iter().map(|panel| self.lines(panel)).collect();
        let width = panels.iter().flatten().map(String::len).max().unwrap_or(0) + 2;
        let mut text = String::new();
        for side_by_side in panels.chunks((LINE_WIDTH.saturating_sub(margin + 3) / width).max(1)) {
            let bands = self.bands.iter().map(String::as_str);
            for (index, band) in [""].into_iter().chain(bands).chain([""]).enumerate() {
                let parts = side_by_side.iter().map(|lines| format!("{:width$}", lines[index]));
                let line = format!("  {band:>margin$} {}", parts.collect::<String>());
                text = text + line.trim_end() + "\n";
            }
        }
        text
    }

    /// The title, a line for each band, and the time axis.
    fn lines(&self, panel: &Panel) -> Vec<String> {
        let glyph = |&count: &u64| self.shade(count).map_or(' ', |shade| GLYPHS[shade]);
        let rows = panel.counts.iter().map(|row| row.iter().map(glyph).collect::<String>());
        let [first, last] = self.time_range();
        let room = self.time_levels.len().saturating_sub(first.len() + 1);
        let axis = format!(" {first} {last:>room$}");
        let rows = rows.map(|row| format!("|{row}|"));
        [panel.title.clone()].into_iter().chain(rows).chain([axis]).collect()
    }
}
