//! SAT-MAX-PLAN: a variable for each fact and action at each level of the planning graph where it
//! is present and can lead to a goal. An encoder can go on to longer horizons by adding clauses.
//!
//! Invariant: in a model, a literal that is relevant at a level and true there also holds in the
//! decoded plan. And the states and actions of any plan without needless actions give a model.

mod axioms;
mod blueprint;
mod exclusion;
mod layers;
mod output;
mod slack;
mod symmetry;
mod timeline;

pub use blueprint::{Blueprint, Style};
pub use layers::Layers;
pub use output::{Clauses, Sink};

use self::output::Output;
use self::slack::Slack;
use self::symmetry::Ordering;
use super::VarMap;
use crate::control::{Control, Stop};
use crate::graph::Relevance;
use crate::sat::Lit;

/// Keeps symmetry breaking from outgrowing the rest of the formula.
const ORDERED_PAIRS_PER_ATOM: usize = 3;

pub struct Encoder<'a> {
    blueprint: &'a Blueprint<'a>,
    layers: Layers<'a>,
    slacks: Vec<Slack>,
    orderings: Vec<Ordering>,
    vars: VarMap,
    clause_count: u64,
    guard: Option<Lit>,
}

impl<'a> Encoder<'a> {
    pub fn new(blueprint: &'a Blueprint<'a>) -> Self {
        let (layers, vars) = (Layers::new(blueprint), VarMap::new(blueprint.task));
        let slacks = blueprint.serial_sets.iter().map(|set| Slack::new(set, &layers)).collect();
        let mut room = ORDERED_PAIRS_PER_ATOM * blueprint.task.atom_count();
        let fits = |it: &Ordering| room.checked_sub(it.len()).map(|rest| room = rest).is_some();
        let orderings = blueprint.swaps.iter().filter_map(|swap| Ordering::new(swap, &layers));
        let orderings = orderings.filter(fits).collect();
        Self { blueprint, layers, slacks, orderings, vars, clause_count: 0, guard: None }
    }

    pub fn vars(&self) -> &VarMap {
        &self.vars
    }

    pub fn into_vars(self) -> VarMap {
        self.vars
    }

    pub fn layers(&self) -> &Layers<'a> {
        &self.layers
    }

    pub fn clause_count(&self) -> u64 {
        self.clause_count
    }

    /// Extends the formula to `horizon` steps. If `may_grow`, it stands for that horizon under the
    /// assumption returned; otherwise as it is, and it cannot be extended again.
    pub fn extend(
        &mut self,
        horizon: u32,
        may_grow: bool,
        sink: &mut impl Sink,
        control: &Control,
    ) -> Result<Option<Lit>, Stop> {
        let Blueprint { task, parts, graph, .. } = *self.blueprint;
        let relevance = Relevance::within(task, parts, graph, horizon);
        let Self { layers, vars, clause_count, .. } = self;
        let mut out = Output { sink, vars, clause_count, guard: None, buffer: Vec::new() };
        if let Some(old) = self.guard {
            out.lasting([!old]);
        }
        out.guard = may_grow.then(|| out.auxiliary(horizon));
        layers.grow(relevance, &mut out, control)?;
        layers.add_initial_state(&mut out);
        for &goal in &task.goal {
            // Without a variable, the atom is false.
            match layers.literal(goal, horizon) {
                Some(goal) => out.provisional([goal]),
                None if goal.is_positive() => out.provisional([]),
                None => {}
            }
        }
        for slack in &mut self.slacks {
            control.check()?;
            slack.extend(horizon, layers, &mut out);
        }
        for ordering in &mut self.orderings {
            control.check()?;
            ordering.extend(horizon, layers, &mut out);
        }
        self.guard = out.guard;
        Ok(self.guard)
    }

    /// Writes one step from any state, with no goal. The graph must have levelled off at 0.
    pub fn any_step(&mut self, sink: &mut impl Sink, control: &Control) -> Result<(), Stop> {
        let Self { layers, vars, clause_count, .. } = self;
        let mut out = Output { sink, vars, clause_count, guard: None, buffer: Vec::new() };
        layers.grow(self.blueprint.ever.clone().for_one_step(), &mut out, control)
    }
}
