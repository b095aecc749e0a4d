//! What is known of each node of the tree, and so where it stands in the queues.
//!
//! A node is queued with its parent's estimate, and gets its own only when it is taken.

use fixedbitset::FixedBitSet;

use super::novelty::Novelty;
use super::queues::{Queue, Queues};
use super::tree::{NodeId, Tree};
use crate::analysis::{LandmarkCount, OpenLandmarks, Stocks};
use crate::ids::{Id, IdVec};
use crate::task::{State, Task};

/// What the relaxation said of a stage's start.
#[derive(Clone, Copy)]
pub struct Rating {
    pub estimate: u32,
    pub is_helpful: bool,
}

/// For a node that has no rated parent but deserves a look.
const HOPEFUL: Rating = Rating { estimate: 0, is_helpful: true };

/// Reaching a part of the landmarks is worth this many times that part of the stocks.
const GREED: u64 = 2;

/// Short stages count as stuck after so many nodes without a better estimate.
const STUCK_NODES: usize = 300;
/// When a long stage has freed them, it stays in the lead until the tree has grown by this factor.
const LEAD_GROWTH: usize = 4;

/// A node to expand.
#[derive(Clone, Copy)]
pub struct Turn {
    pub node: NodeId,
    pub queue: Queue,
    /// Whether the node is to get an estimate first.
    pub must_rate: bool,
    /// What an earlier turn has found.
    pub estimate: Option<u32>,
    /// How many of its actions earlier turns have offered.
    pub cursor: u32,
}

#[derive(Clone, Copy, Default)]
struct Node {
    open: OpenLandmarks,
    depth: u32,
    cursor: u32,
    estimate: Option<u32>,
    /// In the two senses of the novelty queues.
    is_novel: [bool; 2],
    /// Whether the only known way to it has a long stage.
    is_borrowed: bool,
    ends_long_stage: bool,
    is_queued: bool,
    is_rated: bool,
    is_closed: bool,
}

pub struct Frontier {
    nodes: IdVec<NodeId, Node>,
    queues: Queues,
    landmarks: LandmarkCount,
    /// The landmarks that the path to each node has reached, end to end.
    reached: Vec<usize>,
    scratch: (State, FixedBitSet),
    novelty: Novelty,
    stocks: Option<Stocks>,
    least_estimate: u32,
    least_landmarks: u32,
    /// The node with that estimate.
    pub best: NodeId,
    /// The size of the tree when it was rated, and when a long stage last gave such a node after a stall.
    last_record: usize,
    last_leap: usize,
    work: u64,
}

impl Frontier {
    pub fn new(
        landmarks: LandmarkCount,
        novelty: Novelty,
        stocks: Option<Stocks>,
        start: &State,
        seed: u64,
    ) -> Self {
        Self {
            nodes: IdVec::default(),
            queues: Queues::new(seed),
            reached: Vec::new(),
            scratch: (start.clone(), FixedBitSet::with_capacity(landmarks.len())),
            landmarks,
            novelty,
            stocks,
            least_estimate: u32::MAX,
            least_landmarks: u32::MAX,
            best: Tree::root(),
            last_record: 0,
            last_leap: 0,
            work: 0,
        }
    }

    /// Takes in the nodes that long stages have added. They are few, so each is rated soon.
    pub fn catch_up(&mut self, task: &Task, tree: &Tree) {
        while self.nodes.len() < tree.len() {
            let node = NodeId::new(self.nodes.len());
            self.recall(tree.parent(node));
            let (state, reached) = &mut self.scratch;
            state.load(tree.words(tree.parent(node)));
            for &action in tree.stage(node) {
                state.apply(task, action);
                self.landmarks.look_at(state.words());
                self.landmarks.visit(reached);
            }
            self.work += (tree.stage(node).len() * (10 + state.words().len() / 2)) as u64;
            self.admit(tree, node, node != Tree::root());
            self.nodes[node].ends_long_stage = node != Tree::root();
            self.enqueue(node, HOPEFUL);
        }
    }

    /// Takes in the end of a short stage, which is the tree's last node unless it is known.
    pub fn add(&mut self, tree: &Tree, turn: Turn, node: NodeId, rating: Option<Rating>) {
        let is_borrowed = self.nodes[turn.node].is_borrowed;
        if node.index() == self.nodes.len() {
            self.recall(tree.parent(node));
            self.admit(tree, node, is_borrowed);
        } else if self.nodes[node].is_borrowed && !is_borrowed {
            let known = &mut self.nodes[node];
            (known.is_borrowed, known.is_closed) = (false, false);
            self.enqueue_unrated(tree, node);
        }
        let is_record = self.nodes[node].open.all < self.least_landmarks;
        if is_record {
            self.least_landmarks = self.nodes[node].open.all;
            self.queues.note_progress(turn.queue);
        }
        if let Some(rating) = rating.or(is_record.then_some(HOPEFUL)) {
            self.enqueue(node, rating);
        }
    }

    /// Loads the landmarks reached at `node`; none for the root's parent.
    fn recall(&mut self, node: NodeId) {
        let bits = self.scratch.1.as_mut_slice();
        match self.reached.get(node.index() * bits.len()..(node.index() + 1) * bits.len()) {
            Some(row) => bits.copy_from_slice(row),
            None => bits.fill(0),
        }
    }

