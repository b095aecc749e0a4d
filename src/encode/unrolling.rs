//! The one interface over all encodings: a formula that grows step by step inside a solver, and
//! answers questions about the task's literals and actions.

use super::VarMap;
use crate::control::{Control, Stop};
use crate::sat::{Brancher, Budget, Lit, Outcome, Solver, Unguided};
use crate::task::{ActionId, Literal, Steps};

/// A literal or an action of the task at some time, as the formula has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Fixed(bool),
    Varies(Lit),
}

/// A way to write steps as clauses. Every model that [`Encoder::refine`] lets pass is a run of
/// the task, in which each goal that is true in the last state of the model holds.
pub trait Encoder {
    /// Adds steps to `solver` until there are `horizon`. After an error the formula is useless.
    fn extend<B: Brancher>(
        &mut self,
        horizon: u32,
        solver: &mut Solver<B>,
        control: &Control,
    ) -> Result<(), Stop>;

    fn vars(&self) -> &VarMap;

    /// The variables that [`Encoder::vars`] describes. The solver may have more.
    fn var_count(&self) -> usize;

    fn clause_count(&self) -> u64;

    /// Meaningful only for a literal that can lead to a goal from that time.
    fn literal(&self, literal: Literal, time: u32) -> Value;

    /// Whether the action runs in the step from `time` to `time + 1`.
    fn action(&self, action: ActionId, time: u32) -> Value;

    /// The assumption that switches on the clauses which a longer horizon would weaken.
    fn guard(&self) -> Option<Lit> {
        None
    }

    /// Clauses that every run obeys and `model` breaks, for what is encoded only on demand.
    fn refine(&self, _model: &[bool]) -> Vec<Vec<Lit>> {
        Vec::new()
    }

    /// The steps of a model, each in an order in which its actions can run.
    fn decode(&self, model: &[bool]) -> Steps;
}

pub struct Unrolling<E, B: Brancher = Unguided> {
    pub encoder: E,
    pub solver: Solver<B>,
    horizon: u32,
    /// The goals of the last question.
    assumed: Vec<Literal>,
    assumptions: Vec<Lit>,
}

impl<E: Encoder, B: Brancher> Unrolling<E, B> {
    /// `solver` must be empty, and stays so until the first extension.
    pub fn new(encoder: E, solver: Solver<B>) -> Self {
        Self { encoder, solver, horizon: 0, assumed: Vec::new(), assumptions: Vec::new() }
    }

    pub fn horizon(&self) -> u32 {
        self.horizon
    }

    pub fn extend(&mut self, horizon: u32, control: &Control) -> Result<(), Stop> {
        self.horizon = horizon;
        self.encoder.extend(horizon, &mut self.solver, control)
    }

    /// The clause that one of `literals` holds at `time`; `None` if one always does.
    pub fn clause(&self, literals: &[Literal], time: u32) -> Option<Vec<Lit>> {
        let open = literals.iter().filter_map(|&it| match self.encoder.literal(it, time) {
            Value::Fixed(holds) => holds.then_some(None),
            Value::Varies(lit) => Some(Some(lit)),
        });
        open.collect()
    }

    /// Requires `goals` at this horizon, and no longer once it is extended. Learned clauses then
    /// name one assumption in place of many, but a core no longer tells which goals clash.
    pub fn require(&mut self, goals: &[Literal]) {
        for &goal in goals {
            if let Some(mut clause) = self.clause(&[goal], self.horizon) {
                clause.extend(self.encoder.guard().map(|guard| !guard));
                self.solver.add_clause(&clause);
            }
        }
    }

    /// Looks for a run that ends where all `goals` hold. Each is an assumption of its own, and so
    /// is each of the caller's `switches`.
    pub fn solve(
        &mut self,
        goals: &[Literal],
        switches: &[Lit],
        budget: Budget,
        control: &Control,
    ) -> Outcome {
        goals.clone_into(&mut self.assumed);
        self.assumptions.clear();
        self.assumptions.extend(self.encoder.guard().iter().chain(switches));
        for &goal in goals {
            match self.encoder.literal(goal, self.horizon) {
                Value::Varies(lit) => self.assumptions.push(lit),
                Value::Fixed(true) => {}
                Value::Fixed(false) => return Outcome::Unsat,
            }
        }
        let outcome = self.solver.solve(&self.assumptions, budget, control);
        if outcome != Outcome::Sat {
            return outcome;
        }
        let broken = self.encoder.refine(self.solver.model());
        broken.iter().for_each(|clause| self.solver.add_clause(clause));
        if broken.is_empty() { Outcome::Sat } else { Outcome::Paused }
    }

    /// After `Sat`: the plan.
    pub fn plan(&self) -> Steps {
        self.encoder.decode(self.solver.model())
    }

    /// After `Unsat`: some of the goals that are already too many under the switches.
    pub fn core(&self) -> Vec<Literal> {
        let value = |goal: Literal| self.encoder.literal(goal, self.horizon);
        let goals = self.assumed.iter().copied();
        if let Some(lost) = goals.clone().find(|&goal| value(goal) == Value::Fixed(false)) {
            return vec![lost];
        }
        let failed = self.solver.failed_assumptions();
        goals
            .filter(|&it| matches!(value(it), Value::Varies(lit) if failed.contains(&lit)))
            .collect()
    }
}
