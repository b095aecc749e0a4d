//! Recognises stocks such as fuel: groups of mutex atoms that actions only ever move through in
//! one direction. The idea is from the planner Aidos (Seipp and others). How much is left of them
//! only orders a search, so it may err in either direction.

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Invariants;
use crate::ids::{Id, IdVec, id_range, ones};
use crate::task::{AtomId, Literal, Query};

/// A stock lasts for at least so many actions.
const MIN_LEVEL: u32 = 8;

pub struct Stocks {
    /// For each atom of a stock, the most actions that can still draw on it.
    levels: IdVec<AtomId, u32>,
    /// Those atoms, as the words of a state.
    atoms: Vec<usize>,
}

impl Stocks {
    /// `None` if the task has none.
    pub fn find(Query { task, start, .. }: Query<'_>, invariants: &Invariants) -> Option<Self> {
        let (mut changes, mut differences) = (FxHashSet::default(), FxHashMap::default());
        for &action in &invariants.actions {
            let (needs, effects) = (&task.preconditions[action], &task.effects[action]);
            for &old in needs.iter().filter(|&&it| it.is_positive() && effects.contains(&!it)) {
                let new =
                    effects.iter().filter(|&&it| it.is_positive() && invariants.are_mutex(old, it));
                // Atoms of different groups can be mutex too, but differ in most other mutexes.
                let mut difference = |new| {
                    let own = |a, b| {
                        invariants.mutexes(a).filter(|&it| !invariants.are_mutex(it, b)).count()
                    };
                    *differences.entry((old, new)).or_insert_with(|| own(old, new) + own(new, old))
                };
                let best =
                    new.copied().reduce(|a, b| if difference(b) < difference(a) { b } else { a });
                changes.extend(best.map(|new| (old.atom().index(), new.atom().index())));
            }
        }
        let mut groups = UnionFind::new(task.atom_count());
        changes.iter().for_each(|&(old, new)| _ = groups.union(old, new));
        let mut changes: Vec<_> = changes.into_iter().map(|it| (groups.find(it.0), it)).collect();
        changes.sort_unstable();

        let mut levels = IdVec::filled(0, task.atom_count());
        for group in changes.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() >= MIN_LEVEL as usize)
        {
            let mut atoms: Vec<_> = group.iter().flat_map(|&(_, (old, new))| [old, new]).collect();
            atoms.sort_unstable();
            atoms.dedup();
            let node = |atom| NodeIndex::new(atoms.partition_point(|&it| it < atom));
            let graph = DiGraph::<(), ()>::from_edges(
                group.iter().map(|&(_, it)| (node(it.0), node(it.1))),
            );
            let Ok(order) = toposort(&graph, None) else { continue };
            let atom = |node: NodeIndex| AtomId::new(atoms[node.index()]);
            for &node in order.iter().rev() {
                levels[atom(node)] =
                    graph.neighbors(node).map(|it| 1 + levels[atom(it)]).max().unwrap_or(0);
            }
            let held =
                order.iter().map(|&it| atom(it)).filter(|&it| start.holds(Literal::of(it, true)));
            if !matches!(held.collect::<Vec<_>>()[..], [only] if levels[only] >= MIN_LEVEL) {
                order.iter().for_each(|&node| levels[atom(node)] = 0);
            }
        }
        let mut atoms = fixedbitset::FixedBitSet::with_capacity(task.atom_count());
        atoms.extend(
            id_range(levels.len()).filter(|&atom: &AtomId| levels[atom] > 0).map(Id::index),
        );
        (!atoms.is_clear()).then(|| Self { levels, atoms: atoms.as_slice().to_vec() })
    }

    /// What is left of all stocks in the state with these words. It is positive at the start.
    pub fn left(&self, state: &[usize]) -> u64 {
        let words = state.iter().zip(&self.atoms).enumerate();
        let held = words.flat_map(|(at, (word, stocks))| ones(at, word & stocks));
        held.map(|atom| u64::from(self.levels[AtomId::new(atom)])).sum()
    }
}
