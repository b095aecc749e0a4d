//! How far each literal is from a state when deletes are ignored: the additive estimate, with the
//! operator that gives it. Following those operators back from a literal yields a relaxed plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ground::{Literal, NodeId, OperatorId, Relaxation, State, Task};
use crate::ids::{Id, IdVec, id_range};

#[derive(Clone, Copy)]
struct Pending {
    missing: u32,
    /// The sum of the distances of the needs reached so far.
    distance: u32,
}

#[derive(Clone)]
pub struct Distances {
    nodes: IdVec<NodeId, u32>,
    supporters: IdVec<NodeId, Option<OperatorId>>,
    operators: IdVec<OperatorId, Pending>,
    fresh: IdVec<OperatorId, Pending>,
    queue: BinaryHeap<Reverse<(u32, NodeId)>>,
}

impl Distances {
    pub const UNREACHED: u32 = u32::MAX;
    /// Sums grow exponentially on some tasks; they stop here.
    const FAR: u32 = 1 << 30;

    pub fn new(relaxation: &Relaxation) -> Self {
        let pending =
            |(_, needs): (_, &[NodeId])| Pending { missing: needs.len() as u32, distance: 0 };
        let fresh: IdVec<_, _> = relaxation.needs.enumerate().map(pending).collect();
        Self {
            nodes: IdVec::filled(Self::UNREACHED, relaxation.node_count()),
            supporters: IdVec::filled(None, relaxation.node_count()),
            operators: fresh.clone(),
            fresh,
            queue: BinaryHeap::new(),
        }
    }

    pub fn measure(&mut self, task: &Task, relaxation: &Relaxation, state: &State) {
        self.nodes.fill(Self::UNREACHED);
        self.supporters.fill(None);
        self.operators.copy_from(&self.fresh);
        let holding = id_range(task.atom_count()).map(|atom| NodeId::from(state.literal(atom)));
        holding.clone().for_each(|node| self.nodes[node] = 0);
        relaxation.unconditional.iter().for_each(|&operator| self.apply(relaxation, operator, 0));
        holding.for_each(|node| self.settle(relaxation, node, 0));
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            if self.nodes[node] == distance {
                self.settle(relaxation, node, distance);
            }
        }
    }

    #[inline]
    fn settle(&mut self, relaxation: &Relaxation, node: NodeId, distance: u32) {
        for &operator in &relaxation.users[node] {
            let pending = &mut self.operators[operator];
            pending.missing -= 1;
            pending.distance = Self::FAR.min(pending.distance + distance);
            if pending.missing == 0 {
                let distance = pending.distance;
                self.apply(relaxation, operator, distance);
            }
        }
    }

    #[inline]
    fn apply(&mut self, relaxation: &Relaxation, operator: OperatorId, distance: u32) {
        for &node in &relaxation.gives[operator] {
            let distance = distance + relaxation.delay(operator, node);
            if distance < self.nodes[node] {
                self.nodes[node] = distance;
                self.supporters[node] = Some(operator);
                self.queue.push(Reverse((distance, node)));
            }
        }
    }

    #[inline]
    pub fn to(&self, node: impl Into<NodeId>) -> u32 {
        self.nodes[node.into()]
    }

    pub fn reaches(&self, node: impl Into<NodeId>) -> bool {
        self.to(node) != Self::UNREACHED
    }

    /// The distance to where `operator` applies.
    #[inline]
    pub fn to_operator(&self, operator: impl Into<OperatorId>) -> u32 {
        let pending = self.operators[operator.into()];
        if pending.missing == 0 { pending.distance } else { Self::UNREACHED }
    }

    /// `None` for a node that holds already or is unreachable.
    pub fn supporter(&self, node: NodeId) -> Option<OperatorId> {
        self.supporters[node]
    }

    /// The nodes that a relaxed plan for `goals` must newly reach, each after those it needs.
    pub fn relaxed_plan(&self, relaxation: &Relaxation, goals: &[Literal]) -> Vec<NodeId> {
        let mut seen = fixedbitset::FixedBitSet::with_capacity(self.nodes.len());
        let mut open: Vec<_> = goals.iter().map(|&goal| (NodeId::from(goal), false)).collect();
        let mut plan = Vec::new();
        while let Some((node, is_expanded)) = open.pop() {
            let Some(operator) = self.supporters[node] else { continue };
            if is_expanded {
                plan.push(node);
            } else if !seen.put(node.index()) {
                open.push((node, true));
                open.extend(relaxation.needs[operator].iter().map(|&need| (need, false)));
            }
        }
        plan
    }

    /// For an unreachable `goal`: literals, all false now, of which one holds in every state from
    /// which the goal can be reached.
    pub fn escape_clause(&self, relaxation: &Relaxation, goal: Literal) -> Vec<Literal> {
        let mut blocked = IdVec::filled(false, self.nodes.len());
        let mut nodes = vec![NodeId::from(goal)];
        blocked[nodes[0]] = true;
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            next += 1;
            for needs in relaxation.givers(node).iter().map(|&operator| &relaxation.needs[operator])
            {
                if needs.iter().any(|&need| blocked[need]) {
                    continue;
                }
                // A need with few givers keeps the clause short.
                let unreached = needs.iter().copied().filter(|&need| !self.reaches(need));
                if let Some(need) = unreached.min_by_key(|&need| relaxation.givers(need).len()) {
                    blocked[need] = true;
                    nodes.push(need);
                }
            }
        }
        nodes.into_iter().filter_map(|node| relaxation.literal(node)).collect()
    }
}
