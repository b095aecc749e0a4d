//! Removes the actions that a plan does not need, dearest first. Dropping an action also drops
//! those that no longer apply, so a detour goes as a whole. What remains keeps its steps. This is
//! the action elimination of Nakhost and Müller; each drop is checked by running the rest.

use crate::analysis::{Sharing, are_independent};
use crate::control::Control;
use crate::task::{ActionId, Query, State, Steps};

/// A few tenths of a second; only plans of many thousands of actions need more.
const BUDGET: usize = 30_000_000;

/// A stop ends the clean-up early, with a plan that is still valid.
pub fn trim(query: Query, sharing: Sharing, steps: Steps, control: &Control) -> Steps {
    let mut plan = Trial { query, sharing, steps, starts: vec![query.start.clone()], work: 0 };
    plan.replay(0);
    let mut removed_any = true;
    while std::mem::take(&mut removed_any) {
        let placed = plan
            .steps
            .iter()
            .enumerate()
            .flat_map(|(time, step)| step.iter().map(move |&action| (time, action)));
        let mut suspects: Vec<_> = placed.collect();
        suspects.sort_by_key(|&(_, action)| std::cmp::Reverse(query.task.costs.action(action)));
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
    query: Query<'a>,
    sharing: Sharing,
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
            step.iter().for_each(|&action| state.apply(self.query.task, action));
            self.starts.push(state.clone());
        }
    }

    fn try_without(&mut self, first: usize, suspect: ActionId) -> bool {
        let (Query { task, goal, .. }, sharing) = (self.query, self.sharing);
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
        let before = (!self.query.reductions().trimming).then(|| self.steps.clone());
        for (time, position) in dropped.into_iter().rev() {
            self.steps[time].remove(position);
        }
        if let Some(before) =
            before.filter(|it| self.query.value(it) < self.query.value(&self.steps))
        {
            self.steps = before;
            return false;
        }
        self.replay(first);
        true
    }
}
