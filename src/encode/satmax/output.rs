//! Where an encoder's variables and clauses go. A clause is either *lasting*, and then true of
//! the plans of every horizon, or *provisional*, and then switched off by the next horizon.

use crate::encode::{Meaning, VarMap};
use crate::sat::{Brancher, Lit, Solver};

/// A receiver of a formula. It gets each variable, in order, before any clause that uses it.
pub trait Sink {
    fn variable(&mut self);
    fn clause(&mut self, clause: &[Lit]);
}

/// Clauses kept in memory.
#[derive(Default)]
pub struct Clauses {
    lits: Vec<Lit>,
    lengths: Vec<u32>,
}

impl Clauses {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        let mut end = 0;
        self.lengths.iter().map(move |&length| {
            end += length as usize;
            &self.lits[end - length as usize..end]
        })
    }
}

impl Sink for Clauses {
    fn variable(&mut self) {}

    fn clause(&mut self, clause: &[Lit]) {
        self.lits.extend_from_slice(clause);
        self.lengths.push(clause.len() as u32);
    }
}

/// Gives a solver its variables in batches, which costs far less than one by one.
pub struct SolverSink<'a, B: Brancher> {
    solver: &'a mut Solver<B>,
    pending: usize,
}

impl<'a, B: Brancher> SolverSink<'a, B> {
    pub fn new(solver: &'a mut Solver<B>) -> Self {
        Self { solver, pending: 0 }
    }

    #[inline]
    fn flush(&mut self) {
        if self.pending > 0 {
            self.solver.add_vars(std::mem::take(&mut self.pending));
        }
    }
}

impl<B: Brancher> Sink for SolverSink<'_, B> {
    fn variable(&mut self) {
        self.pending += 1;
    }

    fn clause(&mut self, clause: &[Lit]) {
        self.flush();
        self.solver.add_clause(clause);
    }
}

impl<B: Brancher> Drop for SolverSink<'_, B> {
    fn drop(&mut self) {
        self.flush();
    }
}

pub struct Output<'a> {
    pub sink: &'a mut dyn Sink,
    pub vars: &'a mut VarMap,
    /// The assumption that switches the provisional clauses on; `None` if no horizon follows.
    pub guard: Option<Lit>,
    pub clause_count: &'a mut u64,
    pub buffer: Vec<Lit>,
}

impl Output<'_> {
    #[inline]
    pub fn variable(&mut self, meaning: Meaning, level: u32) -> Lit {
        self.sink.variable();
        self.vars.push(meaning, level).positive()
    }

    pub fn auxiliary(&mut self, level: u32) -> Lit {
        self.variable(Meaning::Auxiliary, level)
    }

    #[inline]
    pub fn implies(&mut self, premise: Lit, conclusion: Lit) {
        *self.clause_count += 1;
        self.sink.clause(&[!premise, conclusion]);
    }

    pub fn lasting(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.buffer.clear();
        self.buffer.extend(clause);
        *self.clause_count += 1;
        self.sink.clause(&self.buffer);
    }

    pub fn provisional(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.lasting(clause.into_iter().chain(self.guard.map(|guard| !guard)));
    }

    pub fn clause(&mut self, is_lasting: bool, clause: impl IntoIterator<Item = Lit>) {
        if is_lasting { self.lasting(clause) } else { self.provisional(clause) }
    }
}
