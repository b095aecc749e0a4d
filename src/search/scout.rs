//! Beside an engine that proves a plan the best, tells whether there is a plan at all. If so, the
//! refuters can stop. If a short run of mode fast finds none, they get most of the work. A longer
//! run then goes on beside them, or a task that is only hard for mode fast would never win it back.

use std::sync::{Mutex, PoisonError};

use super::{Settings, lineup};
use crate::engine::Context;
use crate::portfolio::{Bounds, Monitor, SearchError, Sponsor, Verdict, WorkBudget};

/// The work of each run. It is booked ahead, so a run starts only when the main engine has done
/// several times as much.
const RUNS: [u64; 2] = [6_000_000, 40_000_000];
const SHARE: f64 = 0.4;
/// The work of the longer run, and its share against 1 for the main engine.
const LONG_RUN: u64 = 400_000_000;
const LONG_SHARE: f64 = 3.0;
/// How long to wait where mode fast runs anyway and there is only its time to wait for.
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
        lessons.suspect();
        return Ok(());
    }
    for work in RUNS {
        wait(work)?;
        run_mode_fast(context, settings, work, &|_| ())?;
    }
    lessons.suspect();
    look_further(context, settings, budget)
}

/// The run pays as it goes, as it will mostly end long before its limit.
fn look_further(
    context: Context<'_>,
    settings: &Settings,
    budget: &mut WorkBudget,
) -> Result<(), SearchError> {
    budget.control.check()?;
    budget.share = LONG_SHARE;
    let budget = Mutex::new(budget);
    // A stop reaches the run through its own control.
    let pay = |work| _ = budget.lock().unwrap_or_else(PoisonError::into_inner).spend(work);
    run_mode_fast(context, settings, LONG_RUN, &pay)
}

/// The run leaves no trace in the statistics, which users compare between decision flags.
fn run_mode_fast(
    context: Context<'_>,
    settings: &Settings,
    work: u64,
    sponsor: Sponsor<'_>,
) -> Result<(), SearchError> {
    let lessons = &context.bounds.lessons;
    let monitor = &Monitor::new(lessons.until_solvable.child());
    let bounds = &Bounds::new(context.query, None, monitor);
    let first_plan = Settings::for_first_plan(settings.memory_limit, Some(work));
    lineup::run(Context { bounds, monitor, ..context }, &first_plan, sponsor)?;
    match bounds.take_end() {
        Some(Ok(Verdict::Plan(_))) => lessons.note_solvable(),
        Some(end) => context.bounds.conclude(end),
        None => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::alone;
    use crate::search::brute_force::with_task;

    #[test]
    fn the_longer_run_pays_for_its_work_and_calls_off_the_refuters() {
        let domain = include_str!("../../domains/hanoi.pddl");
        with_task(domain, include_str!("../../problems/hanoi/p05.pddl"), |names| {
            alone(names, None, u64::MAX, |context, _, budget| {
                let (lessons, settings) =
                    (&context.bounds.lessons, Settings::for_first_plan(None, None));
                lessons.suspect();
                look_further(context, &settings, budget).unwrap();
                assert!(lessons.until_solvable.check().is_err());
                assert!(budget.spent() > 0);
                assert!(context.bounds.incumbent().is_none(), "its plan is not the answer");
            });
        })
        .unwrap();
    }
}
