//! Races the strategies for a first verdict. The complete search always keeps a share of the time,
//! so no solvable task is lost, and so does the proof that there is no plan.

use std::sync::OnceLock;

use super::context::Context;
use super::ladder::{Ladder, Schedule};
use super::precedence::{Precedence, Reads};
use super::rung::{Answer, Goal, Question, Rung};
use super::staged::Staged;
use super::turns::{Pace, Turns};
use crate::control::Stop;
use crate::encode::linear::Step;
use crate::knob;
use crate::search::optimal::{Finding, Prover};
use crate::search::{Encoding, Verdict};

/// As much as the main thread has: nothing here recurses deeply.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug)]
enum Strategy {
    /// Each lane has its own seed.
    Staged {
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
        let staged_lanes = if staged { threads.div_ceil(2) } else { 0 };
        let lanes = (threads - staged_lanes).max(knob!("COMPLETE", 1));
        let complete = (0..lanes).map(|lane| Self::Complete { lane, lanes });
        complete
            .chain((0..staged_lanes).map(|lane| Self::Staged { lane }))
            .chain([Self::Refute])
            .collect()
    }

    fn share(self) -> f64 {
        match self {
            Self::Staged { .. } => 1.0,
            Self::Complete { .. } => knob!("CS", 1.0),
            Self::Refute => 0.04,
        }
    }
}

/// The first verdict, and the work that its strategy took.
pub fn race(context: &Context) -> Result<(Verdict, u64), Stop> {
    let threads = context.options.thread_count();
    let strategies = Strategy::all(threads as u64, context.options.staged);
    let turns = Turns::new(strategies.len(), threads);
    let race = context.monitor.control().child();
    let (step, winner) = (OnceLock::new(), OnceLock::new());
    let run = |seat: usize, strategy: Strategy| {
        let pace = &mut turns.join(seat, strategy.share(), race.clone());
        let verdict = match strategy {
            Strategy::Staged { lane } => in_stages(context, lane, pace),
            Strategy::Complete { lane, lanes } => {
                at_once(context, &step, lane, lanes, pace).map(Some)
            }
            Strategy::Refute => refute(context, pace),
        };
        if let Ok(Some(verdict)) = verdict {
            if knob!("LOG", 0) > 0 {
                eprintln!(
                    "found by {} {}M at {:.2} pre {:.2} len {}",
                    &format!("{strategy:?}")[..1],
                    pace.spent() / 1000000,
                    context.monitor.progress().elapsed.as_secs_f64(),
                    context.monitor.progress().elapsed.as_secs_f64()
                        - context.monitor.stats().search_seconds,
                    if let Verdict::Plan(p) = &verdict { p.concat().len() } else { 0 }
                );
            }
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
fn in_stages(context: &Context, lane: u64, pace: &mut Pace) -> Result<Option<Verdict>, Stop> {
    let plan = Staged::new(context, context.options.seed.wrapping_add(lane)).run(pace)?;
    let steps =
        Precedence::new(&mut Reads::new(context.task), plan.into()).steps(context.sharing());
    Ok((steps.len() <= context.schedule().last).then_some(Verdict::Plan(steps)))
}

/// The whole task in one formula, whose `step` all lanes share.
fn at_once(
    context: &Context,
    step: &OnceLock<Step>,
    lane: u64,
    lanes: u64,
    pace: &mut Pace,
) -> Result<Verdict, Stop> {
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
    crate::dbglog!("complete: period {} size {}", step.period, step.size());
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
        Answer::Plan(steps) => Verdict::Plan(steps),
        Answer::Refuted | Answer::Unknown => Verdict::StepLimit,
    })
}

/// `None` once the task is known to be solvable.
fn refute(context: &Context, pace: &mut Pace) -> Result<Option<Verdict>, Stop> {
    const SLICE: u64 = 200_000;
    let mut prover = Prover::new(context.task);
    loop {
        pace.spend(SLICE)?;
        match prover.run(SLICE, &pace.control)? {
            Finding::Unsolvable(reason) => return Ok(Some(Verdict::Unsolvable(reason))),
            Finding::Solvable => return Ok(None),
            Finding::Open => {}
        }
    }
}
