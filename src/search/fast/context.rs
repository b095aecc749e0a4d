//! What all strategies of mode fast share: the task's analyses, made once, and the user's choices.

use std::sync::OnceLock;

use super::ladder::Schedule;
use crate::control::Stop;
use crate::encode::linear::{Sharing, Step, Subtask};
use crate::graph::{Distances, GoalOrder, Invariants};
use crate::ground::{ActionId, Literal, Relaxation, State, Task};
use crate::search::cleanup::Purpose;
use crate::search::{Encoding, Monitor, Options};

/// About a second.
const INVARIANT_BUDGET: u64 = 1_500_000_000;
/// For the horizons, if the user sets no limit.
const DEFAULT_MEMORY_BYTES: u64 = 8 << 30;
/// What the process, the task, its analyses and its step take before any horizon, roughly.
const BASE_BYTES: u64 = 8 << 20;
const BYTES_PER_LITERAL: u64 = 100;
/// From one horizon to the next.
const GROWTH: f64 = 1.6;
/// A horizon's work relative to that of the next shorter one.
const DECAY: f64 = 0.9;

pub struct Context<'a> {
    pub task: &'a Task,
    pub options: &'a Options,
    pub threads: usize,
    pub monitor: &'a Monitor,
    pub start: State,
    pub relaxation: Relaxation,
    /// From `start`.
    pub distances: Distances,
    /// Of all reachable states.
    pub invariants: Invariants,
    goal_order: OnceLock<GoalOrder>,
}

impl<'a> Context<'a> {
    pub fn new(task: &'a Task, options: &'a Options, monitor: &'a Monitor) -> Result<Self, Stop> {
        let start = State::initial(task);
        let relaxation = Relaxation::new(task);
        monitor.check()?;
        let mut distances = Distances::new(&relaxation);
        distances.measure(task, &relaxation, &start);
        let mut actions: Vec<_> = task
            .actions()
            .filter(|&action| distances.to_operator(action) != Distances::UNREACHED)
            .collect();
        actions.sort_by_cached_key(|&action| distances.to_operator(action));
        let invariants = Invariants::compute(
            task,
            &actions,
            &start,
            &task.goal,
            INVARIANT_BUDGET,
            monitor.control(),
        )?;

        Ok(Self {
            task,
            options,
            threads: options.thread_count(),
            monitor,
            start,
            relaxation,
            distances,
            invariants,
            goal_order: OnceLock::new(),
        })
    }

    pub fn goal_order(&self) -> &GoalOrder {
        self.goal_order
            .get_or_init(|| GoalOrder::new(self.task, &self.relaxation, &self.invariants))
    }

    pub fn sharing(&self) -> Sharing {
        if self.options.encoding == Some(Encoding::Forall) {
            Sharing::AnyOrder
        } else {
            Sharing::FixedOrder
        }
    }

    /// For trimming a plan of the whole task.
    pub fn purpose(&self) -> Purpose<'_> {
        Purpose {
            task: self.task,
            start: &self.start,
            goal: &self.task.goal,
            sharing: self.sharing(),
        }
    }

    /// A step of `actions`, which are sorted by their `distances` from `start`.
    pub fn encode(
        &self,
        start: &State,
        actions: &[ActionId],
        distances: &Distances,
        observed: &[Literal],
        invariants: &Invariants,
        encoding: Encoding,
    ) -> Step {
        let same_slice = |&a: &ActionId, &b: &ActionId| {
            encoding != Encoding::Chain || distances.to_operator(a) == distances.to_operator(b)
        };
        let slices: Vec<_> = actions.chunk_by(same_slice).collect();
        Step::new(&Subtask {
            task: self.task,
            start,
            slices: &slices,
            observed,
            invariants,
            sharing: self.sharing(),
        })
    }

    /// The schedule of the complete search.
    pub fn schedule(&self) -> Schedule {
        let limit = self.options.memory_limit.unwrap_or(DEFAULT_MEMORY_BYTES);
        let fixed = BASE_BYTES + BYTES_PER_LITERAL * self.task.literal_count() as u64;
        Schedule {
            first: 1,
            offset: 0.0,
            last: self.options.max_steps.unwrap_or(usize::MAX),
            growth: GROWTH,
            decay: DECAY,
            memory_bytes: limit.saturating_sub(fixed).max(limit / 4) / 3,
        }
    }
}
