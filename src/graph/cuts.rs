//! Action landmarks: disjoint sets of actions such that every plan has an action of each. The
//! first are the achievers of literals that every plan needs; LM-cut with unit costs finds the rest.

use std::collections::VecDeque;

use super::{Distances, NEVER, Parts, PlanningGraph, landmarks};
use crate::control::{Control, Stop};
use crate::ground::{ActionId, Literal, NodeId, OperatorId, Relaxation, State, Task};
use crate::ids::{IdVec, Lists};

/// In edges visited, for each stage. Stopping early only leaves landmarks unfound.
const MAX_WORK: usize = 6_000_000;

pub type Cut = Vec<ActionId>;

/// Which open goal the next cut is made for. Neither choice is best on all tasks.
#[derive(Clone, Copy)]
pub enum Aim {
    Nearest,
    Farthest,
}

/// The delete relaxation without what holds at the start or is missing from the planning graph.
pub struct Cutter {
    goals: Vec<NodeId>,
    actions: IdVec<OperatorId, Option<ActionId>>,
    need_counts: IdVec<OperatorId, u32>,
    users: Lists<NodeId, OperatorId>,
    gives: Lists<OperatorId, NodeId>,
    givers: Lists<NodeId, OperatorId>,
    /// The achievers of each literal that every plan makes true, the smallest sets first.
    seeds: Vec<Vec<OperatorId>>,
    max_rounds: usize,
}

/// h-max, where only the actions outside all cuts so far have a cost.
struct Costs {
    is_free: IdVec<OperatorId, bool>,
    distances: IdVec<NodeId, u32>,
    /// The farthest need of each operator that is reached and has needs.
    supporters: IdVec<OperatorId, Option<NodeId>>,
}

impl Cutter {
    pub fn new(
        task: &Task,
        parts: &Parts,
        graph: &PlanningGraph,
        control: &Control,
    ) -> Result<Self, Stop> {
        let (relaxation, start) = (Relaxation::new(task), State::initial(task));
        let is_open = |node: &NodeId| !relaxation.literal(*node).is_some_and(|it| start.holds(it));
        let (mut needs, mut gives) = (Lists::<OperatorId, _>::default(), Lists::default());
        let mut actions = IdVec::default();
        for (operator, needed) in relaxation.needs.enumerate() {
            let action = relaxation.action(operator);
            let is_present = action.is_none_or(|it| graph.part_levels[parts.roots[it]] != NEVER);
            needs.push(needed.iter().copied().filter(is_open));
            gives.push(
                relaxation.gives[operator].iter().copied().filter(|it| is_present && is_open(it)),
            );
            actions.push(action);
        }
        let max_rounds = MAX_WORK / (1 + relaxation.size());
        let goals: Vec<_> = task.goal.iter().map(|&goal| goal.into()).filter(is_open).collect();
        let mut distances = Distances::new(&relaxation);
        distances.measure(task, &relaxation, &start);
        let open = task.goal.iter().filter(|&&goal| !start.holds(goal) && distances.reaches(goal));
        let mut needed: Vec<_> = open.clone().copied().collect();
        for &goal in open.take(max_rounds / 2) {
            control.check()?;
            needed.extend(landmarks(&relaxation, &distances, &[goal]));
        }
        needed.sort_unstable();
        needed.dedup();
        let achievers = |literal: Literal| {
            let present =
                parts.achievers[literal].iter().filter(|&&it| graph.part_levels[it] != NEVER);
            let mut owners: Vec<OperatorId> = present.map(|&it| parts.owners[it].into()).collect();
            owners.dedup();
            owners
        };
        let mut seeds: Vec<_> = needed.into_iter().map(achievers).collect();
        seeds.sort_by_key(Vec::len);
        Ok(Self {
            need_counts: needs.enumerate().map(|(_, row)| row.len() as u32).collect(),
            users: needs.inverted(relaxation.node_count()),
            givers: gives.inverted(relaxation.node_count()),
            seeds,
            goals,
            actions,
            gives,
            max_rounds,
        })
    }

