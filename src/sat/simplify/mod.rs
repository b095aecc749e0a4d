//! Simplification between stretches of search, at the root level.
//!
//! Each technique gets a share of the work that the search did since its last turn, so none can
//! take over. Each starts and ends at the root with everything propagated, unless it has refuted
//! the formula or was stopped.

mod clean;
mod eliminate;
mod extension;
mod lookahead;
mod probe;
mod resolve;
mod substitute;
mod subsume;
mod trial;
mod vivify;

use super::learn::{Analyzer, Retention};
use super::order::Order;
use super::search::growing;
use super::state::State;
use super::{Config, Lit, Var};
use crate::control::Control;
use crate::ids::Id;
use eliminate::Eliminator;
use extension::Extension;
use probe::Prober;

/// When a technique has to stop.
#[derive(Clone, Copy)]
struct Effort<'a> {
    tick_limit: u64,
    control: &'a Control,
}

impl<'a> Effort<'a> {
    fn new(state: &State, ticks: f64, control: &'a Control) -> Self {
        Self { tick_limit: state.stats.ticks + ticks as u64, control }
    }

    #[inline]
    fn is_spent(&self, state: &State) -> bool {
        state.refuted || state.stats.ticks >= self.tick_limit || self.control.check().is_err()
    }
}

/// The turns of a group of techniques.
#[derive(Clone, Copy, Debug, Default)]
struct Turns {
    taken: u64,
    next_conflicts: u64,
    last_search_ticks: u64,
}

impl Turns {
    /// If a turn is due, takes it and returns the search ticks since the last one.
    fn take(
        &mut self,
        conflicts: u64,
        search_ticks: u64,
        interval: f64,
        power: i32,
    ) -> Option<f64> {
        (conflicts >= self.next_conflicts).then(|| {
            self.taken += 1;
            self.next_conflicts = conflicts + (interval * growing(self.taken, power)) as u64;
            (search_ticks - std::mem::replace(&mut self.last_search_ticks, search_ticks)) as f64
        })
    }
}

/// What simplification borrows from the search.
pub struct Context<'a> {
    pub config: &'a Config,
    pub assumptions: &'a [Lit],
    pub analyzer: &'a mut Analyzer,
    pub retention: &'a mut Retention,
    pub order: &'a Order,
    pub control: &'a Control,
}

#[derive(Debug, Default)]
pub struct Simplifier {
    /// The work spent here, as opposed to searching.
    pub ticks: u64,
    pub extension: Extension,
    frozen: Vec<bool>,
    probing: Turns,
    eliminating: Turns,
    prober: Prober,
    eliminator: Eliminator,
    /// How many root literals the clauses are free of.
    cleaned_units: usize,
}

impl Simplifier {
    pub fn new(config: &Config) -> Self {
        let Config { vivify, subsume, eliminate, probe, hyper_binary, substitute, .. } = *config;
        let probes = vivify || probe || hyper_binary || substitute || config.lookahead > 0;
        let first = |wanted: bool, conflicts| Turns {
            next_conflicts: if wanted { conflicts } else { u64::MAX },
            ..Turns::default()
        };
        if !(probes || eliminate || subsume) {
            return Self {
                probing: first(false, 0),
                eliminating: first(false, 0),
                ..Self::default()
            };
        }
        Self {
            probing: first(probes, 100.0 as u64),
            eliminating: first(eliminate || subsume, 1000.0 as u64),
            ..Self::default()
        }
    }

    pub fn set_frozen(&mut self, var: Var, frozen: bool) {
        if self.frozen.len() <= var.index() {
            self.frozen.resize(var.index() + 1, false);
        }
        self.frozen[var.index()] = frozen;
    }

    /// Makes every enabled technique due at once.
    #[cfg(test)]
    pub fn hurry(&mut self) {
        for turns in [&mut self.probing, &mut self.eliminating] {
            if turns.next_conflicts != u64::MAX {
                *turns = Turns::default();
            }
        }
    }

    #[inline]
    pub fn is_due(&self, state: &State) -> bool {
        let next = self.probing.next_conflicts.min(self.eliminating.next_conflicts);
        state.stats.conflicts >= next && state.periodic.is_none()
    }

    /// Runs the techniques whose turn it is. Returns the variables it removed.
    pub fn run(&mut self, state: &mut State, mut context: Context) -> Vec<Var> {
        let before = state.stats;
        let search_ticks = before.ticks - self.ticks;
        let first_removal = self.extension.len();
        let mut frozen = self.frozen.clone();
        frozen.resize(state.var_count(), false);
        context.assumptions.iter().for_each(|lit| frozen[lit.var().index()] = true);

        let size = state.clauses.size() as f64;
        let scale = 1.0 + (size / state.free_count().max(1) as f64 + 2.0).log2().powi(2) * 0.25;
        if let Some(ticks) = self.probing.take(before.conflicts, search_ticks, 100.0 * scale, 1) {
            self.probe(state, &mut context, &frozen, ticks, size);
        }
        if let Some(ticks) = self.eliminating.take(before.conflicts, search_ticks, 500.0 * scale, 2)
        {
            let effort = Effort::new(state, 0.1 * ticks + 5e6, context.control);
            self.eliminator.run(state, &mut self.extension, context.config, &frozen, effort);
        }
        self.ticks += state.stats.ticks - before.ticks;
        state.stats.propagations = before.propagations;
        self.extension.vars_from(first_removal).collect()
    }

    fn probe(
        &mut self,
        state: &mut State,
        context: &mut Context,
        frozen: &[bool],
        ticks: f64,
        size: f64,
    ) {
        let (config, control) = (context.config, context.control);
        if config.probe || config.hyper_binary {
            let floor = if self.probing.taken == 1 { 2e6 } else { 0.0 };
            let effort = Effort::new(state, 0.05 * ticks + floor, control);
            self.prober.run(state, context, effort);
        }
        if config.lookahead > 0 {
            lookahead::run(state, context, Effort::new(state, 0.1 * ticks + 1e5, control));
        }
        // A pass over the whole formula has to be earned.
        let may_scan = self.probing.taken == 1 || ticks > size;
        if may_scan && !state.refuted && control.check().is_ok() {
            let replacements = config
                .substitute
                .then(|| substitute::find(state, &mut self.extension, frozen, control))
                .flatten();
            if replacements.is_some() || self.cleaned_units < state.trail.len() {
                self.cleaned_units = state.trail.len();
                clean::rewrite(state, |lit| replacements.as_ref().map_or(lit, |table| table[lit]));
                clean::reattach(state);
            }
        }
        if config.vivify {
            vivify::run(state, context, 0.2 * ticks + 1e5);
        }
    }

    pub fn bytes(&self) -> usize {
        self.extension.bytes() + self.frozen.len()
    }
}
