//! Fills a gap with a cheaper path by weighted A*, in which a state waits with its parent's estimate.
//! Each search starts afresh, with another weight and other ties (Richter, Thayer and Ruml).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::outlook::{Estimate, Outlook};
use super::{Gap, Tools};
use crate::analysis::{LandmarkCount, StateId, StateTable};
use crate::control::{Control, Stop};
use crate::ids::IdVec;
use crate::portfolio::WorkBudget;
use crate::task::{ActionId, State};

/// What the cost so far counts against the estimate. Searches for a whole plan take these in turn.
const CAUTIONS: [f32; 5] = [0.0, 0.2, 0.33, 0.5, 0.67];
/// The least number of expansions for each action of a gap, and of a whole plan.
const PATIENCE: [f64; 2] = [10.0, 300.0];
/// The turns that the helpful states get for each of the others.
const HELPFUL_TURNS: usize = 8;
const WORK_PER_STATE: u64 = 20;
const EXPANSIONS_PER_LOOK: usize = 256;

#[derive(Clone, Copy, Default)]
struct Node {
    cost: u64,
    depth: u32,
    parent: Option<(StateId, ActionId)>,
    /// Where its parent's row of landmarks begins.
    row: usize,
    is_closed: bool,
}

/// How one search goes about it.
struct Style {
    caution: f32,
    /// What an action counts beside its cost, and what a landmark counts.
    toll: f32,
    landmark: f32,
    /// Whether a state is dropped if its relaxed plan would not fit under the gap's cost.
    is_bold: bool,
    uses_landmarks: bool,
}

/// By the bits of a positive key, and then the oldest first.
type Queue = BinaryHeap<Reverse<(u32, usize, StateId)>>;

/// The helpful states by relaxed plans and by landmarks, and then the others by both.
#[derive(Default)]
struct Queues {
    heaps: [Queue; 4],
    arrivals: usize,
    turn: usize,
}

impl Queues {
    fn push(&mut self, is_helpful: bool, by_landmarks: bool, key: f32, id: StateId) {
        self.arrivals += 1;
        let place = 2 * usize::from(!is_helpful) + usize::from(by_landmarks);
        self.heaps[place].push(Reverse((key.to_bits(), self.arrivals, id)));
    }

    fn pop(&mut self) -> Option<StateId> {
        self.turn += 1;
        let is_others_turn = (self.turn / 2).is_multiple_of(HELPFUL_TURNS + 1);
        let first = self.turn % 2 + 2 * usize::from(is_others_turn);
        (0..4).find_map(|other| self.heaps[first ^ other].pop()).map(|Reverse((.., id))| id)
    }
}

pub struct Replanner<'a> {
    outlook: Outlook<'a>,
    landmarks: LandmarkCount,
    /// How many searches for a whole plan there have been.
    restarts: usize,
    states: StateTable,
    nodes: IdVec<StateId, Node>,
    queues: Queues,
    /// The landmarks that the path to each expanded state has reached, end to end.
    rows: Vec<usize>,
    reached: FixedBitSet,
}

impl<'a> Replanner<'a> {
    pub fn new(tools: &Tools<'a>, control: &Control) -> Result<Self, Stop> {
        let landmarks = LandmarkCount::new(tools.context.analyses, control)?;
        let (restarts, nodes, queues, rows) = Default::default();
        let (states, reached) =
            (StateTable::new(&tools.space.groups), FixedBitSet::with_capacity(landmarks.len()));
        let outlook = Outlook::new(tools);
        Ok(Self { outlook, landmarks, restarts, states, nodes, queues, rows, reached })
    }

    /// Gives up after about `work`, or sooner.
    pub fn replan(
        &mut self,
        tools: &mut Tools<'_>,
        gap: &Gap<'_>,
        work: u64,
        budget: &mut WorkBudget,
    ) -> Result<Option<Vec<ActionId>>, Stop> {
        let is_whole = gap.prefix.is_some_and(<[_]>::is_empty);
        let (style, end) = (self.style(gap, is_whole, &mut tools.rng), budget.spent() + work);
        // Twice the effort is half as likely.
        let most = PATIENCE[usize::from(is_whole)] * gap.actions.len() as f64 / tools.rng.f64();
        self.begin(tools, gap);
        let mut expansions = 0;
        while let Some(id) = self.queues.pop() {
            if std::mem::replace(&mut self.nodes[id].is_closed, true) {
                continue;
            } else if let Some(goal) = self.expand(tools, gap, &style, id) {
                return Ok(Some(super::path_to(goal, |it| self.nodes[it].parent)));
            }
            budget.spend(std::mem::take(&mut self.outlook.work))?;
            expansions += 1;
            let is_full = expansions % EXPANSIONS_PER_LOOK == 0 && !self.has_room(tools);
            if is_full || expansions as f64 > most || budget.spent() > end {
                break;
            }
        }
        Ok(None)
    }

