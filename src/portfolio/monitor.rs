//! The link between a search and its caller: stop requests go in; statistics, progress and better
//! plans come out. The statistics live here, so they survive however the search ends.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{BoundsSample, History, Phase, Progress, StagePath};
use super::{Effort, Grounding, HorizonResult, HorizonStats, Stats};
use crate::control::Control;
use crate::task::{Steps, Task};

pub type Listener<T> = Arc<dyn Fn(&T) + Send + Sync>;

/// Clones share the control and the statistics. Listeners run on the reporting thread.
#[derive(Clone, Default)]
pub struct Monitor {
    control: Control,
    record: Arc<Mutex<Record>>,
    pub on_progress: Option<Listener<Progress>>,
    pub on_improved: Option<Listener<Steps>>,
}

struct Record {
    /// Its effort leaves out the horizons', and its times the current phase.
    stats: Stats,
    start: Instant,
    phase: Phase,
    phase_start: Instant,
    horizon: Option<usize>,
    lower_bound: f64,
    upper_bound: Option<f64>,
    is_optimal: bool,
    has_rounded_costs: bool,
    has_all_plans: bool,
    /// In the solver's ticks.
    work: u64,
    history: Option<History>,
}

impl Record {
    fn note_bounds(&mut self) {
        if let Some(history) = &mut self.history {
            let (lower, upper) = (self.lower_bound, self.upper_bound);
            history.note_bounds(BoundsSample {
                seconds: self.start.elapsed().as_secs_f64(),
                lower,
                upper,
            });
        }
    }
}

impl Default for Record {
    fn default() -> Self {
        let start = Instant::now();
        let (stats, horizon, lower_bound, upper_bound, is_optimal) = Default::default();
        let phase = Phase::Parse;
        Self {
            stats,
            start,
            phase,
            phase_start: start,
            horizon,
            lower_bound,
            upper_bound,
            is_optimal,
            has_rounded_costs: false,
            has_all_plans: false,
            work: 0,
            history: None,
        }
    }
}

impl Monitor {
    pub fn new(control: Control) -> Self {
        Self { control, ..Self::default() }
    }

    pub fn control(&self) -> &Control {
        &self.control
    }

    /// From now on, records the bounds over time and how the first plan was found.
    pub fn keep_history(&self) {
        self.record().history.get_or_insert_default();
    }

    pub fn keeps_history(&self) -> bool {
        self.record().history.is_some()
    }

    /// Empty unless it is kept.
    pub fn history(&self) -> History {
        self.record().history.clone().unwrap_or_default()
    }

    /// Names the task that is searched from now on.
    pub fn searching(&self, task: &Arc<Task>) {
        if let Some(history) = &mut self.record().history {
            history.ground = Some(task.clone());
        }
    }

    /// For a lane that is about to offer the plan that `path` has led to.
    pub fn staged(&self, path: StagePath) {
        if let Some(history) = &mut self.record().history {
            history.note_path(path);
        }
    }

    /// Charges the time from now on to `phase`.
    pub fn phase(&self, phase: Phase) {
        self.report(|record| {
            let now = Instant::now();
            *seconds(&mut record.stats, record.phase) += (now - record.phase_start).as_secs_f64();
            (record.phase, record.phase_start) = (phase, now);
        });
    }

    pub fn grounded(&self, atoms: usize, actions: usize, grounding: Grounding) {
        self.report(|Record { stats, .. }| {
            (stats.atoms, stats.actions, stats.grounding) = (atoms, actions, grounding)
        });
    }

    /// How far grounding the whole task has come.
    pub fn grounding(&self, instances: usize) {
        self.record().stats.instances = instances;
    }

    /// For a plan that was found before the task was ground.
    pub fn found(&self, value: f64, is_optimal: bool) {
        let mut record = self.record();
        (record.upper_bound, record.is_optimal) = (Some(value), is_optimal);
        record.note_bounds();
        let Record { stats, history, .. } = &mut *record;
        if let Some(history) = history {
            history.early = Some(stats.grounding);
        }
    }

