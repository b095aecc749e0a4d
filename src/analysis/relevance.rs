//! What can lead to a goal within a horizon. Dropping every other action from a plan leaves a
//! plan, and whatever is relevant at a level stays so under any longer horizon.

use std::collections::VecDeque;

use super::{NEVER, Parts, PlanningGraph};
use crate::ids::IdVec;
use crate::task::{ActionId, Literal, Query, Task};

/// For each literal and action, the level just after the last one at which it is relevant.
#[derive(Clone)]
pub struct Relevance {
    pub literal_ends: IdVec<Literal, u32>,
    pub action_ends: IdVec<ActionId, u32>,
}

impl Relevance {
    pub fn nothing(task: &Task) -> Self {
        Self {
            literal_ends: IdVec::filled(0, 2 * task.atom_count()),
            action_ends: IdVec::filled(0, task.action_count()),
        }
    }

    /// An end above 0 here marks what is relevant under some horizon.
    pub fn unbounded(query: Query<'_>, parts: &Parts, graph: &PlanningGraph) -> Self {
        Self::within(query, parts, graph, NEVER / 2)
    }

    /// Everything that is ever relevant, for a single step.
    pub fn for_one_step(mut self) -> Self {
        self.literal_ends.iter_mut().for_each(|end| *end = (*end).min(2));
        self.action_ends.iter_mut().for_each(|end| *end = (*end).min(1));
        self
    }

    pub fn within(query: Query<'_>, parts: &Parts, graph: &PlanningGraph, horizon: u32) -> Self {
        let task = query.task;
        let mut this = Self::nothing(task);
        // Breadth first, so that the first visit is the latest level.
        let mut open: VecDeque<_> = query.goal.iter().map(|&goal| (goal, horizon + 1)).collect();
        while let Some((literal, end)) = open.pop_front() {
            if this.literal_ends[literal] > 0 {
                continue;
            }
            this.literal_ends[literal] = end;
            if task.is_derived(literal.atom()) {
                task.ingredients(literal).for_each(|read| open.push_front((read, end)));
            }
            let present = |&&part: &&_| graph.part_levels[part] < end - 1;
            for &achiever in parts.achievers[literal].iter().filter(present) {
                let action = parts.owners[achiever];
                if this.action_ends[action] == 0 {
                    this.action_ends[action] = end - 1;
                    let pieces = parts.of_action[action].iter().filter(present);
                    let needs = pieces.flat_map(|&part| &parts.needs[part]);
                    let unseen = needs.filter(|&&need| this.literal_ends[need] == 0);
                    open.extend(unseen.map(|&need| (need, end - 1)));
                }
            }
        }
        this
    }
}
