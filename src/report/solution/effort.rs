//! The work of a run, by horizon and by phase.

use crate::portfolio::{HorizonResult, HorizonStats, Stats};
use crate::report::{Table, number};

pub fn section(stats: &Stats) -> String {
    let horizons =
        if stats.horizons.is_empty() { String::new() } else { horizons(&stats.horizons) };
    horizons + &phases(stats)
}

fn horizons(rows: &[HorizonStats]) -> String {
    let header = [
        "steps",
        "plan",
        "variables",
        "clauses",
        "decisions",
        "conflicts",
        "propagations",
        "seconds",
    ];
    let mut table = Table::new("Effort per horizon", header).with_text_columns(2);
    if rows.iter().any(|row| row.result == HorizonResult::Unknown) {
        table = table.with_note(
            "The solver did not finish a horizon that is marked open. The run ended first, \
             or a plan or a bound from elsewhere made the answer needless.",
        );
    }
    let mut figures = Vec::new();
    for row in rows {
        let effort = &row.effort;
        let counts =
            [row.variables, row.clauses, effort.decisions, effort.conflicts, effort.propagations];
        let values: Vec<_> = counts.map(|n| n as f64).into_iter().chain([row.seconds]).collect();
        let result = match row.result {
            HorizonResult::Sat => "found",
            HorizonResult::Unsat => "none",
            HorizonResult::Unknown => "open",
        };
        let leading = [row.horizon.to_string(), result.to_owned()];
        table.push(leading.into_iter().chain(values.iter().copied().map(number)));
        figures.push(values);
    }
    table.to_html_with_bars(&figures)
}

fn phases(stats: &Stats) -> String {
    let phases = [
        ("reading", stats.parse_seconds),
        ("grounding", stats.ground_seconds),
        ("planning graph or invariants", stats.graph_seconds),
        ("search", stats.search_seconds),
        ("clean-up and validation", stats.cleanup_seconds),
        ("all", stats.total_seconds),
    ];
    let [atoms, actions, decisions, conflicts, stages] = [
        stats.atoms as f64,
        stats.actions as f64,
        stats.effort.decisions as f64,
        stats.effort.conflicts as f64,
        stats.stages as f64,
    ]
    .map(number);
    let stages =
        if stats.stages > 0 { format!(" Stages on all paths: {stages}.") } else { String::new() };
    let mut table =
        Table::new("Time by phase", ["phase", "seconds"]).with_total().with_note(format!(
            "Ground atoms: {atoms}. Ground actions: {actions}. \
         Decisions: {decisions}. Conflicts: {conflicts}.{stages}"
        ));
    phases.iter().for_each(|&(name, seconds)| table.push([name.to_owned(), number(seconds)]));
    table.to_html_with_bars(&phases.map(|(_, seconds)| vec![seconds]))
}
