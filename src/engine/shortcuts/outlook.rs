//! Rates a state by Hoffmann's relaxed plan, and says which actions are helpful there.

use fixedbitset::FixedBitSet;

use super::Tools;
use crate::analysis::{CostRule, Distances, NodeId, OperatorId, Relaxation};
use crate::ids::{Id, IdVec, id_range};
use crate::task::{ActionId, Literal, Query, State};

/// The additive estimate of the cost. A free action counts a little, or paths would wander.
struct Priced(IdVec<OperatorId, u32>);

impl CostRule for Priced {
    #[inline]
    fn combine(needs: u32, need: u32) -> u32 {
        Distances::FAR.min(needs + need)
    }

    #[inline]
    fn cost(&self, _: &Relaxation, operator: OperatorId, _: NodeId) -> Option<u32> {
        Some(self.0[operator])
    }
}

#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub cost: u64,
    pub length: u32,
}

pub struct Outlook<'a> {
    query: Query<'a>,
    relaxation: &'a Relaxation,
    distances: Distances,
    /// `None` if all actions cost the same.
    prices: Option<Priced>,
    /// Whether a relaxed plan is to be cheap, or else short.
    pub uses_prices: bool,
    /// The actions of the last relaxed plan, and what its first layer gives.
    actions: FixedBitSet,
    wanted: FixedBitSet,
    pub work: u64,
}

impl<'a> Outlook<'a> {
    pub fn new(&Tools { context, space, .. }: &Tools<'a>) -> Self {
        let (query, relaxation) = (context.query, context.analyses.relaxation());
        let price = |it| relaxation.action(it).map_or(0, |action| 1 + space.weights[action]);
        let prices = || Priced(id_range(relaxation.needs.len()).map(price).collect());
        Self {
            query,
            relaxation,
            distances: Distances::new(relaxation),
            prices: query.uniform_weight().is_none().then(prices),
            uses_prices: false,
            actions: FixedBitSet::with_capacity(query.task.action_count()),
            wanted: FixedBitSet::with_capacity(relaxation.node_count()),
            work: 0,
        }
    }

    /// `None` for a dead end.
    pub fn rate(&mut self, state: &State, goal: &[Literal]) -> Option<Estimate> {
        let Self { query, relaxation, distances, .. } = self;
        let holding = id_range(query.task.atom_count()).map(|atom| state.literal(atom));
        self.work += match self.prices.as_ref().filter(|_| self.uses_prices) {
            Some(prices) => distances.explore_until(relaxation, prices, holding, goal),
            None => distances.measure_from(relaxation, holding, Some(goal)),
        };
        if !goal.iter().all(|&literal| distances.reaches(literal)) {
            return None;
        }
        let mut estimate = Estimate::default();
        self.actions.clear();
        self.wanted.clear();
        for node in distances.relaxed_plan(relaxation, goal) {
            let Some(operator) = distances.supporter(node) else { continue };
            self.wanted.set(node.index(), distances.to_operator(operator) == 0);
            if let Some(action) = relaxation.action(operator)
                && !self.actions.put(action.index())
            {
                estimate.cost = estimate.cost.saturating_add(query.weight(action));
                estimate.length += 1;
            }
            self.work += 6;
        }
        Some(estimate)
    }

    /// In the state that was rated last.
    pub fn is_helpful(&self, action: ActionId) -> bool {
        let gives = &self.relaxation.gives[action.into()];
        self.actions.contains(action.index())
            || gives.iter().any(|node| self.wanted.contains(node.index()))
    }
}
