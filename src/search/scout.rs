//! Beside an engine that proves a plan the best, tells whether there is a plan at all. If so, the
//! refuters can stop. If a short run of mode fast finds none, they get most of the work.

use super::{Settings, lineup};
use crate::engine::Context;
use crate::portfolio::{Bounds, Monitor, SearchError, Verdict, WorkBudget};

/// The work of each run. It is booked ahead, so a run starts only when the main engine has done
/// several times as much.
const RUNS: [u64; 2] = [6_000_000, 40_000_000];
const SHARE: f64 = 0.4;
/// The same, where mode fast runs anyway and there is only its time to wait for.
const PATIENCE: u64 = 150_000_000;
const SLICE_WORK: u64 = 1_000_000;

pub fn look_ahead(
    context: Context<'_>,
    settings: &Settings,
    budget: &mut WorkBudget,
) -> Result<(), SearchError> {
    let lessons = &context.bounds.lessons;
    budget.control = lessons.until_solvable.clone();
    let mut wait = |work: u64| {
        (0..work / SLICE_WORK).try_for_each(|_| {
            budget.share = SHARE * budget.other_shares().max(1.0);
            budget.spend(SLICE_WORK)
        })
    };
    if settings.linear.is_some() {
        wait(PATIENCE)?;
    }
    for work in RUNS.into_iter().filter(|_| settings.linear.is_none()) {
        wait(work)?;
        // The run leaves no trace in the statistics, which users compare between decision flags.
        let monitor = &Monitor::new(lessons.until_solvable.child());
        let bounds = &Bounds::new(context.query, None, monitor);
        let first_plan = Settings::for_first_plan(settings.memory_limit, Some(work));
        lineup::run(Context { bounds, monitor, ..context }, &first_plan, &|_| ())?;
        match bounds.take_end() {
            Some(Ok(Verdict::Plan(_))) => lessons.note_solvable(),
            Some(end) => context.bounds.conclude(end),
            None => {}
        }
    }
    lessons.suspect();
    Ok(())
}
