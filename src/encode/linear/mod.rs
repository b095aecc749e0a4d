//! Encodings of linear size, written once for a step and shifted in time.
//!
//! A step is a block of `period` variables: the state before it, then its actions and helpers. The
//! state after it opens the next block, so `h` steps take `h * period + state_size` variables.
//! An atom that the encoded actions cannot change has no variable.

mod bound;
mod builder;
mod derived;
mod interference;
mod loops;
mod sheet;

use std::sync::Arc;

pub use bound::CostBound;
pub use sheet::{Circuit, Gate, Role};

use crate::graph::Invariants;
use crate::ground::{ActionId, AtomId, AxiomId, Literal, State, Task};
use crate::ids::{Id, IdVec, Lists};
use crate::sat::{Brancher, Lit, PeriodicBinaries, Solver, Var};
use sheet::ClauseId;

/// Which actions may share a slice of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Those that can run in any order.
    AnyOrder,
    /// Those that can run in the one order that the disabling graph suggests.
    FixedOrder,
}

/// What to encode.
pub struct Subtask<'a> {
    pub task: &'a Task,
    pub start: &'a State,
    /// A step runs its slices one after another, so an action may supply those of later slices.
    /// Within a slice, preferred achievers come first.
    pub slices: &'a [&'a [ActionId]],
    /// The literals that goals may mention.
    pub observed: &'a [Literal],
    pub invariants: &'a Invariants,
    pub sharing: Sharing,
}

/// A literal of the task, as the formula has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Fixed(bool),
    Varies(Lit),
}

pub struct Step {
    pub period: usize,
    /// The first variables of a block: atoms, and helpers for the bodies of axioms.
    pub state_size: usize,
    variables: IdVec<AtomId, Option<Var>>,
    facts_per_block: usize,
    facts_per_state: usize,
    start: State,
    /// In the order in which they run.
    pub actions: Vec<(ActionId, Var)>,
    /// The literal for each axiom's body, if the task has recursion and the body can hold.
    bodies: IdVec<AxiomId, Option<Lit>>,
    binaries: Arc<PeriodicBinaries>,
    binary_count: usize,
    /// The clauses that are not binary. Those about the state alone come first.
    clauses: Lists<ClauseId, Lit>,
    state_clause_count: usize,
    pub circuit: Arc<Circuit>,
}

impl Step {
    pub fn new(subtask: &Subtask) -> Self {
        builder::build(subtask)
    }

    pub fn variable_count(&self, horizon: usize) -> usize {
        horizon * self.period + self.state_size
    }

    pub fn fact_count(&self, horizon: usize) -> usize {
        horizon * self.facts_per_block + self.facts_per_state
    }

    pub fn clause_count(&self, horizon: usize) -> usize {
        horizon * (self.binary_count + self.clauses.len()) + self.state_clause_count
    }

    /// The literals in the clauses that a solver must hold for each step.
    pub fn unshared_size(&self) -> usize {
        self.clauses.item_count()
    }

    /// The literals in all clauses of one step.
    pub fn size(&self) -> usize {
        self.unshared_size() + 2 * self.binary_count
    }

    /// An observed literal at a time.
    pub fn value(&self, literal: Literal, time: usize) -> Value {
        match self.variables[literal.atom()] {
            Some(variable) => {
                Value::Varies(variable.lit(literal.is_positive()).shifted(time * self.period))
            }
            None => Value::Fixed(self.start.holds(literal)),
        }
    }

    /// The clause that one of `literals` holds at `time`; `None` if one always does.
    pub fn clause(&self, literals: &[Literal], time: usize) -> Option<Vec<Lit>> {
        let open = literals.iter().filter_map(|&literal| match self.value(literal, time) {
            Value::Fixed(holds) => holds.then_some(None),
            Value::Varies(lit) => Some(Some(lit)),
        });
        open.collect()
    }

    /// Fills an empty solver with `horizon` steps from the starting state.
    pub fn unroll<B: Brancher>(&self, horizon: usize, solver: &mut Solver<B>) {
        solver.add_vars(self.variable_count(horizon));
        solver.set_periodic(Arc::clone(&self.binaries));
        let mut shifted = Vec::new();
        for time in 0..=horizon {
            let count = if time < horizon { self.clauses.len() } else { self.state_clause_count };
            for (_, clause) in self.clauses.enumerate().take(count) {
                shifted.clear();
                shifted.extend(clause.iter().map(|lit| lit.shifted(time * self.period)));
                solver.add_clause(&shifted);
            }
        }
        for (variable, &role) in self.circuit.roles.enumerate().take(self.state_size) {
            if let Role::Fact(atom) = role {
                solver.add_clause(&[variable.lit(self.start.holds(Literal::of(atom, true)))]);
            }
        }
    }

    /// The actions of each step in a model.
    pub fn decode(&self, model: &[bool], horizon: usize) -> Vec<Vec<ActionId>> {
        let blocks = model[..horizon * self.period].chunks(self.period.max(1));
        let running = |block: &[bool]| {
            self.actions
                .iter()
                .filter(|(_, variable)| block[variable.index()])
                .map(|&(action, _)| action)
                .collect()
        };
        blocks.map(running).collect()
    }
}
