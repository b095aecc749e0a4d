//! An order of actions in which as few as possible spoil a later one's precondition.
//!
//! The disabling graph has a node per literal between those who need it and those who falsify it,
//! so it is linear in size. Two actions that both need and falsify a literal can never share a
//! step, so no path joins them, which removes most cycles. The graph is due to Rintanen,
//! Heljanko and Niemelä. Any order is sound; a poor one only costs steps.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::ids::IdVec;
use crate::task::{ActionId, Literal, Task};

/// Which actions may share a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Those that can run in any order.
    AnyOrder,
    /// Those that can run in the one order that the disabling graph suggests.
    FixedOrder,
}

/// The positions in `actions`, ordered so that only edges on cycles run backward.
pub fn disabling_order(task: &Task, actions: &[ActionId]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::with_capacity(actions.len(), 4 * actions.len());
    for _ in actions {
        graph.add_node(());
    }
    // Per literal: the way from those who leave it true, and the way from those who use it up.
    let mut hubs: IdVec<Literal, Option<[NodeIndex; 2]>> =
        IdVec::filled(None, 2 * task.atom_count());
    for (position, &action) in actions.iter().enumerate() {
        for literal in
            task.preconditions[action].iter().copied().chain(task.effect_conditions(action))
        {
            let hub =
                *hubs[literal].get_or_insert_with(|| [graph.add_node(()), graph.add_node(())]);
            let uses_up = task.effects[action].contains(&!literal);
            graph.add_edge(NodeIndex::new(position), hub[usize::from(uses_up)], ());
        }
    }
    for (position, &action) in actions.iter().enumerate() {
        for spoiled in task.possible_effects(action).map(|effect| !effect) {
            let reached = if task.preconditions[action].contains(&spoiled) { 1 } else { 2 };
            for &hub in hubs[spoiled].iter().flat_map(|hubs| &hubs[..reached]) {
                graph.add_edge(hub, NodeIndex::new(position), ());
            }
        }
    }
    let mut order = Vec::with_capacity(actions.len());
    let mut search = DfsPostOrder::empty(&graph);
    for start in (0..actions.len()).rev() {
        search.move_to(NodeIndex::new(start));
        let finished = std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index);
        order.extend(finished.filter(|&position| position < actions.len()));
    }
    order.reverse();
    order
}

/// Whether, in every state, no action here can change what another one needs or does.
pub fn are_independent(task: &Task, actions: &[ActionId]) -> bool {
    actions.len() < 2
        || actions.iter().all(|&action| {
            let mut protected = task.usage(&[action], &[]).read;
            task.possible_effects(action).for_each(|effect| protected[effect] = true);
            let others = actions.iter().filter(|&&other| other != action);
            others.flat_map(|&other| task.possible_effects(other)).all(|effect| !protected[!effect])
        })
}