    fn style(&mut self, gap: &Gap<'_>, is_whole: bool, rng: &mut Rng) -> Style {
        let turn = if is_whole { self.restarts } else { rng.usize(..) };
        self.restarts += usize::from(is_whole);
        self.outlook.uses_prices = rng.u8(..3) > 0;
        let mean = gap.cost as f32 / gap.actions.len() as f32;
        let toll = mean * rng.f32().powi(2);
        Style {
            caution: CAUTIONS[turn % CAUTIONS.len()],
            toll,
            landmark: mean + toll,
            is_bold: rng.bool(),
            uses_landmarks: gap.prefix.is_some() && (turn == 0 || rng.u8(..3) > 0),
        }
    }

    fn begin(&mut self, tools: &Tools<'_>, gap: &Gap<'_>) {
        let query = tools.context.query;
        let mut state = query.start.clone();
        self.reached.clear();
        for &action in gap.prefix.unwrap_or_default() {
            self.visit(&state);
            state.apply(query.task, action);
        }
        self.rows = self.reached.as_slice().to_vec();
        (self.nodes, self.queues) = (vec![Node::default()].into(), Queues::default());
        self.states.clear();
        self.queues.push(true, false, 0.0, self.states.insert(&gap.start).0);
    }

    /// Returns a successor that is a goal state, if there is one.
    fn expand(
        &mut self,
        tools: &mut Tools<'_>,
        gap: &Gap<'_>,
        style: &Style,
        id: StateId,
    ) -> Option<StateId> {
        let (query, node, row) = (tools.context.query, self.nodes[id], self.rows.len());
        let state = self.states.get(query.task, id);
        let fits = |it: &Estimate| !style.is_bold || node.cost.saturating_add(it.cost) < gap.cost;
        let estimate = self.outlook.rate(&state, &gap.goal).filter(fits)?;
        let open = style.uses_landmarks.then(|| self.open_landmarks(node.row, &state));
        self.rows.extend(self.reached.as_slice().iter().filter(|_| style.uses_landmarks));
        let mut actions = Vec::new();
        let looked_at = tools.space.index.applicable(&state, |action| actions.push(action));
        tools.rng.shuffle(&mut actions);
        let per_state = WORK_PER_STATE + super::state_work(query.task, &state);
        self.outlook.work += looked_at as u64 / 2 + (2 + actions.len() as u64) * per_state;
        let mut next = state.clone();
        for action in actions {
            let cost = node.cost.saturating_add(query.weight_in(&state, action));
            next.load(state.words());
            next.apply(query.task, action);
            self.outlook.work += query.task.conditional_effects[action].len() as u64;
            let (parent, depth) = (Some((id, action)), node.depth + 1);
            let child = Node { cost, depth, parent, row, is_closed: false };
            let Some(child) = self.admit(gap, &next, child) else { continue };
            if next.holds_all(&gap.goal) {
                return Some(child);
            }
            let past = style.caution * (cost as f32 + style.toll * depth as f32);
            let rest = estimate.cost as f32 + style.toll * estimate.length as f32;
            let is_helpful = self.outlook.is_helpful(action);
            self.queues.push(is_helpful, false, past + rest, child);
            if let Some(open) = open {
                let left = self.open_landmarks(row, &next);
                let key = past + style.landmark * left as f32;
                self.queues.push(is_helpful || left < open, true, key, child);
            }
        }
        None
    }

    /// `None` unless this is the cheapest way to `state` so far, and cheaper than the gap.
    fn admit(&mut self, gap: &Gap<'_>, state: &State, node: Node) -> Option<StateId> {
        let (id, is_new) = (node.cost < gap.cost).then(|| self.states.insert(state))?;
        if is_new {
            return Some(self.nodes.push(node));
        }
        (node.cost < self.nodes[id].cost).then(|| self.nodes[id] = node).map(|()| id)
    }

    /// How many are open in `state`, after a path that has reached those of `row`.
    fn open_landmarks(&mut self, row: usize, state: &State) -> u32 {
        let bits = self.reached.as_mut_slice();
        bits.copy_from_slice(&self.rows[row..row + bits.len()]);
        self.visit(state);
        self.landmarks.open(&self.reached).all
    }

    fn visit(&mut self, state: &State) {
        self.landmarks.look_at(state.words());
        self.landmarks.visit(&mut self.reached);
        self.outlook.work += 10 + self.landmarks.len() as u64 / 16;
    }

    fn has_room(&self, tools: &Tools<'_>) -> bool {
        let nodes = size_of::<Node>() * self.nodes.len() + 16 * self.queues.arrivals;
        let bytes = self.states.bytes() + nodes + size_of_val(&self.rows[..]);
        !self.states.is_full() && tools.context.memory.can_spare(bytes as u64)
    }
}
