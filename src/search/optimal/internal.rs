//! Decides horizons with our own solver. With reuse, one solver and one formula grow from horizon
//! to horizon, keeping learned clauses, scores and phases; only a shorter horizon starts afresh.

use super::worker::{Answer, Backend, Slice};
use crate::branch::Guide;
use crate::control::Control;
use crate::encode::Label;
use crate::encode::satmax::{Blueprint, Encoder, Sink};
use crate::sat::{self, Budget, Config, Lit, Outcome, Solver};
use crate::search::{Effort, HorizonStats, Options, SearchError};

/// About a twentieth of a second.
pub const SLICE_WORK: u64 = 4_000_000;
/// What encoding and adding a clause costs, in the solver's ticks.
pub const WORK_PER_CLAUSE: u64 = 4;

impl Sink for Solver<Guide> {
    fn variable(&mut self, label: Label) {
        self.brancher_mut().extend([label]);
        self.add_vars(1);
    }

    #[inline]
    fn clause(&mut self, clause: &[Lit]) {
        self.add_clause(clause);
    }
}

pub struct Internal<'a> {
    blueprint: &'a Blueprint<'a>,
    options: &'a Options,
    config: Config,
    attempt: Option<Attempt<'a>>,
}

struct Attempt<'a> {
    encoder: Encoder<'a>,
    solver: Solver<Guide>,
    horizon: u32,
    assumption: Option<Lit>,
    reported: sat::Stats,
    counted_work: u64,
}

impl<'a> Internal<'a> {
    /// Each thread has a seed of its own, as several may come to work on one horizon.
    pub fn new(blueprint: &'a Blueprint<'a>, options: &'a Options, thread: usize) -> Self {
        let mut config = options.solver_config();
        config.seed = config.seed.wrapping_add(thread as u64);
        Self { blueprint, options, config, attempt: None }
    }

    fn attempt(&mut self) -> &mut Attempt<'a> {
        self.attempt.as_mut().expect("a horizon is open")
    }
}

impl Backend for Internal<'_> {
    fn open(&mut self, horizon: u32, control: &Control) -> Result<(), SearchError> {
        let reusable =
            self.attempt.take().filter(|old| self.options.reuse && old.horizon < horizon);
        let mut attempt = reusable.unwrap_or_else(|| Attempt {
            encoder: Encoder::new(self.blueprint),
            solver: Solver::with_brancher(self.config.clone(), self.options.guide()),
            horizon,
            assumption: None,
            reported: sat::Stats::default(),
            counted_work: 0,
        });
        let Attempt { encoder, solver, .. } = &mut attempt;
        let assumption = encoder.extend(horizon, self.options.reuse, solver, control)?;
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
            effort: Effort::of(&done, solver.brancher_mut().take_decisions()),
            ..HorizonStats::default()
        }
    }
}