    /// Adds a slice of work to its horizon's row. Call it when the horizon opens and after each
    /// slice, so that progress is live and a stopped run has its figures.
    pub fn horizon(&self, row: HorizonStats) {
        self.report(|record| {
            record.horizon = Some(row.horizon);
            let rows = &mut record.stats.horizons;
            match rows.binary_search_by_key(&row.horizon, |known| known.horizon) {
                Ok(place) => rows[place].absorb(row),
                Err(place) => rows.insert(place, row),
            }
        });
    }

    /// Adds work that belongs to no row, such as that on a stage.
    pub fn add_effort(&self, effort: Effort) {
        self.report(|record| record.stats.effort += effort);
    }

    /// Counts stages that have led to a new state.
    pub fn add_stages(&self, count: u64) {
        self.report(|record| record.stats.stages += count);
    }

    pub fn add_work(&self, work: u64) {
        self.record().work += work;
    }

    /// That of the searches that have ended.
    pub fn work(&self) -> u64 {
        self.record().work
    }

    pub fn proved(&self, lower_bound: f64) {
        let mut record = self.record();
        record.lower_bound = record.lower_bound.max(lower_bound);
        record.note_bounds();
    }

    pub(super) fn bounds_met(&self) {
        self.record().is_optimal = true;
    }

    pub(super) fn rounded_costs(&self) {
        self.record().has_rounded_costs = true;
    }

    pub fn found_all_plans(&self) {
        self.record().has_all_plans = true;
    }

    /// Hands over a plan that is better than all before it.
    pub(super) fn improved(&self, plan: &Steps, value: f64) {
        let mut record = self.record();
        record.upper_bound = Some(record.upper_bound.map_or(value, |known| known.min(value)));
        record.note_bounds();
        let Record { start, history, .. } = &mut *record;
        if let Some(history) = history {
            history.note_plan(plan, start.elapsed().as_secs_f64());
        }
        drop(record);
        if let Some(listener) = &self.on_improved {
            listener(plan);
        }
    }

    pub fn progress(&self) -> Progress {
        let record = self.record();
        let rows = record.stats.horizons.iter().map(|row| row.effort.conflicts);
        Progress {
            phase: record.phase,
            instances: record.stats.instances,
            part: (record.stats.grounding == Grounding::Part).then_some(record.stats.actions),
            horizon: record.horizon,
            conflicts: record.stats.effort.conflicts + rows.sum::<u64>(),
            stages: record.stats.stages,
            lower_bound: record.lower_bound,
            upper_bound: record.upper_bound,
            is_optimal: record.is_optimal,
            has_rounded_costs: record.has_rounded_costs,
            has_all_plans: record.has_all_plans,
            elapsed: record.start.elapsed(),
        }
    }

    /// The statistics up to now.
    pub fn stats(&self) -> Stats {
        let record = self.record();
        let mut stats = record.stats.clone();
        *seconds(&mut stats, record.phase) += record.phase_start.elapsed().as_secs_f64();
        stats.total_seconds = record.start.elapsed().as_secs_f64();
        let rows = &record.stats.horizons;
        rows.iter().for_each(|row| stats.effort += row.effort);
        if let Some(row) = rows.iter().find(|row| row.result == HorizonResult::Sat).or(rows.last())
        {
            stats.variables_by_kind = row.variables_by_kind;
        }
        stats
    }

    fn report(&self, change: impl FnOnce(&mut Record)) {
        change(&mut self.record());
        if let Some(listener) = &self.on_progress {
            listener(&self.progress());
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        // A panic elsewhere leaves plain counters, which are still worth reporting.
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn seconds(stats: &mut Stats, phase: Phase) -> &mut f64 {
    match phase {
        Phase::Parse => &mut stats.parse_seconds,
        Phase::Ground => &mut stats.ground_seconds,
        Phase::Graph => &mut stats.graph_seconds,
        Phase::Search => &mut stats.search_seconds,
        Phase::Cleanup => &mut stats.cleanup_seconds,
    }
}
