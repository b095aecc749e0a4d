//! A bound on the cost of the actions in a formula, as Sinz's sequential counter over all steps.
//! It may let a dearer plan pass, but never excludes a cheaper one.

use super::{Encoder, Unrolling, Value};
use crate::ids::Id;
use crate::sat::{Brancher, Lit, Var};
use crate::task::{ActionId, Query};

/// The counter has at most this many levels; larger bounds count in coarser units.
const MAX_UNITS: u64 = 48;

/// "Cheaper than some cost", in whole units. Weights are rounded down, so every cheaper plan meets
/// the bound; with costs up to [`MAX_UNITS`], only those do.
#[derive(Clone, Copy, Debug)]
pub struct CostBound {
    unit: u64,
    pub units: usize,
}

impl CostBound {
    /// `cost` must be positive.
    pub fn below(cost: u64) -> Self {
        let unit = cost.div_ceil(MAX_UNITS);
        Self { unit, units: ((cost - 1) / unit) as usize }
    }

    pub fn weight(self, cost: u64) -> usize {
        (cost / self.unit) as usize
    }

    /// The most variables that a counter over so many occurrences of actions takes.
    pub fn size(self, occurrences: usize) -> usize {
        occurrences * self.units
    }

    /// Adds the counter over `actions` at all times.
    pub fn impose<B: Brancher>(
        self,
        query: Query<'_>,
        actions: impl Iterator<Item = ActionId> + Clone,
        formula: &mut Unrolling<impl Encoder, B>,
    ) {
        // `spent[k]` is true if the actions so far weigh more than `k`.
        let mut spent: Vec<Lit> = Vec::new();
        let times = 0..formula.horizon();
        for (time, action) in times.flat_map(|time| actions.clone().map(move |it| (time, it))) {
            let Value::Varies(runs) = formula.encoder.action(action, time) else { continue };
            let (solver, weight) = (&mut formula.solver, self.weight(query.weight(action)));
            if weight > self.units {
                solver.add_clause(&[!runs]);
            } else if weight > 0 {
                let count = self.units.min(spent.len() + weight);
                let first = solver.add_vars(count).index();
                let after: Vec<Lit> =
                    (first..first + count).map(|index| Var::new(index).positive()).collect();
                after[..weight].iter().for_each(|&level| solver.add_clause(&[!runs, level]));
                for (level, &before) in spent.iter().enumerate() {
                    solver.add_clause(&[!before, after[level]]);
                    match after.get(level + weight) {
                        Some(&raised) => solver.add_clause(&[!before, !runs, raised]),
                        None => solver.add_clause(&[!before, !runs]),
                    }
                }
                spent = after;
            }
        }
    }
}
