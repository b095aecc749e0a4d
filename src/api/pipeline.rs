//! Ground, search, validate. The best plan so far is kept outside the search, so that a stopped
//! anytime run still has it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Answer, Task};
use crate::control::Stop;
use crate::ground::{self, ActionId, GroundError, Keep, Names};
use crate::plan::{self, Action, Plan};
use crate::search::{self, Listener, Mode, Monitor, Options, Phase, SearchError, Steps, Verdict};

/// `on_plan` gets each plan that is cheaper than all before it. A stop is an answer, not an error.
pub fn solve(
    task: &Task,
    options: &Options,
    monitor: &Monitor,
    on_plan: Option<Listener<Plan>>,
) -> Result<Answer, SearchError> {
    monitor.phase(Phase::Ground);
    let keep = if options.mode == Mode::Fast { Keep::Cheapest } else { Keep::Shortest };
    let ground =
        match ground::ground_keeping(keep, task.domain(), task.problem(), monitor.control()) {
            Ok(ground) => ground,
            Err(GroundError::Stop(reason)) => return Ok(Answer::Stopped(reason)),
            Err(GroundError::Unsolvable(reason)) => return Ok(Answer::Unsolvable(reason)),
            Err(error @ GroundError::TooLarge { .. }) => {
                return Ok(Answer::TooLarge(error.to_string()));
            }
        };
    monitor.grounded(ground.atom_count(), ground.action_count());
    let judge = Arc::new(Judge { task: task.clone(), ground, on_plan, best: Mutex::new(Ok(None)) });
    let mut monitor = monitor.clone();
    let (listening_judge, control) = (judge.clone(), monitor.control().clone());
    monitor.on_improved = Some(Arc::new(move |steps| {
        if !listening_judge.offer(steps) {
            control.stop(Stop::Cancelled);
        }
    }));

    let verdict = search::search(&judge.ground, task.names(&judge.ground), options, &monitor);
    if let Ok(Verdict::Plan(steps)) = &verdict {
        monitor.phase(Phase::Cleanup);
        judge.offer(steps);
    }
    let best = std::mem::replace(&mut *judge.best(), Ok(None))?;
    match (verdict, best) {
        (Err(SearchError::Stopped(reason)), None) => Ok(Answer::Stopped(reason)),
        (Ok(Verdict::Unsolvable(reason)), None) => Ok(Answer::Unsolvable(reason)),
        (Ok(_), None) => Ok(Answer::StepLimit),
        (Ok(_) | Err(SearchError::Stopped(_)), Some(plan)) => Ok(Answer::Plan(plan)),
        (Err(error), _) => Err(error),
    }
}

/// The plan that `steps` spell, with its cost, if the validator accepts it.
pub fn plan_of(names: Names<'_>, steps: &Steps) -> Result<Plan, SearchError> {
    let Names { domain, problem, task } = names;
    let named = |&action: &ActionId| {
        Action::ground(domain, problem, task.schemas[action], &task.arguments[action])
    };
    let busy_steps = steps.iter().filter(|step| !step.is_empty());
    let plan = Plan::new(busy_steps.map(|step| step.iter().map(named).collect()).collect());
    match plan::validate(domain, problem, &plan) {
        Ok(cost) => Ok(plan.with_cost(cost)),
        Err(flaw) => Err(SearchError::Internal(format!("the plan found is invalid: {flaw}"))),
    }
}

struct Judge {
    task: Task,
    ground: ground::Task,
    on_plan: Option<Listener<Plan>>,
    /// One invalid plan spoils the run for good.
    best: Mutex<Result<Option<Plan>, SearchError>>,
}

impl Judge {
    /// Returns whether all plans so far were valid.
    fn offer(&self, steps: &Steps) -> bool {
        let offered = plan_of(self.task.names(&self.ground), steps);
        let mut best = self.best();
        match (offered, &*best) {
            (_, Err(_)) => {}
            (Ok(plan), Ok(Some(known))) if plan.cost().value >= known.cost().value => {}
            (offered, Ok(_)) => {
                // Under the lock, so that the listener sees the costs fall.
                if let (Ok(plan), Some(listener)) = (&offered, &self.on_plan) {
                    listener(plan);
                }
                *best = offered.map(Some);
            }
        }
        best.is_ok()
    }

    fn best(&self) -> MutexGuard<'_, Result<Option<Plan>, SearchError>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
