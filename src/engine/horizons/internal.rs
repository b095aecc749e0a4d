//! Decides horizons with our own solver. With reuse, one solver and one formula grow from horizon
//! to horizon, keeping learned clauses, scores and phases; only a shorter horizon starts afresh.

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

pub struct Internal<'a> {
    engine: &'a Ascending<'a>,
    config: &'a SolverConfig,
    seed: u64,
    solver: Option<HorizonSolver<SatMax<'a>>>,
    counted_work: u64,
}

impl<'a> Internal<'a> {
    /// Each lane has a seed of its own, as several may come to work on one horizon.
    pub fn new(engine: &'a Ascending<'a>, config: &'a SolverConfig, lane: usize) -> Self {
        let seed = config.sat.seed.wrapping_add(lane as u64);
        Self { engine, config, seed, solver: None, counted_work: 0 }
    }

    fn fresh(&mut self, control: &Control) -> Result<HorizonSolver<SatMax<'a>>, Stop> {
        let Ascending { context: Context { analyses, names, .. }, config, blueprint, .. } =
            self.engine;
        let span = if config.reuse { Span::Growing } else { Span::OneHorizon };
        let mut encoder = SatMax::new(blueprint, span);
        if config.bounds {
            encoder.count_idle_steps(analyses.serial_sets(config.style.width, control)?);
        }
        if config.symmetry {
            encoder.break_symmetries(analyses.swaps(*names, control)?);
        }
        self.counted_work = 0;
        Ok(HorizonSolver::new(encoder, self.config.solver(self.seed, None), self.config))
    }

    fn solver(&mut self) -> &mut HorizonSolver<SatMax<'a>> {
        self.solver.as_mut().expect("a horizon is open")
    }
}

impl Decider for Internal<'_> {
    fn open(&mut self, horizon: u32, control: &Control) -> Result<(), SearchError> {
        let reuse = self.engine.config.reuse;
        let reusable = self.solver.take().filter(|old| reuse && old.formula.horizon() < horizon);
        let mut solver = reusable.map_or_else(|| self.fresh(control), Ok)?;
        solver.extend(horizon, self.engine.context.query, control)?;
        self.solver = Some(solver);
        Ok(())
    }

    fn work(&mut self, control: &Control) -> Result<(Answer, u64), SearchError> {
        let goal = self.engine.context.query.goal;
        let solver = self.solver();
        let answer = solver.advance(goal, SLICE_WORK, control);
        let total = solver.work() + WORK_PER_CLAUSE * solver.formula.encoder.clause_count();
        Ok((answer, total - std::mem::replace(&mut self.counted_work, total)))
    }

    fn take_row(&mut self, result: HorizonResult) -> HorizonStats {
        self.solver().take_row(result)
    }
}
