//! A decision map as a picture. It has a panel for each kind of variable, with a row for each band
//! of decision levels and a column for each time level.
//!
//! A shade stands for a share of the map's decisions, on one fixed scale, so that any two maps can
//! be compared by eye.

mod html;
mod text;

pub use html::html_legend;
pub use text::text_legend;

use crate::branch::{Class, DecisionMap};
use crate::encode::Kind;
use crate::report::number;

pub const EXPLANATION: &str = "In a heat map, time levels run from left to right, and bands of \
    decision levels from top to bottom. The shade of a cell gives its share of the map's decisions. \
    Initial facts and goal facts are also counted among the facts.";
/// In percent: where each shade but the lightest begins.
const THRESHOLDS: [f64; 5] = [0.03, 0.1, 0.3, 1.0, 3.0];
pub const SHADES: usize = THRESHOLDS.len() + 1;
/// One hue from light to dark, which also prints in grey.
pub const COLOURS: [&str; SHADES] = ["D0E1F2", "A6CBE3", "6BAED6", "3A8AC2", "14599F", "082A5E"];
/// With more time levels than this, neighbours share a column.
const MOST_COLUMNS: usize = 60;

pub struct HeatMap {
    /// The configuration, and its number of decisions.
    pub title: String,
    /// The name of each row.
    pub bands: Vec<String>,
    /// The name of each column.
    pub time_levels: Vec<String>,
    pub panels: Vec<Panel>,
    decisions: u64,
}

pub struct Panel {
    /// The kind, and its share of the decisions.
    pub title: String,
    /// By row and column.
    pub counts: Vec<Vec<u64>>,
}

impl HeatMap {
    /// Draws the maps that have decisions, all with the same panels, rows and columns.
    pub fn comparable(maps: &[(&str, &DecisionMap)]) -> Vec<Self> {
        let bands = || maps.iter().flat_map(|(_, map)| &map.bands);
        let lists = bands().flat_map(|band| Class::ALL.map(|class| &band.decisions[class]));
        let levels = lists.map(Vec::len).max().unwrap_or(0);
        let width = levels.div_ceil(MOST_COLUMNS).max(1);
        let starts = (0..levels).step_by(width);
        let columns: Vec<_> = starts.map(|start| start..levels.min(start + width)).collect();
        let deepest = maps.iter().map(|(_, map)| &map.bands[..]).max_by_key(|bands| bands.len());
        let rows = deepest.unwrap_or_default();
        let is_used = |&class: &Class| maps.iter().any(|(_, map)| map.total(class) > 0);

        let draw = |&(name, map): &(&str, &DecisionMap)| {
            let decisions = map.decisions();
            let panel = |class: Class| {
                let row = |band: usize| {
                    let counts = map.bands.get(band).map_or(&[][..], |it| &it.decisions[class]);
                    let sums = counts.chunks(width).map(|chunk| chunk.iter().sum());
                    sums.chain(std::iter::repeat(0)).take(columns.len()).collect()
                };
                let percent = 100.0 * map.total(class) as f64 / decisions as f64;
                let title = format!("{} {percent:.1}%", plural(class));
                Panel { title, counts: (0..rows.len()).map(row).collect() }
            };
            Self {
                title: format!("{name}: {} decisions", number(decisions as f64)),
                bands: rows
                    .iter()
                    .map(|it| span(it.first_decision_level, it.last_decision_level))
                    .collect(),
                time_levels: columns
                    .iter()
                    .map(|it| span(it.start as u64, it.end as u64 - 1))
                    .collect(),
                panels: Class::ALL.into_iter().filter(is_used).map(panel).collect(),
                decisions,
            }
        };
        maps.iter().filter(|(_, map)| map.decisions() > 0).map(draw).collect()
    }

    /// From 0 for the lightest; `None` for a cell without decisions.
    pub fn shade(&self, count: u64) -> Option<usize> {
        let percent = 100.0 * count as f64 / self.decisions as f64;
        (count > 0).then(|| THRESHOLDS.iter().filter(|&&start| percent >= start).count())
    }

    /// The names of the first and the last column.
    pub fn time_range(&self) -> [&str; 2] {
        [self.time_levels.first(), self.time_levels.last()].map(|it| it.map_or("", String::as_str))
    }
}

/// The shares that a shade stands for.
pub fn shade_label(shade: usize) -> String {
    match shade.checked_sub(1) {
        None => format!("under {}%", THRESHOLDS[0]),
        Some(below) => format!("from {}%", THRESHOLDS[below]),
    }
}

fn span(first: u64, last: u64) -> String {
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

fn plural(class: Class) -> &'static str {
    match class {
        Class::Kind(Kind::Fact) => "facts",
        Class::InitialFact => "initial facts",
        Class::GoalFact => "goal facts",
        Class::Kind(Kind::Action) => "actions",
        Class::Kind(Kind::Noop) => "no-ops",
        Class::Kind(Kind::Auxiliary) => "other",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encode::Label;

    #[test]
    fn maps_share_their_axes_and_a_long_horizon_loses_no_decision() {
        let (mut long, mut deep, idle) = <(DecisionMap, DecisionMap, DecisionMap)>::default();
        (0..125).for_each(|level| long.record(1, Label { level, ..Label::default() }));
        deep.record(5, Label { kind: Kind::Action, level: 4, ..Label::default() });
        let drawn = HeatMap::comparable(&[("long", &long), ("deep", &deep), ("idle", &idle)]);
        let [long, deep] = &drawn[..] else { panic!("a map without decisions is left out") };
        assert_eq!(long.bands, ["1", "2-3", "4-7"]);
        assert_eq!(deep.time_range(), ["0-2", "123-124"]);
        assert_eq!(long.panels[1].counts[0].iter().sum::<u64>(), 125);
        assert_eq!(deep.panels[0].counts[2][..3], [0, 1, 0]);
        assert_eq!([0, 1, 3, 4].map(|count| long.shade(count)), [None, Some(3), Some(4), Some(5)]);
    }
}
