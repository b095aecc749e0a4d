//! The plan as a list of steps, among the controls and panels that the script fills.

use std::fmt::Write;

use indexmap::IndexSet;

use crate::pddl::{Domain, Problem};
use crate::plan::{Event, FactId, Plan, Trace};
use crate::report::chart::colour;
use crate::report::text::html_text;

/// The list gives this many changes of an action. The script shows all for the chosen one.
const LISTED_CHANGES: usize = 12;
/// In a longer plan the list gives no changes, which keeps the page small and quick.
const MAX_ACTIONS_WITH_CHANGES: usize = 1000;

/// A plan with its trace.
pub struct Traced<'a> {
    pub domain: &'a Domain,
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub trace: &'a Trace,
    /// The names of the actions, in the order of first use.
    pub names: IndexSet<&'a str>,
    /// The step of each action, from 1.
    pub step_of: Vec<usize>,
}

impl<'a> Traced<'a> {
    pub fn new(domain: &'a Domain, problem: &'a Problem, plan: &'a Plan, trace: &'a Trace) -> Self {
        let names = plan.actions().map(|action| action.name.as_str()).collect();
        let step_of = (1..).zip(plan.steps()).flat_map(|(step, it)| it.iter().map(move |_| step));
        Self { domain, problem, plan, trace, names, step_of: step_of.collect() }
    }

    pub fn literal(&self, fact: FactId, is_positive: bool) -> String {
        self.trace.facts[fact].to_literal(is_positive, self.domain, self.problem)
    }
}

pub fn section(traced: &Traced<'_>) -> String {
    format!(include_str!("explorer.html"), steps = list(traced))
}

fn list(traced: &Traced<'_>) -> String {
    let has_changes = traced.trace.events.len() <= MAX_ACTIONS_WITH_CHANGES;
    let mut events = traced.trace.events.iter();
    let mut html = String::new();
    for (step, actions) in (1usize..).zip(traced.plan.steps()) {
        write!(html, "<li id=\"step-{step}\"><b>{step}</b><div>").ok();
        for (action, event) in actions.iter().zip(&mut events) {
            let colour = colour(traced.names.get_index_of(action.name.as_str()).unwrap_or(0));
            let changes = if has_changes { changes(traced, event) } else { String::new() };
            let action = html_text(&action.to_string());
            let card = format!("class=\"action\" style=\"--kind:{colour}\"");
            write!(html, "<div {card}><code>{action}</code>{changes}</div>").ok();
        }
        html += "</div></li>\n";
    }
    html
}

fn changes(traced: &Traced<'_>, event: &Event) -> String {
    let added = event.added.iter().map(|&fact| ("ins", '+', fact));
    let deleted = event.deleted.iter().map(|&fact| ("del", '\u{2212}', fact));
    let listed = added.chain(deleted).take(LISTED_CHANGES).map(|(tag, sign, fact)| {
        format!("<{tag}>{sign} {}</{tag}>", html_text(&traced.literal(fact, true)))
    });
    let rest = match event.added.len() + event.deleted.len() {
        0 => "<i>changes nothing</i>".to_owned(),
        1..=LISTED_CHANGES => String::new(),
        count => format!("<i>and {} more</i>", count - LISTED_CHANGES),
    };
    listed.chain([rest]).collect()
}
