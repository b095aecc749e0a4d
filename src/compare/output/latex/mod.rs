//! The report as a LaTeX document. Each table of figures in it needs only `booktabs`, so that it
//! can be copied into a paper as it is.

mod escape;

use std::io::{self, Write};

use super::document::Block;
use super::heat_map::{COLOURS, HeatMap, SHADES, shade_label};
use crate::report::Table;
use escape::{fallbacks, text};

const PREAMBLE: &str = include_str!("preamble.tex");
/// A `tabular` cannot break across pages, so a longer table is cut into several.
const ROWS_PER_TABULAR: usize = 50;
/// The same for a table whose last column is running text.
const ROWS_OF_TEXT: usize = 10;

pub fn write(blocks: &[Block], out: &mut dyn Write) -> io::Result<()> {
    let parts = blocks.iter().map(|block| match block {
        Block::Heading(heading) => format!("\\section*{{{}}}\n", text(heading)),
        Block::Paragraph(paragraph) => format!("{}\n", text(paragraph)),
        Block::Table(table) => section(table),
        Block::Legend => legend(),
        Block::HeatMap(map) => heat_map(map),
    });
    let body = parts.collect::<Vec<_>>().join("\n");
    let colour =
        |shade: usize| format!("\\definecolor{{s{shade}}}{{HTML}}{{{}}}\n", COLOURS[shade]);
    let colours: String = (0..SHADES).map(colour).collect();
    write!(out, "{PREAMBLE}{colours}{}", fallbacks(&body))?;
    writeln!(out, "\\begin{{document}}\n\\section*{{Comparison}}\n\n{body}\n\\end{{document}}")
}

fn section(table: &Table) -> String {
    let mut lines = table.lines().map(|cells| {
        let cells = cells.iter().map(|cell| match cell.is_best {
            true => format!("\\textbf{{{}}}", text(&cell.text)),
            false => text(&cell.text),
        });
        cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
    });
    let header = lines.next().unwrap_or_default();
    let mut rows: Vec<_> = lines.collect();
    if let Some(total) = rows.last_mut().filter(|_| table.has_total()) {
        total.insert_str(0, "\\midrule\n");
    }
    let (columns, left) = (table.lines().next().map_or(0, <[_]>::len), table.text_columns());
    let (layout, height) = match columns - left {
        0 => {
            ("l".repeat(left - 1) + r">{\raggedright\arraybackslash}p{.75\linewidth}", ROWS_OF_TEXT)
        }
        figures => ("l".repeat(left) + &"r".repeat(figures), ROWS_PER_TABULAR),
    };
    let mut latex = format!("\\subsection*{{{}}}\n", text(table.title()));
    latex.extend(table.note().map(|note| format!("{}\\par\\nopagebreak\n", text(note))));
    for rows in rows.chunks(height) {
        latex += &format!(
            "\\fit{{%\n\\begin{{tabular}}{{{layout}}}\n\\toprule\n{header}\\midrule\n{}\\bottomrule\n\
             \\end{{tabular}}}}\n",
            rows.concat()
        );
    }
    latex
}

fn legend() -> String {
    let entry = |shade| format!("\\swatch{{{shade}}}~{}\\quad\n", text(&shade_label(shade)));
    (0..SHADES).map(entry).collect()
}

fn heat_map(map: &HeatMap) -> String {
    let mut latex = format!("\\subsubsection*{{{}}}\n", text(&map.title));
    let [first, last] = map.time_range();
    for panel in &map.panels {
        let columns = map.time_levels.len();
        latex +=
            &format!("\\panel{{{}}}{{{columns}}}{{{first}}}{{{last}}}{{%\n", text(&panel.title));
        for (band, counts) in map.bands.iter().zip(&panel.counts) {
            let shades: Vec<_> = counts.iter().map(|&count| map.shade(count)).collect();
            let stretches = shades.chunk_by(PartialEq::eq).map(|alike| match alike[0] {
                Some(shade) => format!("\\shade{{{shade}}}{{{}}}", alike.len()),
                None => format!("\\blank{{{}}}", alike.len()),
            });
            latex += &format!("\\band{{{band}}}{{{}}}%\n", stretches.collect::<String>());
        }
        latex += "}\n";
    }
    latex
}
