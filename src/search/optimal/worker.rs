//! One thread's loop: take a horizon, work on it in slices until it closes, and report. Slices
//! and the prover's share are counted in work, so a run on one thread repeats exactly.

use std::time::Instant;

use super::board::Board;
use super::{Finding, Prover};
use crate::control::{Control, Stop};
use crate::encode::satmax::Blueprint;
use crate::search::{HorizonResult, HorizonStats, SearchError, Steps, Verdict};

/// Decides one horizon at a time. After an error, only `open` may be called.
pub trait Backend {
    fn open(&mut self, horizon: u32, control: &Control) -> Result<(), SearchError>;
    fn work(&mut self, control: &Control) -> Result<Slice, SearchError>;
    /// The size of the open formula, and the effort since the last call.
    fn take_row(&mut self) -> HorizonStats;
}

pub struct Slice {
    pub answer: Option<Answer>,
    /// In the solver's ticks, encoding included.
    pub work: u64,
}

pub enum Answer {
    Plan(Steps),
    Refuted,
}

pub struct Worker<'a> {
    pub board: &'a Board<'a>,
    pub doubt: Option<Doubt<'a>>,
}

impl Worker<'_> {
    pub fn run(mut self, mut backend: impl Backend) {
        while let Some((horizon, control)) = self.board.take() {
            match self.decide(horizon, &mut backend, &control) {
                Ok(Answer::Plan(steps)) => self.board.found(steps),
                Ok(Answer::Refuted) => self.board.refuted(horizon),
                Err(SearchError::Stopped(_)) if self.board.monitor().check().is_ok() => {}
                Err(error) => self.board.interrupt(Err(error)),
            }
        }
    }

    fn decide(
        &mut self,
        horizon: u32,
        backend: &mut impl Backend,
        control: &Control,
    ) -> Result<Answer, SearchError> {
        let board = self.board;
        let mut since = Instant::now();
        let mut report = |row: HorizonStats, result| {
            let seconds = std::mem::replace(&mut since, Instant::now()).elapsed().as_secs_f64();
            board.report(HorizonStats { horizon: horizon as usize, result, seconds, ..row });
        };
        control.check()?;
        backend.open(horizon, control)?;
        report(backend.take_row(), HorizonResult::Unknown);
        loop {
            let Slice { answer, work } = backend.work(control)?;
            let result = match answer {
                Some(Answer::Plan(_)) => HorizonResult::Sat,
                Some(Answer::Refuted) => HorizonResult::Unsat,
                None => HorizonResult::Unknown,
            };
            report(backend.take_row(), result);
            if result != HorizonResult::Sat
                && let Some(doubt) = &mut self.doubt
                && let Some(reason) = doubt.pursue(horizon, work, board.monitor().control())?
            {
                board.interrupt(Ok(Verdict::Unsolvable(reason)));
            }
            match answer {
                Some(answer) => return Ok(answer),
                None => control.check()?,
            }
        }
    }
}

impl Drop for Worker<'_> {
    /// A panic must not leave the other workers waiting for this one's horizon.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.board.interrupt(Err(SearchError::Internal("a search thread failed".into())));
        }
    }
}

/// The prover, and the share of the work that it gets.
pub struct Doubt<'a> {
    prover: Prover<'a>,
    /// Most plans have at most a few times this many steps.
    scale: u32,
    is_tiny: bool,
}

impl<'a> Doubt<'a> {
    pub fn new(blueprint: &Blueprint<'a>) -> Self {
        let Blueprint { task, graph, .. } = *blueprint;
        Self {
            prover: Prover::new(task),
            scale: graph.last_level.max(blueprint.lower_bound()) + 4,
            is_tiny: Prover::is_quick_on(task),
        }
    }

    /// The less likely a plan has become, the larger the share.
    fn pursue(
        &mut self,
        horizon: u32,
        work: u64,
        control: &Control,
    ) -> Result<Option<String>, Stop> {
        let overrun = u64::from(horizon / self.scale);
        let least = if self.is_tiny { 50 } else { 2 };
        let percent = overrun.saturating_pow(3).clamp(least, 100);
        Ok(match self.prover.run(work * percent / 100, control)? {
            Finding::Unsolvable(reason) => Some(reason),
            Finding::Solvable | Finding::Open => None,
        })
    }
}
