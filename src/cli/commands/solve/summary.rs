//! What `solve` says of a plan, and of what it has proved when a limit comes first.

use crate::cli::console::counted;
use crate::plan::Plan;
use crate::portfolio::Progress;
use crate::search::Mode;

pub const FAST_HINT: &str = "hint: this mode proves that no plan is better, which can take long; \
                             `--mode fast` looks for any good plan";

pub fn of_plan(title: &str, plan: &Plan, progress: &Progress) -> String {
    let actions = counted(plan.actions().count(), "action");
    let (steps, cost) = (counted(plan.steps().len(), "step"), plan.cost().value);
    let seconds = progress.elapsed.as_secs_f64();
    format!("{title}: {actions} in {steps}, cost {cost}, after {seconds:.2} s")
}

/// What a run without a plan has proved, if anything.
pub fn of_bound(mode: Mode, progress: &Progress) -> Option<String> {
    let (noun, refuted) = (unit(mode)?, (progress.lower_bound as usize).checked_sub(1)?);
    (refuted > 0).then(|| format!("there is no plan of up to {}", counted(refuted, noun)))
}

/// How far `plan` may be from the best one, if the mode set out to prove that and was stopped.
pub fn of_gap(mode: Mode, plan: &Plan, progress: &Progress) -> Option<String> {
    let (noun, lower) = (unit(mode)?, progress.lower_bound as usize);
    // In mode actions, a step holds one action.
    let gap = plan.steps().len().saturating_sub(lower);
    (!progress.is_optimal).then(|| {
        let [lower, gap] = [lower, gap].map(|count| counted(count, noun));
        format!("not proved optimal: every plan needs at least {lower}, so the gap is {gap}")
    })
}

fn unit(mode: Mode) -> Option<&'static str> {
    match mode {
        Mode::Steps => Some("step"),
        Mode::Actions => Some("action"),
        Mode::Fast => None,
    }
}
