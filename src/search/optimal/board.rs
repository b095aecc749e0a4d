//! What the workers know together. Every horizon below `lowest` is refuted, and only those below
//! the best plan's length and within the step limit are open. The search ends when none is.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::control::{Control, Stop};
use crate::search::{HorizonResult, HorizonStats, Monitor, SearchError, Steps, Verdict};

pub struct Board<'a> {
    monitor: &'a Monitor,
    state: Mutex<State>,
}

struct State {
    lowest: u32,
    /// The first horizon that is not worth trying.
    limit: u32,
    plan: Option<Steps>,
    /// An end that does not come from the horizons.
    interruption: Option<Result<Verdict, SearchError>>,
    /// The horizons being worked on, each with the flag that calls its worker off.
    taken: Vec<(u32, Control)>,
    rows: BTreeMap<usize, HorizonStats>,
}

impl<'a> Board<'a> {
    pub fn new(lowest: u32, max_steps: Option<usize>, monitor: &'a Monitor) -> Self {
        let limit = max_steps.and_then(|most| u32::try_from(most).ok()?.checked_add(1));
        let state = State {
            lowest,
            limit: limit.unwrap_or(u32::MAX),
            plan: None,
            interruption: None,
            taken: Vec::new(),
            rows: BTreeMap::new(),
        };
        Self { monitor, state: Mutex::new(state) }
    }

    pub fn monitor(&self) -> &Monitor {
        self.monitor
    }

    /// The shortest of the open horizons that have the fewest workers, with a flag that trips
    /// when it closes.
    pub fn take(&self) -> Option<(u32, Control)> {
        let mut state = self.state();
        let workers = |horizon: &u32| state.taken.iter().filter(|it| it.0 == *horizon).count();
        let horizon =
            (state.lowest..state.limit).take(state.taken.len() + 1).min_by_key(workers)?;
        let control = self.monitor.control().child();
        state.taken.push((horizon, control.clone()));
        Some((horizon, control))
    }

    pub fn refuted(&self, horizon: u32) {
        self.update(|state| state.lowest = state.lowest.max(horizon + 1));
    }

    pub fn found(&self, plan: Steps) {
        self.update(|state| {
            if (plan.len() as u32) < state.limit {
                state.limit = plan.len() as u32;
                state.plan = Some(plan);
            }
        });
    }

    /// Ends the search, unless it has ended already.
    pub fn interrupt(&self, end: Result<Verdict, SearchError>) {
        self.update(|state| {
            if state.lowest < state.limit {
                (state.limit, state.interruption) = (0, Some(end));
            }
        });
    }

    /// Adds a slice of work to its horizon's row.
    pub fn report(&self, mut slice: HorizonStats) {
        let mut state = self.state();
        if let Some(row) = state.rows.get(&slice.horizon) {
            slice.effort += row.effort;
            slice.seconds += row.seconds;
            if slice.result == HorizonResult::Unknown {
                slice.result = row.result;
            }
        }
        state.rows.insert(slice.horizon, slice.clone());
        self.monitor.horizon(slice);
    }

    pub fn into_verdict(self) -> Result<Verdict, SearchError> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        state.interruption.unwrap_or(Ok(state.plan.map_or(Verdict::StepLimit, Verdict::Plan)))
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        change(&mut state);
        let open = state.lowest..state.limit;
        for (_, control) in state.taken.extract_if(.., |(horizon, _)| !open.contains(horizon)) {
            control.stop(Stop::Cancelled);
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        // A worker's panic reaches the caller when the threads are joined.
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