    pub fn cuts(&self, aim: Aim, control: &Control) -> Result<Vec<Cut>, Stop> {
        let mut costs = Costs {
            is_free: self.actions.iter().map(Option::is_none).collect(),
            distances: IdVec::filled(NEVER, self.users.len()),
            supporters: IdVec::filled(None, self.actions.len()),
        };
        let mut cuts: Vec<_> =
            self.seeds.iter().filter_map(|it| self.claim(it, &mut costs)).collect();
        for _ in 0..self.max_rounds {
            control.check()?;
            self.measure(&mut costs);
            let open =
                self.goals.iter().filter(|&&goal| (1..NEVER).contains(&costs.distances[goal]));
            let goal = match aim {
                Aim::Nearest => open.min_by_key(|&&goal| costs.distances[goal]),
                Aim::Farthest => open.max_by_key(|&&goal| costs.distances[goal]),
            };
            let Some(&goal) = goal else { break };
            let frontier = self.frontier(&self.zone_of(goal, &costs), &costs);
            cuts.extend(self.claim(&frontier, &mut costs));
        }
        Ok(cuts)
    }

    /// Makes a cut of the operators, unless one is no action or is in a cut already.
    fn claim(&self, operators: &[OperatorId], costs: &mut Costs) -> Option<Cut> {
        if operators.is_empty() || operators.iter().any(|&operator| costs.is_free[operator]) {
            return None;
        }
        operators.iter().for_each(|&operator| costs.is_free[operator] = true);
        operators.iter().map(|&operator| self.actions[operator]).collect()
    }

    fn without_needs(&self) -> Vec<OperatorId> {
        self.need_counts.ids().filter(|&operator| self.need_counts[operator] == 0).collect()
    }

    fn measure(&self, Costs { is_free, distances, supporters }: &mut Costs) {
        distances.fill(NEVER);
        let (mut missing, mut ready) = (self.need_counts.clone(), self.without_needs());
        let (mut queue, mut distance) = (VecDeque::new(), 0);
        loop {
            for operator in ready.drain(..) {
                let reached = distance + u32::from(!is_free[operator]);
                for &given in &self.gives[operator] {
                    if reached < distances[given] {
                        distances[given] = reached;
                        match is_free[operator] {
                            true => queue.push_front((given, reached)),
                            false => queue.push_back((given, reached)),
                        }
                    }
                }
            }
            let Some((node, reached)) = queue.pop_front() else { return };
            if reached == distances[node] {
                distance = reached;
                for &operator in &self.users[node] {
                    missing[operator] -= 1;
                    if missing[operator] == 0 {
                        supporters[operator] = Some(node);
                        ready.push(operator);
                    }
                }
            }
        }
    }

    /// The nodes from which free operators lead to `goal`, by way of their supporters.
    fn zone_of(&self, goal: NodeId, costs: &Costs) -> IdVec<NodeId, bool> {
        let mut zone = IdVec::filled(false, self.users.len());
        let mut open = vec![goal];
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut zone[node], true) {
                let free = self.givers[node].iter().filter(|&&operator| costs.is_free[operator]);
                open.extend(free.filter_map(|&operator| costs.supporters[operator]));
            }
        }
        zone
    }

    /// The operators that enter the zone from what the start reaches without entering it.
    fn frontier(&self, zone: &IdVec<NodeId, bool>, costs: &Costs) -> Vec<OperatorId> {
        let mut seen = IdVec::filled(false, zone.len());
        let (mut open, mut frontier) = (self.without_needs(), Vec::new());
        while let Some(operator) = open.pop() {
            if self.gives[operator].iter().any(|&given| zone[given]) {
                frontier.push(operator);
                continue;
            }
            for &given in &self.gives[operator] {
                if !std::mem::replace(&mut seen[given], true) {
                    let users = self.users[given].iter();
                    open.extend(users.filter(|&&user| costs.supporters[user] == Some(given)));
                }
            }
        }
        frontier.sort_unstable();
        frontier
    }
}
