//! Action landmarks: disjoint sets of actions such that every plan has an action of each. The
//! first are the achievers of literals that every plan needs; Helmert and Domshlak's LM-cut, with
//! unit costs, finds the rest.
//!
//! A cut separates the start from a goal in a graph that has a path for every relaxed plan, so
//! every plan crosses it. Stopping early only leaves landmarks unfound.

use super::{
    Analyses, CostRule, Distances, NEVER, NodeId, OperatorId, Relaxation, Width, landmarks,
};
use crate::control::{Control, Stop};
use crate::ids::{IdVec, id_range};
use crate::task::{ActionId, Literal, Query};

/// In edges visited, for each stage.
const MAX_WORK: usize = 6_000_000;

pub type Cut = Vec<ActionId>;

/// Which open goal the next cut is made for. Neither choice is best on all tasks.
#[derive(Clone, Copy)]
pub enum Aim {
    Nearest,
    Farthest,
}

pub struct LmCut<'a> {
    query: Query<'a>,
    relaxation: &'a Relaxation,
    costs: Residual,
    /// The achievers of each literal that every plan makes true, the smallest sets first.
    seeds: Vec<Vec<OperatorId>>,
    max_rounds: usize,
}

/// h-max, where only the actions outside all cuts so far have a cost. An action that is missing
/// from the planning graph has `None`.
#[derive(Clone)]
struct Residual(IdVec<OperatorId, Option<u8>>);

impl CostRule for Residual {
    #[inline]
    fn combine(needs: u32, need: u32) -> u32 {
        needs.max(need)
    }

    #[inline]
    fn cost(&self, _: &Relaxation, operator: OperatorId, _: NodeId) -> Option<u32> {
        self.0[operator].map(u32::from)
    }
}

impl<'a> LmCut<'a> {
    pub fn new(analyses: &'a Analyses, width: Width, control: &Control) -> Result<Self, Stop> {
        let (query, parts) = (analyses.query, analyses.parts(control)?);
        let (relaxation, distances) = (analyses.relaxation(), analyses.distances());
        let levels = &analyses.planning_graph(width, control)?.part_levels;
        let cost = |operator| match relaxation.action(operator) {
            Some(action) => (levels[parts.roots[action]] != NEVER).then_some(1),
            None => Some(0),
        };
        let costs = Residual(id_range(relaxation.needs.len()).map(cost).collect());
        let max_rounds = MAX_WORK / (1 + relaxation.size());
        let open = query.goal.iter().filter(|&&it| !query.start.holds(it) && distances.reaches(it));
        let mut needed: Vec<_> = open.clone().copied().collect();
        for &goal in open.take(max_rounds / 2) {
            control.check()?;
            needed.extend(landmarks(relaxation, distances, &[goal]));
        }
        needed.sort_unstable();
        needed.dedup();
        let achievers = |literal: Literal| {
            let present = parts.achievers[literal].iter().filter(|&&it| levels[it] != NEVER);
            let mut owners: Vec<OperatorId> = present.map(|&it| parts.owners[it].into()).collect();
            owners.dedup();
            owners
        };
        let mut seeds: Vec<_> = needed.into_iter().map(achievers).collect();
        seeds.sort_by_key(Vec::len);
        Ok(Self { query, relaxation, costs, seeds, max_rounds })
    }

    pub fn cuts(&self, aim: Aim, control: &Control) -> Result<Vec<Cut>, Stop> {
        let (Query { task, start, goal, .. }, mut costs) = (self.query, self.costs.clone());
        let mut distances = Distances::new(self.relaxation);
        let mut cuts: Vec<_> =
            self.seeds.iter().filter_map(|it| self.claim(it, &mut costs)).collect();
        for _ in 0..self.max_rounds {
            control.check()?;
            let holding = id_range(task.atom_count()).map(|atom| start.literal(atom));
            distances.explore(self.relaxation, &costs, holding);
            let open = goal.iter().filter(|&&it| distances.reaches(it) && distances.to(it) > 0);
            let goal = match aim {
                Aim::Nearest => open.min_by_key(|&&goal| distances.to(goal)),
                Aim::Farthest => open.max_by_key(|&&goal| distances.to(goal)),
            };
            let Some(&goal) = goal else { break };
            let graph = Justification::new(self, &costs, &distances);
            let frontier = graph.frontier(&graph.zone_of(goal.into()));
            cuts.extend(self.claim(&frontier, &mut costs));
        }
        Ok(cuts)
    }

    /// Makes a cut of the operators, unless one is no action or is in a cut already.
    fn claim(&self, operators: &[OperatorId], costs: &mut Residual) -> Option<Cut> {
        if operators.is_empty() || operators.iter().any(|&it| costs.0[it] == Some(0)) {
            return None;
        }
        operators.iter().for_each(|&operator| costs.0[operator] = Some(0));
        operators.iter().map(|&operator| self.relaxation.action(operator)).collect()
    }
}

/// The graph with an edge from each operator's farthest need to all that it gives.
struct Justification<'a> {
    relaxation: &'a Relaxation,
    costs: &'a Residual,
    /// The need of each usable operator, unless all its needs hold at the start.
    sources: IdVec<OperatorId, Option<NodeId>>,
    from_start: Vec<OperatorId>,
    at_start: IdVec<NodeId, bool>,
}

impl<'a> Justification<'a> {
    fn new(lm_cut: &LmCut<'a>, costs: &'a Residual, distances: &Distances) -> Self {
        let LmCut { relaxation, query, .. } = *lm_cut;
        let holds = |node| relaxation.literal(node).is_some_and(|it| query.start.holds(it));
        let at_start: IdVec<NodeId, bool> = id_range(relaxation.node_count()).map(holds).collect();
        let (mut sources, mut from_start) = (IdVec::filled(None, costs.0.len()), Vec::new());
        for (operator, needs) in relaxation.needs.enumerate() {
            if costs.0[operator].is_some() && distances.reaches_operator(operator) {
                let open = needs.iter().copied().filter(|&need| !at_start[need]);
                sources[operator] = open.max_by_key(|&need| distances.to(need));
                from_start.extend(sources[operator].is_none().then_some(operator));
            }
        }
        Self { relaxation, costs, sources, from_start, at_start }
    }

    /// The nodes from which free operators lead to `goal`.
    fn zone_of(&self, goal: NodeId) -> IdVec<NodeId, bool> {
        let mut zone = IdVec::filled(false, self.at_start.len());
        let mut open = vec![goal];
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut zone[node], true) {
                let free =
                    self.relaxation.givers(node).iter().filter(|&&it| self.costs.0[it] == Some(0));
                open.extend(free.filter_map(|&operator| self.sources[operator]));
            }
        }
        zone
    }

    /// The operators that enter the zone from what the start reaches without entering it.
    fn frontier(&self, zone: &IdVec<NodeId, bool>) -> Vec<OperatorId> {
        let (mut seen, mut open) = (self.at_start.clone(), self.from_start.clone());
        let mut frontier = Vec::new();
        while let Some(operator) = open.pop() {
            let gives = &self.relaxation.gives[operator];
            if gives.iter().any(|&given| zone[given]) {
                frontier.push(operator);
                continue;
            }
            for &given in gives {
                if !std::mem::replace(&mut seen[given], true) {
                    let users = self.relaxation.users[given].iter();
                    open.extend(users.filter(|&&user| self.sources[user] == Some(given)));
                }
            }
        }
        frontier.sort_unstable();
        frontier
    }
}
