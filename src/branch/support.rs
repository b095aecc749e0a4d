//! Support-driven decisions, after Rintanen's planning heuristic: find a goal or precondition that
//! no chosen action supplies yet, and choose an action that could, as early as possible.
//!
//! Once everything has support, the chosen actions are a plan, and the rule completes the model by
//! setting the remaining variables false in time order.

use std::cmp::Reverse;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::encode::Kind;
use crate::encode::linear::{Circuit, Gate};
use crate::ids::Id;
use crate::sat::{Decision, Lit, Var, View};

/// How many open supports compete, by activity, for a decision.
const CANDIDATES: usize = 20;
/// How many of the possible achievers of a fact are compared.
const ACHIEVERS: usize = 16;

#[derive(Clone)]
pub struct Support {
    circuit: Arc<Circuit>,
    /// The clauses that the last state must satisfy.
    pub goals: Vec<Vec<Lit>>,
    /// Whether to leave decisions to the solver's activity rule.
    pub resting: bool,
    /// While completing the model: no variable before this one is free.
    completed: Option<usize>,
    visited: FixedBitSet,
    trace: Vec<Lit>,
    stack: Vec<Lit>,
    order: Vec<(usize, usize)>,
    candidates: Vec<Lit>,
    /// Literals looked at, which the solver does not count as work.
    pub visits: u64,
}

#[inline]
fn input(gate: Lit, offset: i32) -> Lit {
    Lit::new(gate.index().wrapping_add_signed(offset as isize))
}

/// The same fact earlier, and the offsets of its achievers. `None` at the start, and for all else.
#[inline]
fn frame(fact: Lit, circuit: &Circuit) -> Option<(Lit, &[i32])> {
    let (Gate::Frame, [back, achievers @ ..]) = circuit.gate(circuit.row(fact)) else {
        return None;
    };
    Some((Lit::new(fact.index().checked_add_signed(*back as isize)?), achievers))
}

/// The literal of a disjunction to rely on: a true one, or else one that may become true.
fn witness(mut lits: impl Iterator<Item = Lit> + Clone, view: &View) -> Option<Lit> {
    lits.clone().find(|&lit| view.is_true(lit)).or_else(|| lits.find(|&lit| !view.is_false(lit)))
}

/// The time from which `fact` is true without a break; one past its own if it is not true.
fn since(mut fact: Lit, circuit: &Circuit, view: &View) -> usize {
    let mut time = circuit.time(fact) + 1;
    while view.is_true(fact) {
        time = circuit.time(fact);
        let Some((earlier, _)) = frame(fact, circuit) else { break };
        fact = earlier;
    }
    time
}

impl Support {
    pub fn new(circuit: Arc<Circuit>) -> Self {
        let (goals, visited, trace, stack, order, candidates) = Default::default();
        Self {
            circuit,
            goals,
            resting: false,
            completed: None,
            visited,
            trace,
            stack,
            order,
            candidates,
            visits: 0,
        }
    }

    /// Fills `candidates` from the first goal that lacks support; those needed earliest come first.
    fn collect(&mut self, view: &View) {
        let circuit = Arc::clone(&self.circuit);
        self.candidates.clear();
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(self.goals.iter().enumerate().map(|(index, clause)| match clause[..] {
            [fact] => (since(fact, &circuit, view), index),
            _ => (usize::MAX, index),
        }));
        order.sort_unstable();
        self.visits += 2 * order.len() as u64;
        for &(_, index) in &order {
            if let Some(lit) = witness(self.goals[index].iter().copied(), view) {
                self.adopt(lit, view);
            }
            while self.candidates.len() < CANDIDATES
                && let Some(lit) = self.stack.pop()
            {
                self.justify(lit, &circuit, view);
            }
            if !self.candidates.is_empty() {
                break;
            }
        }
        self.order = order;
        self.stack.clear();
        self.trace.drain(..).for_each(|lit| self.visited.remove(lit.index()));
    }

