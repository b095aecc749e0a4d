//! Chooses a few actions to ground, by a search over the states of the lifted task. This is best-first
//! width search, as Corrêa and Seipp use it: a state comes first if it has an atom, or else a pair of
//! atoms, that no state with as many open goals has had, and then if it has few open goals.
//!
//! It is an analysis. Its result is only a set of actions, among which a solver then looks for a plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::normal::Formula;
use super::successors::{FluentId, Successor, Successors, mixed};
use super::{GroundError, Meter};
use crate::ids::{Id, IdVec, Lists, typed_id};
use crate::pddl::{Domain, ObjectId, Problem, SchemaId};

/// The pairs of a state that has more atoms cost too much to note.
const MAX_ATOMS_FOR_PAIRS: usize = 1000;

pub type Call = (SchemaId, Vec<ObjectId>);

typed_id!(NodeId);

#[derive(Clone, Copy, Default)]
struct Node {
    parent: NodeId,
    schema: SchemaId,
    open_goals: u32,
    depth: u32,
    /// The sum of its atoms' hashes.
    hash: u64,
    /// How many of its changes are adds, which come first.
    add_count: usize,
}

/// What the states with one number of open goals have had.
#[derive(Default)]
struct Class {
    atoms: FixedBitSet,
    /// For each atom, those that held when it was added.
    partners: FxHashMap<FluentId, FixedBitSet>,
}

#[derive(Default)]
struct Search {
    /// Whether each goal atom is to be true.
    goals: FxHashMap<FluentId, bool>,
    nodes: IdVec<NodeId, Node>,
    arguments: Lists<NodeId, ObjectId>,
    changes: Lists<NodeId, FluentId>,
    /// Only of the nodes that have been expanded.
    states: FxHashMap<NodeId, Vec<FluentId>>,
    seen: FxHashSet<u64>,
    classes: FxHashMap<u32, Class>,
    /// By novelty, open goals and depth.
    open: BinaryHeap<Reverse<(u8, u32, u32, NodeId)>>,
    /// In bytes, about.
    size: usize,
}

/// The actions along a path to the goal. `None` if it finds none, or the goal is no conjunction of
/// ground literals, or there are derived predicates. The meter's size counts eight words as one.
pub fn trail(
    domain: &Domain,
    problem: &Problem,
    meter: &Meter<'_>,
) -> Result<Option<Vec<Call>>, GroundError> {
    let Some(mut successors) = Successors::new(domain, problem, meter) else { return Ok(None) };
    let mut search = Search::default();
    for part in Formula::of(&problem.goal).into_parts(true, &mut Vec::new()) {
        let Formula::Atom { atom, positive } = part else { return Ok(None) };
        let Some(objects) = atom.terms.iter().map(|it| it.object()).collect() else {
            return Ok(None);
        };
        if !successors.is_static(atom.predicate) {
            search.goals.insert(successors.fluent(atom.predicate, objects), positive);
        }
    }
    let wanted = search.goals.values().filter(|&&it| it).count() as u32;
    let first = Successor { adds: successors.start.clone(), ..Successor::default() };
    search.add(NodeId::default(), Node { open_goals: wanted, ..Node::default() }, &[], &first);
    while let Some(Reverse((.., id))) = search.open.pop() {
        let (node, state) = (search.nodes[id], search.state(id));
        if node.open_goals == 0 {
            return Ok(Some(search.calls(id)));
        }
        successors.visit(&state, |next| meter.spend(search.add(id, node, &state, next)))?;
        search.size += 4 * state.len();
        search.states.insert(id, state);
        meter.size.set(search.size / 64);
        GroundError::check_instances(meter.size.get(), meter.most, &domain.name)?;
    }
    Ok(None)
}

impl Search {
    /// Returns the work.
    fn add(&mut self, parent: NodeId, before: Node, state: &[FluentId], next: &Successor) -> u64 {
        let Successor { schema, arguments, adds, deletes } = next;
        let sum = |atoms: &[FluentId]| atoms.iter().map(mixed).fold(0, u64::wrapping_add);
        let hash = before.hash.wrapping_add(sum(adds)).wrapping_sub(sum(deletes));
        if !self.seen.insert(hash) {
            return 5;
        }
        let count = |is_met: bool| {
            let signed =
                adds.iter().map(|it| (it, true)).chain(deletes.iter().map(|it| (it, false)));
            signed.filter(|&(it, holds)| self.goals.get(it) == Some(&(holds == is_met))).count()
                as u32
        };
        let (open_goals, depth) =
            (before.open_goals + count(false) - count(true), before.depth + 1);
        let after: Vec<_> =
            state.iter().filter(|it| !deletes.contains(it)).chain(adds).copied().collect();
        // Within a class, only what has just been added can be new.
        let fresh = if open_goals == before.open_goals { adds } else { &after };
        let novelty = self.novelty(open_goals, fresh, adds, &after);
        let id = self.nodes.push(Node {
            parent,
            schema: *schema,
            open_goals,
            depth,
            hash,
            add_count: adds.len(),
        });
        self.arguments.push(arguments.iter().copied());
        self.changes.push(adds.iter().chain(deletes).copied());
        self.open.push(Reverse((if open_goals == 0 { 0 } else { novelty }, open_goals, depth, id)));
        self.size += 80 + 4 * (arguments.len() + adds.len() + deletes.len());
        (20 + after.len() * (2 + adds.len().min(MAX_ATOMS_FOR_PAIRS)) / 8) as u64
    }

    fn novelty(
        &mut self,
        class: u32,
        fresh: &[FluentId],
        adds: &[FluentId],
        state: &[FluentId],
    ) -> u8 {
        let Class { atoms, partners } = self.classes.entry(class).or_default();
        let width = state.iter().max().map_or(0, |it| it.index() + 1);
        let mut note = |known: &mut FixedBitSet, atoms: &[FluentId]| {
            self.size += width.saturating_sub(known.len()) / 8;
            known.grow(width);
            atoms.iter().fold(false, |is_new, atom| !known.put(atom.index()) | is_new)
        };
        let has_new_atom = note(atoms, fresh);
        let adds = adds.iter().filter(|_| state.len() <= MAX_ATOMS_FOR_PAIRS);
        let has_new_pair =
            adds.fold(false, |is_new, &it| note(partners.entry(it).or_default(), state) | is_new);
        if has_new_atom { 1 } else { 3 - u8::from(has_new_pair) }
    }

    fn state(&self, id: NodeId) -> Vec<FluentId> {
        let Node { parent, add_count, .. } = self.nodes[id];
        let (adds, deletes) = self.changes[id].split_at(add_count);
        let before = self.states.get(&parent).into_iter().flatten();
        let mut state: Vec<_> =
            before.filter(|it| !deletes.contains(it)).chain(adds).copied().collect();
        state.sort_unstable();
        state
    }

    fn calls(&self, end: NodeId) -> Vec<Call> {
        let path = std::iter::successors(Some(end), |&id| Some(self.nodes[id].parent));
        let path = path.take_while(|&id| id != NodeId::default());
        let mut calls: Vec<_> =
            path.map(|id| (self.nodes[id].schema, self.arguments[id].to_vec())).collect();
        calls.reverse();
        calls
    }
}
