//! A bound on the cost of the actions in a formula, as a sequential counter over all steps.

use super::Step;
use crate::ground::Task;
use crate::ids::Id;
use crate::sat::{Brancher, Lit, Solver, Var};

/// The counter has at most this many levels; larger bounds count in coarser units.
const MAX_UNITS: f64 = 48.0;

/// "Cheaper than some cost", in whole units. Weights are rounded down, so every cheaper plan meets
/// the bound; with whole costs up to [`MAX_UNITS`], only those do.
#[derive(Clone, Copy, Debug)]
pub struct CostBound {
    unit: f64,
    pub units: usize,
}

impl CostBound {
    /// `cost` must be positive. `cheapest` is the least positive cost of an action.
    pub fn below(cost: f64, cheapest: f64) -> Self {
        let unit = cheapest.min(1.0).max(cost / MAX_UNITS);
        Self { unit, units: (cost / unit).ceil() as usize - 1 }
    }

    pub fn weight(self, cost: f64) -> usize {
        (cost / self.unit) as usize
    }

    /// The variables that the counter takes at most.
    pub fn size(self, step: &Step, horizon: usize) -> usize {
        step.actions.len() * horizon * self.units
    }

    /// Adds the counter after `step` has been unrolled into `solver`.
    pub fn impose<B: Brancher>(
        self,
        task: &Task,
        step: &Step,
        horizon: usize,
        solver: &mut Solver<B>,
    ) {
        // `spent[k]` is true if the actions so far weigh more than `k`.
        let mut spent: Vec<Lit> = Vec::new();
        for (time, &(action, variable)) in
            (0..horizon).flat_map(|time| step.actions.iter().map(move |action| (time, action)))
        {
            let idle = variable.negative().shifted(time * step.period);
            let weight = self.weight(task.costs[action]);
            if weight > self.units {
                solver.add_clause(&[idle]);
            } else if weight > 0 {
                let count = self.units.min(spent.len() + weight);
                let first = solver.add_vars(count).index();
                let after: Vec<Lit> =
                    (first..first + count).map(|index| Var::new(index).positive()).collect();
                after[..weight].iter().for_each(|&level| solver.add_clause(&[idle, level]));
                for (level, &before) in spent.iter().enumerate() {
                    solver.add_clause(&[!before, after[level]]);
                    match after.get(level + weight) {
                        Some(&raised) => solver.add_clause(&[!before, idle, raised]),
                        None => solver.add_clause(&[!before, idle]),
                    }
                }
                spent = after;
            }
        }
    }
}
