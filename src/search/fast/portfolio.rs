//! Races the strategies for a first verdict. The complete search always keeps a share of the time,
//! so no solvable task is lost, and so does the proof that there is no plan.

use std::sync::OnceLock;

use super::context::Context;
use super::ladder::{Ladder, Schedule};
use super::precedence::{Precedence, Reads};
use super::rung::{Answer, Goal, Question, Rung};
use super::staged::Staged;
use super::targets::Gait;
use super::turns::{Pace, Turns};
use crate::control::Stop;
use crate::encode::linear::Step;
use crate::search::optimal::{Finding, Prover};
use crate::search::{Encoding, Verdict};

/// As much as the main thread has: nothing here recurses deeply.
const STACK_BYTES: usize = 8 << 20;
/// The work that the other strategies get before the search by landmarks, whose plans are longer.
const HEAD_START: u64 = 1_500_000;
const REFUTATION_SHARE: f64 = 0.04;

#[derive(Clone, Copy, Debug)]
enum Strategy {
    /// Each lane has its own seed.
    Staged {
        gait: Gait,
        lane: u64,
    },
    /// The lanes divide the horizons among them.
    Complete {
        lane: u64,
        lanes: u64,
    },
    Refute,
}

impl Strategy {
    /// Enough to keep every thread busy.
    fn all(threads: u64, staged: bool) -> Vec<Self> {
        let gaits = [Gait::Goals, Gait::Landmarks].into_iter().cycle();
        let staged_lanes = if staged { (2 * threads / 3).max(2) } else { 0 };
        let lanes = threads.saturating_sub(staged_lanes).max(1);
        let complete = (0..lanes).map(|lane| Self::Complete { lane, lanes });
        let staged =
            gaits.zip(0..staged_lanes).map(|(gait, lane)| Self::Staged { gait, lane: lane / 2 });
        complete.chain(staged).chain([Self::Refute]).collect()
    }

    fn share(self, context: &Context) -> f64 {
        let is_long_shot = matches!(self, Self::Refute) && !Prover::is_quick_on(context.task);
        if is_long_shot { REFUTATION_SHARE } else { 1.0 }
    }
}

/// The first verdict, and the work that its strategy took.
pub fn race(context: &Context) -> Result<(Verdict, u64), Stop> {
    let threads = context.threads;
    let strategies = Strategy::all(threads as u64, context.options.staged);
    let turns = Turns::new(strategies.len(), threads);
    let race = context.monitor.control().child();
    let (step, winner) = (OnceLock::new(), OnceLock::new());
    let run = |seat: usize, strategy: Strategy| {
        let pace = &mut turns.join(seat, strategy.share(context), race.clone());
        let verdict = match strategy {
            Strategy::Staged { gait, lane } => in_stages(context, gait, lane, pace),
            Strategy::Complete { lane, lanes } => at_once(context, &step, lane, lanes, pace),
            Strategy::Refute => refute(context, pace),
        };
        if let Ok(Some(verdict)) = verdict {
            winner.get_or_init(|| (verdict, pace.spent()));
            race.stop(Stop::Cancelled);
        }
    };
    std::thread::scope(|scope| {
        for (seat, &strategy) in strategies.iter().enumerate() {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            if thread.spawn_scoped(scope, move || run(seat, strategy)).is_err() {
                race.stop(Stop::Memory);
                turns.leave(seat);
            }
        }
    });
    // Without a winner or a stop from outside, even the shortest open horizon was too large.
    winner.into_inner().ok_or_else(|| context.monitor.check().err().unwrap_or(Stop::Memory))
}

/// `None` if the plan has more steps than the user allows.
fn in_stages(
    context: &Context,
    gait: Gait,
    lane: u64,
    pace: &mut Pace,
) -> Result<Option<Verdict>, Stop> {
    if gait == Gait::Landmarks {
        pace.spend(HEAD_START + 8 * context.relaxation.size() as u64)?;
    }
    let plan = Staged::new(context, gait, context.options.seed.wrapping_add(lane)).run(pace)?;
    let steps =
        Precedence::new(&mut Reads::new(context.task), plan.into()).steps(context.sharing());
    Ok((steps.len() <= context.schedule().last).then_some(Verdict::Plan(steps)))
}

/// The whole task in one formula, whose `step` all lanes share. `None` if memory is too short.
fn at_once(
    context: &Context,
    step: &OnceLock<Step>,
    lane: u64,
    lanes: u64,
    pace: &mut Pace,
) -> Result<Option<Verdict>, Stop> {
    let Context { task, invariants, options, monitor, .. } = context;
    pace.spend(10 * task.literal_count() as u64)?;
    let encoding = options.encoding.unwrap_or(Encoding::Exists);
    let step = step.get_or_init(|| {
        context.encode(
            &context.start,
            &invariants.actions,
            &context.distances,
            &task.goal,
            invariants,
            encoding,
        )
    });

    let goal = Goal { literals: &task.goal, clauses: &[], bound: None };
    let question = Question { task, step, goal, options, seed: options.seed.wrapping_add(lane) };
    let whole = context.schedule();
    let schedule = Schedule {
        offset: lane as f64 / lanes as f64,
        memory_bytes: whole.memory_bytes / lanes,
        ..whole
    };
    let mut ladder = Ladder::new(question, schedule);
    // A horizon has one row, so the other lanes only add to the total.
    let answer = ladder.climb(u64::MAX, pace, &mut |rung: &Rung| {
        if lane == 0 {
            monitor.horizon(rung.row())
        }
    });
    if lane > 0 {
        monitor.add_effort(ladder.effort());
    }
    Ok(match answer? {
        Answer::Plan(steps) => Some(Verdict::Plan(steps)),
        Answer::Refuted => Some(Verdict::StepLimit),
        Answer::Unknown => None,
    })
}

/// `None` once the task is known to be solvable.
fn refute(context: &Context, pace: &mut Pace) -> Result<Option<Verdict>, Stop> {
    const SLICE: u64 = 50_000;
    let mut prover = Prover::new(context.task);
    loop {
        match prover.run(SLICE, &pace.control)? {
            Finding::Unsolvable(reason) => return Ok(Some(Verdict::Unsolvable(reason))),
            Finding::Solvable => return Ok(None),
            Finding::Open => pace.spend(SLICE)?,
        }
    }
}
