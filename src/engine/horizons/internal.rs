//! Decides horizons with our own solver. With reuse, one solver and one formula grow from horizon
//! to horizon, keeping learned clauses, scores and phases; only a shorter horizon starts afresh.
//!
//! Symmetry breaking and the counting of idle steps shorten refutations, but can hide the plans of
//! a horizon that has some. So symmetries are broken only once a task has proved hard, and on a
//! horizon that takes far longer than those before it a plain formula joins the race.

use super::ascending::{Ascending, Decider};
use super::solver::{Answer, HorizonSolver};
use crate::control::{Control, Stop};
use crate::encode::Encoder;
use crate::encode::satmax::{SatMax, Span};
use crate::engine::{Context, SolverConfig};
use crate::portfolio::{HorizonResult, HorizonStats, SearchError};

/// About a hundredth of a second.
pub const SLICE_WORK: u64 = 1_000_000;
/// What encoding and adding a clause costs, in the solver's ticks.
pub const WORK_PER_CLAUSE: u64 = 4;
/// Symmetries are looked for after so many conflicts.
const HARD_CONFLICTS: u64 = 300;
/// The race begins when a horizon has taken this many times the work of all before it.
const OVERRUN: u64 = 4;
const LEAST_RACE_WORK: u64 = 20_000_000;
/// The work of the main formula in a race, against that of the plain one.
const MAIN_SHARE: u64 = 3;

pub struct Internal<'a> {
    engine: &'a Ascending<'a>,
    config: &'a SolverConfig,
    seed: u64,
    /// The main formula, and during a race the plain one.
    runners: Vec<Runner<'a>>,
    /// The place of the runner that worked last.
    latest: usize,
    /// The work on the horizons before the open one.
    earlier_work: u64,
    /// Whether the solver has met enough conflicts for symmetries to be worth finding.
    is_hard: bool,
}

struct Runner<'a> {
    solver: HorizonSolver<SatMax<'a>>,
    counted_work: u64,
    /// On the open horizon.
    work: u64,
}

impl<'a> Internal<'a> {
    /// Each lane has a seed of its own, as several may come to work on one horizon.
    pub fn new(engine: &'a Ascending<'a>, config: &'a SolverConfig, lane: usize) -> Self {
        let seed = config.sat.seed.wrapping_add(lane as u64);
        Self {
            engine,
            config,
            seed,
            runners: Vec::new(),
            latest: 0,
            earlier_work: 0,
            is_hard: false,
        }
    }

    fn fresh(&self, is_plain: bool, control: &Control) -> Result<Runner<'a>, Stop> {
        let Ascending { context: Context { analyses, .. }, config, blueprint, .. } = self.engine;
        let span = if config.reuse { Span::Growing } else { Span::OneHorizon };
        let mut encoder = SatMax::new(blueprint, span);
        if config.bounds && !is_plain {
            encoder.count_idle_steps(analyses.serial_sets(config.style.width, control)?);
        }
        if self.is_hard && !is_plain {
            self.engine.break_symmetries(&mut encoder, control)?;
        }
        let solver = HorizonSolver::new(encoder, self.config.solver(self.seed, None), self.config);
        Ok(Runner { solver, counted_work: 0, work: 0 })
    }

    fn extend(&self, runner: &mut Runner<'a>, horizon: u32, control: &Control) -> Result<(), Stop> {
        let query = self.engine.context.query;
        runner.solver.extend(horizon, query, control)?;
        if self.engine.config.reuse {
            runner.solver.formula.require(query.goal);
        }
        Ok(())
    }

    /// Strengthens the main formula or starts the race, if it is time.
    fn adapt(&mut self, control: &Control) -> Result<(), Stop> {
        let [main] = &self.runners[..] else { return Ok(()) };
        let (formula, engine) = (&main.solver.formula, self.engine);
        let horizon = formula.horizon();
        if !self.is_hard && formula.solver.stats().conflicts >= HARD_CONFLICTS {
            self.is_hard = true;
            let Context { analyses, names, .. } = engine.context;
            if engine.config.symmetry && !analyses.swaps(names, control)?.is_empty() {
                let mut main = match engine.config.reuse {
                    true => self.runners.remove(0),
                    false => self.fresh(false, control)?,
                };
                engine.break_symmetries(&mut main.solver.formula.encoder, control)?;
                self.extend(&mut main, horizon, control)?;
                self.runners = vec![main];
            }
        } else if formula.encoder.is_strengthened()
            && main.work > LEAST_RACE_WORK.max(OVERRUN * self.earlier_work)
        {
            let mut plain = self.fresh(true, control)?;
            self.extend(&mut plain, horizon, control)?;
            // It has the later start, but no claim to catch up.
            plain.work = self.runners[0].work / MAIN_SHARE;
            self.runners.push(plain);
        }
        Ok(())
    }
}

impl Decider for Internal<'_> {
    fn open(&mut self, horizon: u32, control: &Control) -> Result<(), SearchError> {
        // The winner of a race goes on alone.
        let winner = self.runners.drain(..).nth(std::mem::take(&mut self.latest));
        self.earlier_work += winner.as_ref().map_or(0, |it| it.work);
        let reuse = self.engine.config.reuse;
        let reusable = winner.filter(|old| reuse && old.solver.formula.horizon() < horizon);
        let mut runner = reusable.map_or_else(|| self.fresh(false, control), Ok)?;
        runner.work = 0;
        self.extend(&mut runner, horizon, control)?;
        self.runners.push(runner);
        Ok(())
    }

    fn work(&mut self, control: &Control) -> Result<(Answer, u64), SearchError> {
        self.adapt(control)?;
        let places = 0..self.runners.len();
        let lead = |&place: &usize| self.runners[place].work * [1, MAIN_SHARE][place];
        self.latest = places.min_by_key(lead).expect("a horizon is open");
        let Runner { solver, counted_work, work } = &mut self.runners[self.latest];
        let answer = solver.advance(&[], SLICE_WORK, control);
        let total = solver.work() + WORK_PER_CLAUSE * solver.formula.encoder.clause_count();
        let spent = total - std::mem::replace(counted_work, total);
        *work += spent;
        Ok((answer, spent))
    }

    fn take_row(&mut self, result: HorizonResult) -> HorizonStats {
        self.runners[self.latest].solver.take_row(result)
    }
}
