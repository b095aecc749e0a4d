//! The plan neighbourhood graph of Nakhost and Müller: a small breadth-first search from each state
//! of the plan, and then the cheapest path through all that they have seen.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::{Gap, Tools};
use crate::analysis::{StateId, StateTable};
use crate::control::Stop;
use crate::ids::{Id, IdVec};
use crate::portfolio::WorkBudget;
use crate::task::{ActionId, State};

const WORK_PER_EDGE: u64 = 14;
const MAX_EDGES: usize = 30_000_000;

#[derive(Clone, Default)]
struct Node {
    /// `None` until it is expanded.
    edges: Option<Range<u32>>,
    is_goal: bool,
    /// The last search that has queued it, counted from 1.
    visitor: u32,
}

struct Graph<'a> {
    tools: &'a Tools<'a>,
    gap: &'a Gap<'a>,
    states: StateTable,
    nodes: IdVec<StateId, Node>,
    edges: Vec<(StateId, ActionId)>,
}

/// Each search expands `radius` states. That grows if the plan is the cheapest path.
pub fn cheapest_path(
    tools: &Tools<'_>,
    gap: &Gap<'_>,
    radius: &mut usize,
    budget: &mut WorkBudget,
) -> Result<Option<Vec<ActionId>>, Stop> {
    let (states, (nodes, edges)) = (StateTable::new(&tools.space.groups), Default::default());
    let (mut graph, mut state) = (Graph { tools, gap, states, nodes, edges }, gap.start.clone());
    let mut is_full = false;
    for (visitor, &action) in (1..).zip(gap.actions) {
        let mut queue = vec![graph.insert(&state)];
        for place in 0..*radius {
            let Some(&id) = queue.get(place).filter(|_| place == 0 || !is_full) else { break };
            let edges = graph.expand(id, budget)?;
            for &(end, _) in &graph.edges[edges.start as usize..edges.end as usize] {
                if std::mem::replace(&mut graph.nodes[end].visitor, visitor) != visitor {
                    queue.push(end);
                }
            }
            is_full |= place % 1024 == 1 && !graph.has_room();
        }
        state.apply(tools.context.query.task, action);
    }
    budget.spend(4 * graph.edges.len() as u64)?;
    let path = graph.dijkstra();
    *radius = match (is_full, &path) {
        (true, _) => 2,
        (false, None) => radius.saturating_mul(3),
        (false, Some(_)) => *radius,
    };
    Ok(path)
}

impl Graph<'_> {
    fn insert(&mut self, state: &State) -> StateId {
        let (id, is_new) = self.states.insert(state);
        if is_new {
            self.nodes.push(Node { is_goal: state.holds_all(&self.gap.goal), ..Node::default() });
        }
        id
    }

    fn expand(&mut self, id: StateId, budget: &mut WorkBudget) -> Result<Range<u32>, Stop> {
        if let Some(edges) = self.nodes[id].edges.clone() {
            return budget.spend(5 + edges.len() as u64).map(|()| edges);
        }
        let (task, first) = (self.tools.context.query.task, self.edges.len());
        let state = self.states.get(task, id);
        let (mut next, mut effects) = (state.clone(), 0);
        let looked_at = self.tools.space.index.applicable(&state, |action| {
            next.load(state.words());
            next.apply(task, action);
            let end = self.insert(&next);
            self.edges.push((end, action));
            effects += task.conditional_effects[action].len();
        });
        let edges = first as u32..self.edges.len() as u32;
        self.nodes[id].edges = Some(edges.clone());
        let per_edge = WORK_PER_EDGE + super::state_work(task, &state);
        budget.spend((1 + edges.len() as u64) * per_edge + (looked_at / 2 + effects) as u64)?;
        Ok(edges)
    }

    fn has_room(&self) -> bool {
        let bytes = self.states.bytes() + 40 * self.nodes.len() + size_of_val(&self.edges[..]);
        self.edges.len() < MAX_EDGES && self.tools.context.memory.can_spare(2 * bytes as u64)
    }

    /// `None` unless it is cheaper than the gap's actions, or as cheap and shorter.
    fn dijkstra(&self) -> Option<Vec<ActionId>> {
        let (query, start) = (self.tools.context.query, StateId::new(0));
        let bound = (self.gap.cost, self.gap.actions.len() as u32);
        let mut best = IdVec::filled((bound, start, ActionId::default()), self.nodes.len());
        let mut open = BinaryHeap::from([Reverse(((0, 0), start))]);
        best[start].0 = (0, 0);
        while let Some(Reverse((distance, id))) = open.pop() {
            let Node { edges, is_goal, .. } = &self.nodes[id];
            if *is_goal {
                return Some(super::path_to(id, |it| {
                    (it != start).then(|| (best[it].1, best[it].2))
                }));
            }
            let Some(edges) = edges.as_ref().filter(|_| distance == best[id].0) else { continue };
            let state = query.task.costs.has_conditional().then(|| self.states.get(query.task, id));
            for &(end, action) in &self.edges[edges.start as usize..edges.end as usize] {
                let cost =
                    state.as_ref().map_or(query.weight(action), |it| query.weight_in(it, action));
                let distance = (distance.0.saturating_add(cost), distance.1 + 1);
                let leads_on = self.nodes[end].is_goal || self.nodes[end].edges.is_some();
                if leads_on && distance < best[end].0 {
                    best[end] = (distance, id, action);
                    open.push(Reverse((distance, end)));
                }
            }
        }
        None
    }
}
