//! Why a plan is invalid, down to the parts of the condition that are false.

use std::fmt;
use std::ops::ControlFlow;

use super::Plan;
use super::formula::Formula;
use super::query::Query;
use crate::input::printable;
use crate::pddl::{Condition, Domain, Printer};

/// How many false parts are named, and how much of each or of an action.
const MAX_PARTS: usize = 5;
const MAX_CHARACTERS: usize = 400;

/// The first fault of an invalid plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    action_index: Option<usize>,
    message: String,
}

impl Flaw {
    pub(super) fn in_action(plan: &Plan, index: usize, reason: &str) -> Self {
        let place = plan.origin.as_ref().map_or_else(String::new, |origin| {
            let (line, column) = origin.places[index].position;
            format!("{}:{line}:{column}: ", origin.file)
        });
        let action = plan.actions().nth(index).map(ToString::to_string).unwrap_or_default();
        let message =
            format!("{place}action {}, {}, fails: {reason}", index + 1, shortened(action));
        Self { action_index: Some(index), message: printable(&message) }
    }

    pub(super) fn in_goal(plan: &Plan, reason: &str) -> Self {
        let plan = if plan.actions().next().is_none() { "the empty plan" } else { "the plan" };
        let message = format!("{plan} does not reach the goal: {reason}");
        Self { action_index: None, message: printable(&message) }
    }

    /// The position, from 0, of the action that fails. `None` if all run and the goal is not met.
    pub fn action_index(&self) -> Option<usize> {
        self.action_index
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Flaw {}

fn shortened(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(MAX_CHARACTERS) {
        text.replace_range(cut.., "...");
    }
    text
}

/// Says which parts of a false condition are false: `(clear a) and (handempty) are false`.
pub fn explain(domain: &Domain, query: &mut Query<'_>, condition: &Condition) -> String {
    let mut parts = Vec::new();
    false_parts(domain, query, condition, &mut parts);
    if parts.len() > MAX_PARTS {
        let more = parts.drain(MAX_PARTS..).count();
        parts.push(format!("{more} more"));
    }
    let last = parts.pop().unwrap_or_default();
    match parts.is_empty() {
        true => format!("{last} is false"),
        false => format!("{} and {last} are false", parts.join(", ")),
    }
}

fn false_parts(
    domain: &Domain,
    query: &mut Query<'_>,
    condition: &Condition,
    found: &mut Vec<String>,
) {
    match condition {
        Condition::And(parts) => {
            parts.iter().for_each(|part| false_parts(domain, query, part, found))
        }
        Condition::Forall(variables, body) => {
            // One counterexample is enough.
            let _ = query.search(variables, &Formula::new(body, false), &mut |query| {
                false_parts(domain, query, body, found);
                ControlFlow::Break(())
            });
        }
        _ if query.holds(&Formula::new(condition, true)) => {}
        _ => {
            let Query { problem, variables, ref values, .. } = *query;
            let printer =
                Printer { domain, problem, variables, value: &|variable| values[variable] };
            found.push(shortened(printer.condition(condition)));
        }
    }
}
