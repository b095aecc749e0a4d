//! Solves ever larger parts of a task, in mode fast. A part has the objects near the goal, and the
//! actions among them that a relaxed plan needs. After each failure it gets more of both, and more work.
//! Only a part that has turned out to be the whole task can show that there is no plan.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use super::opening::{Opening, Race};
use super::{plan_of, search_for};
use crate::control::Stop;
use crate::ground::{GroundError, Grounder, Meter, Nearby, Part};
use crate::portfolio::{Grounding, Monitor, SearchError, Verdict, WorkBudget};
use crate::task::Names;

/// What the first part gets: objects of each sort, actions at least and at most, and work for its search.
const OBJECTS: usize = 2;
const ACTIONS: [usize; 2] = [200, 30_000];
const WORK: u64 = 8_000_000;
const WORK_PER_LITERAL: u64 = 100;
const ANALYSIS_WORK_PER_LITERAL: u64 = 10;
const MAX_ROUNDS: u32 = 30;

pub fn solve(race: Race<'_>, budget: &mut WorkBudget) -> Result<(), SearchError> {
    let Race { domain, problem, monitor, .. } = race;
    let control = budget.control.clone();
    budget.spend(10 * problem.init.len() as u64)?;
    let (nearby, budget) = (&Nearby::new(domain, problem), Mutex::new(budget));
    let spend = |work| budget.lock().unwrap_or_else(PoisonError::into_inner).spend(work);
    let pay = |work, size: usize| {
        spend(work)?;
        if race.memory().can_spare(200 * size as u64) { Ok(()) } else { Err(GroundError::NoRoom) }
    };
    // The second counts only the failures of a search, which more objects alone may not mend.
    let (mut count, mut failures) = (OBJECTS, 0);
    for round in 0..MAX_ROUNDS {
        let (objects, growth) = (nearby.objects(count), 1.5f64.powi(failures));
        let part = Part {
            nearby,
            objects,
            least: ACTIONS[0] << (2 * failures),
            growth,
            is_cut: Cell::new(true),
        };
        let meter = Meter::new(&control).paid_by(&pay).within(ACTIONS[1] << round);
        let ground =
            Grounder { part: Some(&part), ..race.grounder(&meter) }.ground(domain, problem);
        spend(20 * problem.init.len() as u64)?;
        match ground {
            Err(GroundError::Stop(reason)) => Err(reason)?,
            Err(GroundError::NoRoom) => break,
            // The same objects get more room.
            Err(GroundError::TooLarge { .. }) => continue,
            whole if part.is_whole() => {
                race.finish(Ok(Opening::Ground(whole.map(Box::new))));
                break;
            }
            Err(GroundError::Unsolvable(..)) => failures += i32::from(part.is_cut.get()),
            Ok(task) => {
                monitor.grounded(task.atom_count(), task.action_count(), Grounding::Part);
                let work = (WORK << failures) + WORK_PER_LITERAL * task.literal_count() as u64;
                let (names, own) =
                    (Names { domain, problem, task: &task }, Monitor::new(control.child()));
                spend(ANALYSIS_WORK_PER_LITERAL * task.literal_count() as u64)?;
                // A stop reaches the search through its own control.
                let (sponsor, settings) = (&|work| _ = spend(work), race.settings.for_part(work));
                let verdict = search_for(sponsor, names, &settings, &own);
                monitor.add_effort(own.stats().effort);
                monitor.add_stages(own.stats().stages);
                match verdict {
                    Ok(Verdict::Plan(steps)) => {
                        race.offer(plan_of(names, &steps)?);
                        break;
                    }
                    Ok(_) | Err(SearchError::Stopped(Stop::Time | Stop::Memory)) => failures += 1,
                    Err(error) => return Err(error),
                }
            }
        }
        count = count.saturating_mul(2);
        failures = failures.min(12);
    }
    Ok(())
}
