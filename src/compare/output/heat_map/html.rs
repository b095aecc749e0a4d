//! A heat map as HTML tables, whose cells give their counts when pointed at.

use std::fmt::Write;

use super::{COLOURS, HeatMap, Panel, SHADES, shade_label};
use crate::report::Page;

/// The key to the shades, and the style that gives them their colours.
pub fn html_legend() -> String {
    let rules = (0..SHADES).map(|shade| format!(".s{shade}{{background:#{}}}", COLOURS[shade]));
    let entry = |shade| format!("<span><i class=\"s{shade}\"></i>{}</span> ", shade_label(shade));
    let entries: String = (0..SHADES).map(entry).collect();
    format!("<style>{}</style><p class=\"shades\">{entries}</p>", rules.collect::<String>())
}

impl HeatMap {
    pub fn draw(&self, page: &mut Page) {
        page.minor_heading(&self.title);
        let panels: String = self.panels.iter().map(|panel| self.panel(panel)).collect();
        let columns = self.time_levels.len();
        let margin = self.bands.iter().map(String::len).max().unwrap_or(0);
        let style = format!("--columns:{columns};--margin:{margin}ch");
        page.markup(&format!("<div class=\"heat\" style=\"{style}\">{panels}</div>"));
    }

    /// A page has many thousands of cells, so they go without optional quotes and end tags.
    fn panel(&self, panel: &Panel) -> String {
        let columns = self.time_levels.len();
        let mut html = format!(
            "<table><caption>{}</caption><colgroup><col><col span={columns}></colgroup>",
            panel.title
        );
        for (band, counts) in self.bands.iter().zip(&panel.counts) {
            write!(html, "<tr><th>{band}").ok();
            for alike in counts.chunk_by(|&a, &b| a == 0 && b == 0) {
                match self.shade(alike[0]) {
                    Some(shade) => write!(html, "<td class=s{shade} title={}>", alike[0]),
                    None => write!(html, "<td colspan={}>", alike.len()),
                }
                .ok();
            }
        }
        let [first, last] = self.time_range();
        let axis = format!("<div><span>{first}</span> time level <span>{last}</span></div>");
        html + &format!("<tfoot><tr><th><td colspan={columns}>{axis}</table>\n")
    }
}
