//! Which goals to reach before which: a goal waits for another if every way of reaching that other
//! one would undo it. The order is acyclic; goals that would undo each other do not wait.
//!
//! These are the reasonable orders of Koehler and Hoffmann. They only guide a search, so a wrong
//! one costs time and never a plan.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Invariants;
use crate::analysis::Relaxation;
use crate::ids::{IdVec, Lists, typed_id};
use crate::task::{ActionId, Literal, Query, State, Task};

typed_id!(
    /// A literal of the goal. Each comes after those it waits for.
    GoalId
);

pub struct GoalOrder {
    pub literals: IdVec<GoalId, Literal>,
    pub(super) waits_for: Lists<GoalId, GoalId>,
}

/// Where the goals stand in a state.
pub struct Agenda {
    /// The goals that hold and wait for nothing.
    pub settled: Vec<Literal>,
    /// The goals that do not hold and wait for nothing.
    pub ready: Vec<GoalId>,
}

impl GoalOrder {
    pub fn new(query: Query<'_>, relaxation: &Relaxation, invariants: &Invariants) -> Self {
        let task = query.task;
        let mut viable = IdVec::filled(false, task.action_count());
        invariants.actions.iter().for_each(|&action| viable[action] = true);
        let mut graph = DiGraph::<Literal, ()>::default();
        for &goal in query.goal {
            graph.add_node(goal);
        }
        for first in graph.node_indices() {
            let givers = relaxation
                .givers(graph[first].into())
                .iter()
                .map(|&operator| relaxation.action(operator));
            let mut undone: Option<Vec<NodeIndex>> = None;
            for giver in givers.filter(|giver| giver.is_none_or(|action| viable[action])) {
                let undone = undone.get_or_insert_with(|| match giver {
                    Some(action) => casualties(query, invariants, action),
                    None => Vec::new(),
                });
                undone.retain(|&other| {
                    giver.is_some_and(|action| undoes(task, invariants, action, graph[other]))
                });
                if undone.is_empty() {
                    break;
                }
            }
            for later in undone.into_iter().flatten() {
                graph.add_edge(later, first, ());
            }
        }

        let mut order = Self { literals: IdVec::default(), waits_for: Lists::default() };
        let mut ids = vec![None; graph.node_count()];
        for component in kosaraju_scc(&graph) {
            for &node in &component {
                order
                    .waits_for
                    .push(graph.neighbors(node).filter_map(|earlier| ids[earlier.index()]));
            }
            component
                .iter()
                .for_each(|&node| ids[node.index()] = Some(order.literals.push(graph[node])));
        }
        order
    }

    pub fn agenda(&self, state: &State) -> Agenda {
        let mut is_settled = IdVec::filled(false, self.literals.len());
        let mut agenda = Agenda { settled: Vec::new(), ready: Vec::new() };
        for (goal, &literal) in self.literals.enumerate() {
            if self.waits_for[goal].iter().all(|&earlier| is_settled[earlier]) {
                is_settled[goal] = state.holds(literal);
                if is_settled[goal] {
                    agenda.settled.push(literal)
                } else {
                    agenda.ready.push(goal)
                }
            }
        }
        agenda
    }
}

/// The positions of the goals that may be false after `action`, for all that is known.
fn casualties(query: Query<'_>, invariants: &Invariants, action: ActionId) -> Vec<NodeIndex> {
    let task = query.task;
    let touched = task.preconditions[action].iter().chain(&task.effects[action]);
    let excluded = touched.flat_map(|&literal| invariants.mutexes(literal).chain([!literal]));
    let mut goals: Vec<_> = excluded
        .filter_map(|literal| query.goal.binary_search(&literal).ok())
        .map(NodeIndex::new)
        .collect();
    goals.sort_unstable();
    goals.dedup();
    goals
}

fn undoes(task: &Task, invariants: &Invariants, action: ActionId, goal: Literal) -> bool {
    let mut touched = task.preconditions[action].iter().chain(&task.effects[action]);
    touched.any(|&literal| invariants.are_mutex(literal, goal))
        && task.possible_effects(action).all(|effect| effect != goal)
}
