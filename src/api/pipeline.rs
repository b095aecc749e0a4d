//! Ground, search, validate. Here a verdict becomes an answer: a plan gets its names and is
//! validated, and a refutation becomes text.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Answer, Task};
use crate::control::Stop;
use crate::explain::{self, Reason};
use crate::ground::GroundError;
use crate::plan::Plan;
use crate::portfolio::{Grounding, Listener, Monitor, Phase, SearchError, Verdict};
use crate::search::{self, Opening, Settings, plan_of};
use crate::task::{Objective, Steps};

/// In an anytime run, `on_plan` gets each plan that is better than all before it. If several
/// plans are wanted, it gets each of those, and the answer is the first. A stop is no error.
/// If there is no plan, `reason` gets the whole reason.
pub fn solve(
    task: &Task,
    settings: &Settings,
    monitor: &Monitor,
    on_plan: Option<Listener<Plan>>,
    reason: &mut Option<Reason>,
) -> Result<Answer, SearchError> {
    let mut unsolvable = |found| Answer::Unsolvable(reason.insert(found).to_string());
    monitor.phase(Phase::Ground);
    let best = Mutex::new(Ok(None));
    let judge = Arc::new(Judge { objective: settings.objective, on_plan, best });
    // Of several plans, the first must come from the same task as the others.
    let early = Mutex::new(None);
    let on_early = |plan| match settings.variety {
        Some(_) => *early.lock().unwrap_or_else(PoisonError::into_inner) = Some(plan),
        None => _ = judge.offer(Ok(plan)),
    };
    let opening = search::open(task.domain(), task.problem(), settings, monitor, &on_early)?;
    let fallback = || {
        early
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
            .map(|plan| judge.offer(Ok(plan)));
        std::mem::replace(&mut *judge.best(), Ok(None))
    };
    let ground = match opening {
        Opening::Ground(Ok(ground)) => Arc::<crate::task::Task>::from(ground),
        Opening::Plan(plan) => {
            judge.offer(Ok(plan.clone()));
            return Ok(Answer::Plan(plan));
        }
        Opening::StepLimit => return Ok(Answer::StepLimit),
        Opening::Ground(Err(GroundError::Unsolvable(goal, survey))) => {
            let (folder, control) = (settings.proof_dir.as_deref(), monitor.control());
            return match explain::of_lost_goal(task.subject(), &goal, &survey, folder, control) {
                Err(SearchError::Stopped(reason)) => Ok(Answer::Stopped(reason)),
                found => found.map(unsolvable),
            };
        }
        Opening::Ground(Err(GroundError::Stop(reason))) => {
            return Ok(fallback()?.map_or(Answer::Stopped(reason), Answer::Plan));
        }
        Opening::Ground(Err(error)) => {
            return Ok(fallback()?.map_or(Answer::TooLarge(error.to_string()), Answer::Plan));
        }
    };
    monitor.grounded(ground.atom_count(), ground.action_count(), Grounding::Whole);
    monitor.searching(&ground);
    let mut monitor = monitor.clone();
    if settings.anytime {
        let (judge, control) = (judge.clone(), monitor.control().clone());
        let (task, ground) = (task.clone(), ground.clone());
        monitor.on_improved = Some(Arc::new(move |steps| {
            if !judge.offer(plan_of(task.names(&ground), steps)) {
                control.stop(Stop::Cancelled);
            }
        }));
    }

    let names = task.names(&ground);
    let verdict = search::search(names, settings, &monitor);
    if let Ok(Verdict::Plan(steps)) = &verdict {
        monitor.phase(Phase::Cleanup);
        let pass_on = |steps: &Steps| {
            if !judge.pass_on(plan_of(names, steps)) {
                monitor.control().stop(Stop::Cancelled);
            }
        };
        early.lock().unwrap_or_else(PoisonError::into_inner).take();
        if judge.offer(plan_of(names, steps))
            && search::more_plans(names, settings, &monitor, steps, &pass_on)
        {
            monitor.found_all_plans();
        }
    }
    match (verdict, fallback()?) {
        (Err(SearchError::Stopped(reason)), None) => Ok(Answer::Stopped(reason)),
        (Ok(Verdict::Unsolvable(reason)), None) => {
            Ok(unsolvable(explain::of_refutation(task.subject(), names.task, &reason)))
        }
        (Ok(_), None) => Ok(Answer::StepLimit),
        (Ok(_) | Err(SearchError::Stopped(_)), Some(plan)) => Ok(Answer::Plan(plan)),
        (Err(error), _) => Err(error),
    }
}

struct Judge {
    objective: Objective,
    on_plan: Option<Listener<Plan>>,
    /// One invalid plan spoils the run for good.
    best: Mutex<Result<Option<Plan>, SearchError>>,
}

impl Judge {
    /// Returns whether all plans so far were valid.
    fn offer(&self, offered: Result<Plan, SearchError>) -> bool {
        let mut best = self.best();
        match (offered, &*best) {
            (_, Err(_)) => {}
            (Ok(plan), Ok(Some(known))) if self.value(&plan) >= self.value(known) => {}
            (offered, Ok(_)) => {
                // Under the lock, so that the listener sees the values fall.
                if let (Ok(plan), Some(listener)) = (&offered, &self.on_plan) {
                    listener(plan);
                }
                *best = offered.map(Some);
            }
        }
        best.is_ok()
    }

    /// For a plan that is wanted beside the best. Returns whether it is valid.
    fn pass_on(&self, plan: Result<Plan, SearchError>) -> bool {
        match plan {
            Ok(plan) => self.on_plan.iter().for_each(|listener| listener(&plan)),
            Err(error) => *self.best() = Err(error),
        }
        self.best().is_ok()
    }

    /// By the validator's costs, which are not rounded.
    fn value(&self, plan: &Plan) -> f64 {
        match self.objective {
            Objective::Steps => plan.steps().len() as f64,
            Objective::Actions => plan.actions().count() as f64,
            Objective::Cost => plan.cost().value,
        }
    }

    fn best(&self) -> MutexGuard<'_, Result<Option<Plan>, SearchError>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
