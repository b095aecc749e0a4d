//! Literals that every plan for a goal must make true on its way, found by passing labels through
//! the delete relaxation. Only the literals of one relaxed plan can be such, so a label is a word.
//!
//! This is Zhu and Givan's method. Every real plan is a relaxed one, so it may miss a landmark but
//! never claims a false one.

use std::collections::VecDeque;

use super::Distances;
use crate::analysis::{NodeId, Relaxation};
use crate::control::{Control, Stop};
use crate::ids::{IdVec, id_range};
use crate::task::Literal;

type Label = u128;

/// One bit of a label stays free, so that no reached node has all of them.
const PER_PASS: usize = Label::BITS as usize - 1;
/// In edges of the relaxation, over all passes.
const MAX_WORK: usize = 20_000_000;

/// The landmarks of `goals` that do not hold yet, nearest first and without the goals. Of a
/// very long relaxed plan, only the literals nearest to the state are tested.
pub fn landmarks(
    relaxation: &Relaxation,
    distances: &Distances,
    goals: &[Literal],
) -> Vec<Literal> {
    let mut candidates = candidates(relaxation, distances, goals);
    candidates.truncate(PER_PASS);
    confirmed(relaxation, distances, goals, candidates)
}

/// The same from several passes, which test nearly any relaxed plan in full.
pub fn all_landmarks(
    relaxation: &Relaxation,
    distances: &Distances,
    goals: &[Literal],
    control: &Control,
) -> Result<Vec<Literal>, Stop> {
    let mut found = Vec::new();
    let passes = (MAX_WORK / (1 + relaxation.size())).max(1);
    for chunk in candidates(relaxation, distances, goals).chunks(PER_PASS).take(passes) {
        control.check()?;
        found.extend(confirmed(relaxation, distances, goals, chunk.to_vec()));
    }
    Ok(found)
}

/// The literals of a relaxed plan, nearest first.
fn candidates(relaxation: &Relaxation, distances: &Distances, goals: &[Literal]) -> Vec<Literal> {
    let plan = distances.relaxed_plan(relaxation, goals);
    let literals = plan.into_iter().filter_map(|node| relaxation.literal(node));
    let mut candidates: Vec<_> = literals.filter(|literal| !goals.contains(literal)).collect();
    candidates.sort_by_key(|&literal| distances.to(literal));
    candidates
}

fn confirmed(
    relaxation: &Relaxation,
    distances: &Distances,
    goals: &[Literal],
    mut candidates: Vec<Literal>,
) -> Vec<Literal> {
    let mut own: IdVec<NodeId, Label> = IdVec::filled(0, relaxation.node_count());
    candidates.iter().enumerate().for_each(|(bit, &literal)| own[literal.into()] = 1 << bit);

    // A label only shrinks, from "everything" for a node not reached yet.
    let mut labels = IdVec::filled(Label::MAX, relaxation.node_count());
    let mut queued = IdVec::filled(false, relaxation.node_count());
    let mut queue: VecDeque<NodeId> =
        id_range(labels.len()).filter(|&node: &NodeId| distances.to(node) == 0).collect();
    queue.iter().for_each(|&node| labels[node] = 0);
    let mut operators = relaxation.unconditional.as_slice();
    loop {
        for &operator in operators {
            let label =
                relaxation.needs[operator].iter().fold(0, |label, &need| label | labels[need]);
            for &node in relaxation.gives[operator].iter().filter(|_| label != Label::MAX) {
                let shrunk = labels[node] & (label | own[node]);
                if std::mem::replace(&mut labels[node], shrunk) != shrunk
                    && !std::mem::replace(&mut queued[node], true)
                {
                    queue.push_back(node);
                }
            }
        }
        let Some(node) = queue.pop_front() else { break };
        queued[node] = false;
        operators = &relaxation.users[node];
    }
    let needed = goals.iter().fold(0, |label, &goal| label | labels[goal.into()]);
    candidates.retain(|&literal| needed & own[literal.into()] != 0);
    candidates
}
