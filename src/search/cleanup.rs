//! Removes the actions that a plan does not need, dearest first. Dropping an action also drops
//! those that no longer apply, so a detour goes as a whole. What remains keeps its steps.

use super::Steps;
use crate::control::Control;
use crate::encode::linear::Sharing;
use crate::graph::are_independent;
use crate::ground::{ActionId, Literal, State, Task};

/// A few tenths of a second; only plans of many thousands of actions need more.
const BUDGET: usize = 30_000_000;

/// What a plan must do.
#[derive(Clone, Copy)]
pub struct Purpose<'a> {
    pub task: &'a Task,
    pub start: &'a State,
    pub goal: &'a [Literal],
    pub sharing: Sharing,
}

/// For a whole plan whose steps must stay valid in any order.
pub fn remove_needless(task: &Task, steps: Steps, control: &Control) -> Steps {
    let start = State::initial(task);
    trim(
        Purpose { task, start: &start, goal: &task.goal, sharing: Sharing::AnyOrder },
        steps,
        control,
    )
}

/// A stop ends the clean-up early, with a plan that is still valid.
pub fn trim(purpose: Purpose, steps: Steps, control: &Control) -> Steps {
    let task = purpose.task;
    let mut plan = Trial { purpose, steps, starts: vec![purpose.start.clone()], work: 0 };
    plan.replay(0);
    let mut removed_any = true;
    while std::mem::take(&mut removed_any) {
        let placed = plan
            .steps
            .iter()
            .enumerate()
            .flat_map(|(time, step)| step.iter().map(move |&action| (time, action)));
        let mut suspects: Vec<_> = placed.collect();
        suspects.sort_by(|a, b| task.costs[b.1].total_cmp(&task.costs[a.1]));
        for (time, action) in suspects {
            if plan.work > BUDGET || control.check().is_err() {
                break;
            }
            removed_any |= plan.steps[time].contains(&action) && plan.try_without(time, action);
        }
    }
    plan.steps.retain(|step| !step.is_empty());
    plan.steps
}

struct Trial<'a> {
    purpose: Purpose<'a>,
    steps: Steps,
    /// The state before each step, and after the last.
    starts: Vec<State>,
    work: usize,
}

impl Trial<'_> {
    fn replay(&mut self, from: usize) {
        self.starts.truncate(from + 1);
        let mut state = self.starts[from].clone();
        for step in &self.steps[from..] {
            step.iter().for_each(|&action| state.apply(self.purpose.task, action));
            self.starts.push(state.clone());
        }
    }

    fn try_without(&mut self, first: usize, suspect: ActionId) -> bool {
        let Purpose { task, goal, sharing, .. } = self.purpose;
        let mut state = self.starts[first].clone();
        let (mut dropped, mut running) = (Vec::new(), Vec::new());
        for (time, step) in self.steps.iter().enumerate().skip(first) {
            let before = (sharing == Sharing::AnyOrder).then(|| state.clone());
            running.clear();
            for (position, &action) in step.iter().enumerate() {
                let applies =
                    before.as_ref().unwrap_or(&state).holds_all(&task.preconditions[action]);
                if applies && (time, action) != (first, suspect) {
                    state.apply(task, action);
                    running.push(action);
                    self.work +=
                        4 + task.bodies.item_count() / 4 + task.conditional_effects[action].len();
                } else {
                    dropped.push((time, position));
                }
            }
            self.work += 1 + step.len();
            // In another state other effects may fire, and bring actions to clash that did not.
            let is_new_ground =
                !task.is_strips() && before.is_some_and(|before| before != self.starts[time]);
            if is_new_ground && !are_independent(task, &running) {
                return false;
            }
        }
        if !state.holds_all(goal) {
            return false;
        }
        for (time, position) in dropped.into_iter().rev() {
            self.steps[time].remove(position);
        }
        self.replay(first);
        true
    }
}