    fn admit(&mut self, tree: &Tree, node: NodeId, is_borrowed: bool) {
        let (reached, parent) = (&mut self.scratch.1, tree.parent(node));
        self.landmarks.look_at(tree.words(node));
        self.landmarks.visit(reached);
        self.reached.extend_from_slice(reached.as_slice());
        let open = self.landmarks.open(reached);
        let before = (node != Tree::root()).then(|| self.nodes[parent]);
        let mut is_novel = |class: fn(OpenLandmarks) -> u64| {
            let alike = before.filter(|it| class(it.open) == class(open));
            self.novelty.note(class(open), tree.words(node), alike.map(|_| tree.words(parent)))
        };
        let is_novel = [
            is_novel(|open| pair(open.all, open.goals)),
            is_novel(|open| pair(u32::MAX, earned_first(open))),
        ];
        let depth = before.map_or(0, |it| it.depth + 1);
        self.nodes.push(Node { open, depth, is_novel, is_borrowed, ..Node::default() });
        self.enqueue_unrated(tree, node);
        self.work += 40 + self.landmarks.len() as u64 / 16;
    }

    fn enqueue_unrated(&mut self, tree: &Tree, node: NodeId) {
        let Node { open, depth, is_novel, is_borrowed, .. } = self.nodes[node];
        let key = |is_novel: bool, count: u32| u64::from(!is_novel) << 63 | pair(count, depth);
        self.queues.push(Queue::ByNovelty, key(is_novel[0], open.all), node);
        self.queues.push(Queue::ByEarnedNovelty, key(is_novel[1], earned_first(open)), node);
        // A long stage wastes stocks unseen, and its many dead ends would look thrifty.
        if let Some(stocks) = self.stocks.as_ref().filter(|_| !is_borrowed) {
            let [full, left] = [Tree::root(), node].map(|it| stocks.left(tree.words(it)));
            let first = u64::from(self.nodes[Tree::root()].open.all);
            // The parts of both that are used and open, over a common denominator.
            let key = full.saturating_sub(left) * first + GREED * u64::from(open.all) * full;
            self.queues.push(Queue::ByThrift, key, node);
        }
    }

    fn enqueue(&mut self, id: NodeId, Rating { estimate, is_helpful }: Rating) {
        let node = &mut self.nodes[id];
        if node.is_rated {
            return;
        }
        let keys = [estimate.into(), node.open.all.into(), pair(estimate, node.depth)];
        if !std::mem::replace(&mut node.is_queued, true) {
            Queue::RATED.into_iter().zip(keys).for_each(|(it, key)| self.queues.push(it, key, id));
        }
        if is_helpful {
            Queue::HELPFUL
                .into_iter()
                .zip(keys)
                .for_each(|(it, key)| self.queues.push(it, key, id));
        }
    }

    /// `None` if every node is closed, or in the hands of another thread.
    pub fn next(&mut self) -> Option<Turn> {
        loop {
            let (queue, id) = self.queues.pop()?;
            self.work += 10;
            let node = &mut self.nodes[id];
            let must_rate = queue.rates() && !node.is_rated;
            if must_rate || !node.is_closed {
                let cursor = if must_rate { 0 } else { node.cursor };
                (node.is_closed, node.is_rated) = (true, node.is_rated || must_rate);
                return Some(Turn { node: id, queue, must_rate, estimate: node.estimate, cursor });
            }
        }
    }

    /// Ends a turn that took `work`, with the estimate and the cursor that it has left the node.
    /// Returns the work, with the frontier's own since the last call.
    pub fn finish(
        &mut self,
        tree: &Tree,
        turn: Turn,
        estimate: Option<u32>,
        cursor: Option<u32>,
        work: u64,
    ) -> u64 {
        if let Some(estimate) = estimate {
            self.nodes[turn.node].estimate = Some(estimate);
            if estimate < self.least_estimate {
                (self.least_estimate, self.best) = (estimate, turn.node);
                self.note_record(turn.node);
                self.queues.note_progress(turn.queue);
            }
        }
        if let Some(cursor) = cursor {
            (self.nodes[turn.node].cursor, self.nodes[turn.node].is_closed) = (cursor, false);
            self.enqueue_unrated(tree, turn.node);
            estimate.inspect(|&it| self.queues.push(Queue::ByEstimate, it.into(), turn.node));
        }
        let work = work + std::mem::take(&mut self.work) + std::mem::take(&mut self.novelty.work);
        self.queues.charge(turn.queue, work);
        work
    }

    fn note_record(&mut self, node: NodeId) {
        let size = self.nodes.len();
        if self.nodes[node].ends_long_stage && size > self.last_record + STUCK_NODES {
            self.last_leap = size;
        }
        self.last_record = size;
    }

    /// Whether the latest progress is owed to long stages.
    pub fn is_led_by_long_stages(&self) -> bool {
        self.nodes.len() < LEAD_GROWTH * self.last_leap
    }

    /// Forgets all nodes.
    pub fn clear(&mut self) {
        (self.nodes, self.reached, self.best, self.last_record, self.last_leap) =
            Default::default();
        (self.least_estimate, self.least_landmarks) = (u32::MAX, u32::MAX);
        self.queues.clear();
        self.novelty.clear();
    }

    pub fn bytes(&self) -> usize {
        let nodes = (size_of::<Node>() + size_of::<NodeId>()) * self.nodes.len();
        nodes + size_of_val(&self.reached[..]) + self.queues.bytes() + self.novelty.bytes()
    }
}

fn pair(major: u32, minor: u32) -> u64 {
    u64::from(major) << 32 | u64::from(minor)
}

/// A count of open landmarks that lets a path undo what it got for free, as a scaffold does.
fn earned_first(open: OpenLandmarks) -> u32 {
    const UNEARNED: u32 = 1 << 12;
    match open.all - open.unearned {
        0 => open.unearned.min(UNEARNED - 1),
        earned => earned.min(1 << 18) * UNEARNED,
    }
}
