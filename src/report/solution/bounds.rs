//! The best plan so far and the proved lower bound, over the time of a run.

use std::io;

use super::paragraph;
use super::plot::{Plot, Staircase};
use crate::portfolio::BoundsSample;
use crate::report::{Table, number};

/// A longer table is thinned out evenly.
const MAX_ROWS: usize = 200;

/// `unit` is what the bounds count, and `seconds` how long the run took.
pub fn section(samples: &[BoundsSample], unit: &'static str, seconds: f64) -> io::Result<String> {
    let Some(last) = samples.last() else {
        let nothing = paragraph("The run ended before it had a plan or a lower bound.");
        return Ok(format!("<h2>Bounds over time</h2>\n{nothing}"));
    };
    let line = |name, value: fn(&BoundsSample) -> Option<f64>| {
        let points = samples.iter().filter_map(|it| Some((it.seconds, value(it)?)));
        let mut points: Vec<_> = points.collect();
        points.dedup_by_key(|point| point.1);
        Staircase { name, points }
    };
    let lines = vec![line("best plan", |it| it.upper), line("lower bound", |it| Some(it.lower))];
    let x_end = seconds.max(last.seconds);
    let plot = Plot { x_label: "seconds", y_label: unit, x_end, lines }.to_html()?;

    let stride = samples.len().div_ceil(MAX_ROWS);
    let title = if stride == 1 { "The changes" } else { "Some of the changes" };
    let mut table = Table::new(title, ["seconds", "lower bound", "best plan"]).with_text_columns(0);
    for sample in samples.iter().rev().step_by(stride).rev() {
        let upper = sample.upper.map_or("none".to_owned(), |upper| upper.to_string());
        table.push([number(sample.seconds), sample.lower.to_string(), upper]);
    }
    let (note, table) = (paragraph(&note(last)), table.to_html());
    Ok(format!(
        "<section id=\"bounds\"><h2>Bounds over time</h2>\n{note}\
         <div class=\"pair\">{plot}<div class=\"figures\">{table}</div></div></section>\n"
    ))
}

fn note(last: &BoundsSample) -> String {
    let end = match last.upper {
        None => {
            format!("The run ended without a plan, and with the lower bound at {}.", last.lower)
        }
        Some(upper) if upper <= last.lower => format!("They have met at {upper}."),
        Some(upper) => format!("The run ended with them at {upper} and {}.", last.lower),
    };
    format!(
        "One line is the best plan found so far. The other is the lower bound: it is proved that no \
         plan is below it. {end}"
    )
}
