//! The clauses and gates of a step while it is being written. The period is known only at the end,
//! so until then the next state's variables are numbered from [`NEXT`].

use std::sync::Arc;

use crate::encode::{Meaning, VarMap};
use crate::ids::{Id, IdVec, Lists, typed_id};
use crate::sat::{Lit, PeriodicBinaries, Var};

const NEXT: usize = 1 << 29;

typed_id!(ClauseId);

/// Why a literal is true, in terms of its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    /// All inputs are true: the conditions of an action, say. Many literals have none.
    All,
    /// One input is true.
    Any,
    /// A fact. The first input is the same fact earlier; the others make it true.
    Frame,
}

/// The causal structure of a step, for the literals of one block.
pub struct Circuit {
    pub vars: VarMap,
    gates: IdVec<Lit, Gate>,
    /// Each input as the difference between its index and its gate's.
    inputs: Lists<Lit, i32>,
}

impl Circuit {
    /// The literal of the first block that `lit` repeats.
    #[inline]
    pub fn row(&self, lit: Lit) -> Lit {
        Lit::new((lit.index() as u32 % self.gates.len() as u32) as usize)
    }

    #[inline]
    pub fn time(&self, lit: Lit) -> usize {
        (lit.index() as u32 / self.gates.len() as u32) as usize
    }

    #[inline]
    pub fn gate(&self, row: Lit) -> (Gate, &[i32]) {
        (self.gates[row], &self.inputs[row])
    }
}

#[derive(Default)]
pub struct StepBuilder {
    vars: VarMap,
    gates: IdVec<Lit, Gate>,
    inputs: Vec<(Lit, Lit)>,
    pub binaries: Vec<[Lit; 2]>,
    pub clauses: Lists<ClauseId, Lit>,
}

/// The same state variable, one step later.
pub fn next(variable: Var) -> Var {
    Var::new(variable.index() + NEXT)
}

fn this_block(lit: Lit) -> Lit {
    Lit::new(lit.index() % (2 * NEXT))
}

impl StepBuilder {
    pub fn variable_count(&self) -> usize {
        self.vars.len()
    }

    pub fn fresh(&mut self, meaning: Meaning) -> Var {
        self.gates.push(Gate::All);
        self.gates.push(Gate::All);
        self.vars.push(meaning, 0)
    }

    #[inline]
    pub fn implies(&mut self, premise: Lit, conclusion: Lit) {
        if premise.var() != conclusion.var() {
            self.binaries.push([!premise, conclusion]);
        } else if premise != conclusion {
            self.clauses.push([conclusion]);
        }
    }

    pub fn clause(&mut self, lits: impl Iterator<Item = Lit> + Clone) {
        let mut head = lits.clone();
        if let (Some(first), Some(second), None) = (head.next(), head.next(), head.next()) {
            self.implies(!first, second);
        } else {
            self.clauses.push(lits);
        }
    }

    /// `output` is true only if all `inputs` are.
    pub fn all(&mut self, output: Lit, inputs: impl Iterator<Item = Lit>) {
        for input in inputs {
            self.implies(output, input);
            self.inputs.push((output, input));
        }
    }

    /// `output` is true only if one of `inputs` is.
    pub fn any(&mut self, gate: Gate, output: Lit, inputs: impl Iterator<Item = Lit> + Clone) {
        self.gates[this_block(output)] = gate;
        self.inputs.extend(inputs.clone().map(|input| (output, input)));
        self.clause([!output].into_iter().chain(inputs));
    }

    /// `output` is true exactly if all `inputs` are.
    pub fn conjunction(&mut self, output: Lit, inputs: impl Iterator<Item = Lit> + Clone) {
        self.all(output, inputs.clone());
        self.any(Gate::Any, !output, inputs.map(|input| !input));
    }

    pub fn finish(mut self) -> (Arc<PeriodicBinaries>, Lists<ClauseId, Lit>, Arc<Circuit>) {
        let period = self.variable_count();
        let place =
            |lit: Lit| if lit.var().index() < NEXT { lit } else { this_block(lit).shifted(period) };
        self.binaries.as_flattened_mut().iter_mut().for_each(|lit| *lit = place(*lit));
        self.clauses.items_mut().iter_mut().for_each(|lit| *lit = place(*lit));
        let offset = |&(output, input): &(Lit, Lit)| {
            (this_block(output), place(input).index() as i32 - place(output).index() as i32)
        };
        let inputs = Lists::grouped(2 * period, self.inputs.iter().map(offset));
        let circuit = Circuit { vars: self.vars, gates: self.gates, inputs };
        (Arc::new(PeriodicBinaries::new(period, &self.binaries)), self.clauses, Arc::new(circuit))
    }
}
