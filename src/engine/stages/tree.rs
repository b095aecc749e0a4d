//! The states in which stages have ended, each once, with the stage that first led there.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::ids::{Id, IdVec, Lists, typed_id};
use crate::portfolio::{Monitor, StagePath};
use crate::task::{ActionId, State};

typed_id!(
    /// A node comes after its parent. The first is the start.
    NodeId
);

pub struct Tree {
    /// The words of all states, end to end.
    states: Vec<usize>,
    width: usize,
    parents: IdVec<NodeId, NodeId>,
    stages: Lists<NodeId, ActionId>,
    /// With half of each state's hash, which spares growing the table a pass over the states.
    table: HashTable<(NodeId, u32)>,
    /// Is told of the stages of a plan.
    monitor: Option<Monitor>,
    has_been_cut: bool,
}

fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Tree {
    pub fn new(start: &State, monitor: Option<Monitor>) -> Self {
        let (states, parents, stages, table, has_been_cut) = Default::default();
        let mut tree = Self {
            states,
            width: start.words().len(),
            parents,
            stages,
            table,
            monitor,
            has_been_cut,
        };
        tree.insert(Self::root(), &[], start);
        tree
    }

    pub fn root() -> NodeId {
        NodeId::new(0)
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// The node for `state`, which `stage` reaches from `parent`, and whether it is new.
    pub fn insert(&mut self, parent: NodeId, stage: &[ActionId], state: &State) -> (NodeId, bool) {
        let Self { states, width, parents, stages, table, .. } = self;
        let hash = (FxBuildHasher.hash_one(state.words()) >> 16) as u32;
        let is_same = |&(node, other): &(NodeId, u32)| {
            other == hash && states[node.index() * *width..][..*width] == *state.words()
        };
        match table.entry(widened(hash), is_same, |entry| widened(entry.1)) {
            Entry::Occupied(known) => (known.get().0, false),
            Entry::Vacant(place) => {
                states.extend_from_slice(state.words());
                stages.push(stage.iter().copied());
                (place.insert((parents.push(parent), hash)).get().0, true)
            }
        }
    }

    pub fn words(&self, node: NodeId) -> &[usize] {
        &self.states[node.index() * self.width..][..self.width]
    }

    pub fn parent(&self, node: NodeId) -> NodeId {
        self.parents[node]
    }

    pub fn stage(&self, node: NodeId) -> &[ActionId] {
        &self.stages[node]
    }

    /// The stages from the start to `node`.
    pub fn path(&self, node: NodeId) -> impl Iterator<Item = &[ActionId]> {
        let up = |&node: &NodeId| (node != Self::root()).then(|| self.parents[node]);
        let path: Vec<_> = std::iter::successors(Some(node), up).collect();
        // The root has no stage.
        path.into_iter().rev().skip(1).map(|node| &self.stages[node])
    }

    /// The actions from the start to `node`.
    pub fn actions(&self, node: NodeId) -> Vec<ActionId> {
        self.path(node).flatten().copied().collect()
    }

    /// The same for a lane that has found a plan at `node`, or one stage after it.
    pub fn plan(&self, node: NodeId) -> Vec<ActionId> {
        if let Some(monitor) = &self.monitor {
            let stages = self.path(node).map(<[_]>::to_vec).collect();
            monitor.staged(StagePath { stages, may_be_joined: self.has_been_cut });
        }
        self.actions(node)
    }

    /// Drops all nodes but the start and `kept`, whose stages become one.
    pub fn cut_back(&mut self, start: &State, kept: NodeId) {
        let (actions, mut state) = (self.actions(kept), start.clone());
        state.load(self.words(kept));
        *self = Self { has_been_cut: true, ..Self::new(start, self.monitor.take()) };
        self.insert(Self::root(), &actions, &state);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.states[..]) + 24 * self.len() + 4 * self.stages.item_count()
    }

    /// Whether the ids of nodes or of their actions are about to run out.
    pub fn is_full(&self) -> bool {
        self.len().max(self.stages.item_count()) > 1 << 31
    }
}
