//! What all lanes of stages share: one tree with its frontier, and one set of dead-end clauses.
//! Every edge of the tree is a stage that a solver has found.

mod trail;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use fixedbitset::FixedBitSet;
use once_cell::sync::OnceCell;
use rustc_hash::FxHashSet;

use self::trail::{TrailId, Trails};
use super::frontier::Frontier;
use super::groundwork::Groundwork;
use super::tree::{NodeId, Tree};
use crate::analysis::{DeadEnds, Invariants, Viability};
use crate::engine::Context;
use crate::ids::Id;
use crate::task::{ActionId, Literal, State};

/// The tries for the lock on the tree before a lane sleeps.
const SPINS: usize = 2000;
const MAX_MUTEXES: usize = 200_000;
/// After every so many dead ends, one more in a row goes without a clause.
const DEAD_ENDS_PER_SKIP: u64 = 256;

pub struct SharedTree<'a> {
    pub context: Context<'a>,
    /// How many lanes make short stages.
    pub(super) short_lanes: usize,
    pub(super) groundwork: OnceCell<Groundwork>,
    search: Mutex<Search>,
    dead_ends: RwLock<DeadEnds>,
    dead_end_count: AtomicU64,
    /// The actions that a plan may have, once backward mutexes have excluded some.
    viable: OnceCell<FixedBitSet>,
}

pub(super) struct Search {
    pub tree: Tree,
    /// `None` until short stages begin.
    pub frontier: Option<Frontier>,
    /// Hashes of the turns so far, in which the agent's cell counts only by where it can walk to.
    pub regions: FxHashSet<u64>,
    /// The lanes that are expanding a node.
    pub busy: usize,
    /// How often the tree has been cut back.
    pub epoch: u32,
    /// Only if the run keeps its history.
    trails: Option<Trails>,
}

/// A node, for a lane that holds on to it. It lapses when the tree is cut back.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Bookmark {
    epoch: u32,
    node: NodeId,
    /// The lane's own way there, if that is recorded.
    trail: Option<TrailId>,
}

impl Search {
    pub fn bytes(&self) -> u64 {
        let frontier = self.frontier.as_ref().map_or(0, Frontier::bytes);
        (self.tree.bytes() + frontier + 16 * self.regions.len()) as u64
    }

    /// Drops all nodes but the start and the most promising one.
    pub fn cut_back(&mut self, start: &State) {
        let Some(frontier) = &mut self.frontier else { return };
        self.tree.cut_back(start, frontier.best);
        frontier.clear();
        (self.regions, self.epoch) = (FxHashSet::default(), self.epoch + 1);
    }
}

impl<'a> SharedTree<'a> {
    pub fn new(context: Context<'a>, short_lanes: usize) -> Self {
        let (frontier, regions, busy, epoch) = Default::default();
        let monitor = context.monitor.keeps_history().then(|| context.monitor.clone());
        let trails = monitor.is_some().then(Trails::default);
        let tree = Tree::new(context.query.start, monitor);
        let search = Search { tree, frontier, regions, busy, epoch, trails };
        let (search, dead_ends) = (search.into(), DeadEnds::new(context.query.task).into());
        let (groundwork, dead_end_count, viable) = Default::default();
        Self { context, short_lanes, groundwork, search, dead_ends, dead_end_count, viable }
    }

    pub(super) fn search(&self) -> MutexGuard<'_, Search> {
        // It is held for microseconds, far less than falling asleep and waking takes.
        for _ in 0..SPINS {
            match self.search.try_lock() {
                Ok(search) => return search,
                Err(_) => (0..4).for_each(|_| std::hint::spin_loop()),
            }
        }
        self.search.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the end of a stage. The default bookmark is the start's.
    pub fn insert(&self, parent: Bookmark, stage: &[ActionId], state: &State) -> Bookmark {
        let Search { tree, epoch, trails, .. } = &mut *self.search();
        let trail = trails.as_mut().map(|trails| {
            let before = parent.trail.or_else(|| trails.of_adopted((parent.epoch, parent.node)));
            let trail = trails.extend(before, stage);
            if state.holds_all(self.context.query.goal) {
                self.context.monitor.staged(trails.path(trail, *epoch > 0));
            }
            trail
        });
        if parent.epoch != *epoch && parent.node != Tree::root() {
            return Bookmark { trail, ..parent };
        }
        Bookmark { epoch: *epoch, node: tree.insert(parent.node, stage, state).0, trail }
    }

    /// The node that seems nearest to the goal, with the actions that lead there.
    pub fn best(&self) -> Option<(Bookmark, Vec<ActionId>)> {
        let Search { tree, frontier, epoch, trails, .. } = &mut *self.search();
        let node = frontier.as_ref()?.best;
        if let Some(trails) = trails {
            trails.adopt((*epoch, node), tree.path(node));
        }
        Some((Bookmark { epoch: *epoch, node, trail: None }, tree.actions(node)))
    }

    pub fn dead_ends(&self) -> RwLockReadGuard<'_, DeadEnds> {
        self.dead_ends.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn learn(&self, clause: Vec<Literal>) {
        self.dead_ends.write().unwrap_or_else(PoisonError::into_inner).add(clause);
    }

    /// Counts a dead end, and says whether to learn from it. Where the clauses so far have not
    /// stopped them coming, ever fewer are worth the effort.
    pub fn wants_dead_end(&self) -> bool {
        let count = self.dead_end_count.fetch_add(1, Ordering::Relaxed);
        count.is_multiple_of(1 + count / DEAD_ENDS_PER_SKIP)
    }

    /// Hands what backward mutexes exclude to all stages.
    pub fn learn_from(&self, viability: &Viability, invariants: &Invariants) {
        viability.dead_ends().take(MAX_MUTEXES).for_each(|(a, b)| self.learn(vec![!a, !b]));
        if viability.actions.len() < invariants.actions.len() {
            self.viable.get_or_init(|| viability.actions.iter().map(|it| it.index()).collect());
        }
    }

    pub fn viable(&self) -> Option<&FixedBitSet> {
        self.viable.get()
    }
}
