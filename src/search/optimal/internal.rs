//! Decides horizons with our own solver. With reuse, one solver and one formula grow from horizon
//! to horizon, keeping learned clauses, scores and phases; only a shorter horizon starts afresh.

use super::worker::{Answer, Backend, Slice};
use crate::branch::Label;
use crate::control::Control;
use crate::encode::satmax::{Blueprint, Encoder, Sink};
use crate::sat::{self, Brancher, Budget, Lit, Outcome, Solver, Unguided};
use crate::search::{Effort, HorizonStats, SearchError};

/// About a twentieth of a second.
pub const SLICE_WORK: u64 = 4_000_000;
/// What encoding and adding a clause costs, in the solver's ticks.
pub const WORK_PER_CLAUSE: u64 = 4;

/// A brancher that may want to know what the variables mean.
pub trait Informed: Brancher {
    fn inform(&mut self, _label: Label) {}
}

impl Informed for Unguided {}

impl<B: Informed> Sink for Solver<B> {
    fn variable(&mut self, label: Label) {
        self.brancher_mut().inform(label);
        self.add_vars(1);
    }

    #[inline]
    fn clause(&mut self, clause: &[Lit]) {
        self.add_clause(clause);
    }
}

pub struct Internal<'a, B: Informed> {
    blueprint: &'a Blueprint<'a>,
    reuse: bool,
    new_solver: &'a dyn Fn() -> Solver<B>,
    attempt: Option<Attempt<'a, B>>,
}

struct Attempt<'a, B: Informed> {
    encoder: Encoder<'a>,
    solver: Solver<B>,
    horizon: u32,
    assumption: Option<Lit>,
    reported: sat::Stats,
    counted_work: u64,
}

impl<'a, B: Informed> Internal<'a, B> {
    pub fn new(
        blueprint: &'a Blueprint<'a>,
        reuse: bool,
        new_solver: &'a dyn Fn() -> Solver<B>,
    ) -> Self {
        Self { blueprint, reuse, new_solver, attempt: None }
    }

    fn attempt(&mut self) -> &mut Attempt<'a, B> {
        self.attempt.as_mut().expect("a horizon is open")
    }
}

impl<B: Informed> Backend for Internal<'_, B> {
    fn open(&mut self, horizon: u32, control: &Control) -> Result<(), SearchError> {
        let reusable = self.attempt.take().filter(|old| self.reuse && old.horizon < horizon);
        let mut attempt = reusable.unwrap_or_else(|| Attempt {
            encoder: Encoder::new(self.blueprint),
            solver: (self.new_solver)(),
            horizon,
            assumption: None,
            reported: sat::Stats::default(),
            counted_work: 0,
        });
        let Attempt { encoder, solver, .. } = &mut attempt;
        let assumption = encoder.extend(horizon, self.reuse, solver, control)?;
        self.attempt = Some(Attempt { horizon, assumption, ..attempt });
        Ok(())
    }

    fn work(&mut self, control: &Control) -> Result<Slice, SearchError> {
        let Attempt { encoder, solver, assumption, counted_work, .. } = self.attempt();
        let answer = match solver.solve(assumption.as_slice(), Budget::work(SLICE_WORK), control) {
            Outcome::Sat => {
                Some(Answer::Plan(encoder.vars().decode(|var| solver.value(var.positive()))))
            }
            Outcome::Unsat => Some(Answer::Refuted),
            Outcome::Paused => None,
        };
        let total = solver.work() + WORK_PER_CLAUSE * encoder.clause_count();
        Ok(Slice { answer, work: total - std::mem::replace(counted_work, total) })
    }

    fn take_row(&mut self) -> HorizonStats {
        let Attempt { encoder, solver, reported, .. } = self.attempt();
        let done = solver.stats().since(reported);
        *reported = *solver.stats();
        HorizonStats {
            variables: encoder.vars().len() as u64,
            clauses: encoder.clause_count(),
            variables_by_kind: encoder.vars().counts(),
            effort: Effort {
                decisions: done.decisions,
                conflicts: done.conflicts,
                propagations: done.propagations,
                ..Effort::default()
            },
            ..HorizonStats::default()
        }
    }
}
