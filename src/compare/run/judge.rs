//! Validates a run's plans. This is the only place where a run becomes solved.

use std::io;
use std::path::{Path, PathBuf};

use super::process::Supervisor;
use super::scratch::Scratch;
use super::validator::second_opinion;
use crate::compare::record::{PlanSize, Record, Status};
use crate::input::{InputError, Source};
use crate::pddl;
use crate::plan::{self, Plan};

pub struct Rejection {
    pub status: Status,
    pub reason: String,
}

/// Enters the verdict on the first of `plans` in `record`, and returns that plan. A planner that
/// was cut off may have left its latest plan unfinished, so then the first valid one counts.
pub fn judge<'a>(
    supervisor: &Supervisor,
    scratch: &Scratch,
    plans: &'a [PathBuf],
    record: &mut Record,
) -> io::Result<Option<&'a Path>> {
    let has_finished = record.exit_code == Some(0);
    for plan in plans {
        let verdict = match validate(scratch, plan) {
            Ok(valid) => second_opinion(supervisor, scratch, &valid)?.map_or(Ok(valid), Err),
            Err(rejection) if rejection.status == Status::Invalid && !has_finished => continue,
            Err(rejection) => Err(rejection),
        };
        (record.status, record.plan, record.note) = match verdict {
            Ok(valid) => (Status::Solved, Some(size(&valid)), None),
            Err(Rejection { status, reason }) => (status, None, Some(reason)),
        };
        return Ok(Some(plan));
    }
    Ok(None)
}

fn validate(scratch: &Scratch, plan: &Path) -> Result<Plan, Rejection> {
    let rejection = |status, what: &'static str| {
        move |error: InputError| {
            let cause = error.diagnostics().first().map_or("", |first| first.message());
            Rejection { status, reason: format!("cannot read the {what}: {cause}") }
        }
    };
    let task = scratch.task();
    let load = || pddl::load(&Source::read(&task.domain_file)?, &Source::read(&task.problem_file)?);
    let loaded = load().map_err(rejection(Status::Unchecked, "task"))?;
    let plan = Source::read(plan)
        .and_then(|source| plan::parse(&source))
        .map_err(rejection(Status::Invalid, "plan"))?;
    let cost = plan::validate(&loaded.domain, &loaded.problem, &plan)
        .map_err(|flaw| Rejection { status: Status::Invalid, reason: flaw.to_string() })?;
    Ok(plan.with_cost(cost))
}

fn size(plan: &Plan) -> PlanSize {
    PlanSize { steps: plan.steps().len(), actions: plan.actions().count(), cost: plan.cost().value }
}
