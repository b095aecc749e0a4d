//! The parts of the goal and, if there is a plan, the step from which each holds.

use super::steps::Traced;
use crate::pddl::{Domain, Printer, Problem};
use crate::plan::Need;
use crate::report::text::html_text;

/// The parts after these are folded.
const UNFOLDED: usize = 12;

pub fn list(domain: &Domain, problem: &Problem, traced: Option<&Traced<'_>>) -> String {
    let printer = Printer { domain, problem, variables: &problem.goal_variables, value: &|_| None };
    let parts: Vec<_> = match traced {
        Some(traced) => traced.trace.goal.iter().map(|need| reached(traced, need)).collect(),
        None => problem.goals().iter().map(|goal| part(&printer.condition(goal), "")).collect(),
    };
    match parts.split_at(parts.len().min(UNFOLDED)) {
        ([], _) => "empty, so it always holds".to_owned(),
        (shown, []) => shown.concat(),
        (shown, folded) => {
            let (shown, count, folded) = (shown.concat(), folded.len(), folded.concat());
            format!("{shown}<details><summary>and {count} more</summary>{folded}</details>")
        }
    }
}

fn reached(traced: &Traced<'_>, need: &Need) -> String {
    let (text, supplier) = match need {
        Need::Literal(it) => (traced.literal(it.fact, it.is_positive), it.supplier),
        Need::Compound { text, is_partial: true, .. } => return part(text, ""),
        Need::Compound { text, supports, .. } => {
            (text.clone(), supports.iter().filter_map(|it| it.supplier).max())
        }
    };
    let since = supplier.map_or(" <small>from the start</small>".to_owned(), |action| {
        let step = traced.step_of[action];
        format!(" <a href=\"#step-{step}\" data-action=\"{action}\">step {step}</a>")
    });
    part(&text, &since)
}

fn part(text: &str, markup: &str) -> String {
    format!("<span class=\"goal\"><code>{}</code>{markup}</span> ", html_text(text))
}