    /// Takes `lit` into the plan under construction; if it is not true yet, it is a candidate.
    fn adopt(&mut self, lit: Lit, view: &View) {
        if !view.is_true(lit) {
            self.candidates.push(lit);
        }
        self.stack.push(lit);
    }

    fn justify(&mut self, lit: Lit, circuit: &Circuit, view: &View) {
        if self.visited.put(lit.index()) {
            return;
        }
        self.trace.push(lit);
        let (gate, offsets) = circuit.gate(circuit.row(lit));
        let inputs = offsets.iter().map(|&offset| input(lit, offset));
        self.visits += 2;
        match gate {
            Gate::All => self.stack.extend(inputs.filter(|&input| !view.is_false(input))),
            Gate::Any => {
                self.visits += offsets.len() as u64 / 2;
                if let Some(input) = witness(inputs, view) {
                    self.adopt(input, view);
                }
            }
            Gate::Frame => self.walk_back(lit, circuit, view),
        }
    }

    /// Follows a fact back to the start, to an action that makes it true, or to where it is false.
    fn walk_back(&mut self, mut fact: Lit, circuit: &Circuit, view: &View) {
        let mut is_true = view.is_true(fact);
        while let Some((earlier, achievers)) = frame(fact, circuit) {
            let before = view.value(earlier);
            self.visits += 1;
            // A true achiever makes the fact true, and is needless if it was true already.
            if (is_true && before.is_none()) || before == Some(false) {
                self.visits += achievers.len() as u64 / 4;
                let achievers = achievers.iter().map(|&offset| input(fact, offset));
                if is_true
                    && let Some(achiever) =
                        achievers.clone().find(|&achiever| view.is_true(achiever))
                {
                    return self.stack.push(achiever);
                }
                if before == Some(false) {
                    if let Some(achiever) = self.choose(achievers, circuit, view) {
                        self.adopt(achiever, view);
                    }
                    return;
                }
            }
            (fact, is_true) = (earlier, before == Some(true));
        }
    }

    /// Of the first few achievers that are still possible, the one with the fewest open needs, and
    /// then the most active.
    fn choose(
        &mut self,
        achievers: impl Iterator<Item = Lit>,
        circuit: &Circuit,
        view: &View,
    ) -> Option<Lit> {
        let possible = achievers.filter(|&achiever| !view.is_false(achiever)).take(ACHIEVERS);
        possible.min_by_key(|&achiever| {
            self.visits += 2;
            let needs = circuit.gate(circuit.row(achiever)).1;
            let open =
                needs.iter().filter(|&&offset| !view.is_true(input(achiever, offset))).count();
            // Activities are not negative, so their bits sort as they do.
            (open, Reverse(view.activity(achiever.var()).to_bits()))
        })
    }

    pub(super) fn grow(&mut self, var_count: usize) {
        self.visited.grow(2 * var_count);
    }

    pub(super) fn decide(&mut self, view: &mut View) -> Option<Decision> {
        if self.resting {
            return None;
        }
        if self.completed.is_none() {
            self.collect(view);
            let activity = |lit: &Lit| view.activity(lit.var());
            // `max_by` takes the last of equals, and the first found should win.
            let candidates = self.candidates.iter().copied().rev();
            if let Some(best) = candidates.max_by(|a, b| activity(a).total_cmp(&activity(b))) {
                return Some(Decision::Lit(best));
            }
        }
        let free = (self.completed.unwrap_or(0)..view.var_count())
            .map(Var::new)
            .find(|&var| view.is_free(var))?;
        self.completed = Some(free.index());
        Some(Decision::Lit(free.negative()))
    }

    pub(super) fn kind(&self, var: Var) -> Kind {
        self.circuit.vars.get(var).0.kind()
    }

    pub(super) fn backtracked(&mut self) {
        self.completed = None;
    }
}
