//! The decision flags, as checked values. `docs/heuristics.md` says what each means.

use std::num::{NonZeroU32, NonZeroU64};
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// The default leaves every decision to the base rule.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub kinds: Kinds,
    pub window: Option<Window>,
    /// Excludes `kinds` and `window`.
    pub sweep: Option<Sweep>,
    pub gate: Gate,
    /// Only ranks up to this qualify.
    pub top: Option<NonZeroU32>,
    pub pick: Pick,
    /// The percentage of its own heat that a fact gains in a conflict.
    pub fact_heat: Option<u32>,
    pub noop_true: Option<When>,
    pub action_true: Option<When>,
    pub traces: Traces,
}

impl Rules {
    /// Whether no flag is given, so that the solver can run without a brancher.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// Every file that the flags write.
    pub fn trace_files(&self) -> Vec<PathBuf> {
        let Traces { ranks, propagation, bands, .. } = &self.traces;
        let weights = if let Pick::Heaviest(rule) = &self.pick { Some(&rule.log) } else { None };
        let [propagation, bands] = [propagation, bands].map(|trace| Some(&trace.as_ref()?.1));
        let logs = [weights, ranks.as_ref(), propagation, bands].into_iter().flatten();
        logs.map(|log| log.path.clone()).chain(bands.map(Log::restart_path)).collect()
    }

    /// Whether a flag has a say in which variable is chosen.
    pub(super) fn selects(&self) -> bool {
        let narrows = self.kinds != Kinds::default() || self.reads_levels() || self.top.is_some();
        narrows || self.pick != Pick::Hottest
    }

    pub(super) fn reads_levels(&self) -> bool {
        self.window.is_some() || self.sweep.is_some()
    }

    /// Whether a tie for rank 1 goes to a fact: when `-fheat` is the only decision flag.
    pub(super) fn favours_facts(&self) -> bool {
        let alone = Self { fact_heat: self.fact_heat, ..Self::default() };
        self.fact_heat.is_some() && Self { traces: Traces::default(), ..self.clone() } == alone
    }
}

/// The kinds of variable to prefer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds {
    pub initial_facts: bool,
    pub goal_facts: bool,
    pub facts: bool,
    pub noops: bool,
    pub all_but_noops: bool,
}

/// The time levels to prefer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub side: Side,
    pub levels: NonZeroU32,
    /// It widens until it has this many unassigned variables.
    pub variables: NonZeroU32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    First,
    Last,
    Ends,
    Middle,
}

/// Where alternating fact and action decisions start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Sweep {
    Forward,
    Backward,
}

/// When the flags apply. At other times the base rule decides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gate {
    /// The percentage of decisions left to the base rule at random.
    pub noise: u8,
    /// The first decision has level 1.
    pub decision_levels: RangeInclusive<u64>,
    /// The search starts after 0 restarts.
    pub restarts: RangeInclusive<u64>,
}

impl Default for Gate {
    fn default() -> Self {
        Self { noise: 0, decision_levels: 0..=u64::MAX, restarts: 0..=u64::MAX }
    }
}

/// Which of the qualifying variables is taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Pick {
    #[default]
    Hottest,
    /// The hottest of the time level with the greatest sum of ranks. Needs [`Rules::top`].
    BestLevel,
    Heaviest(Heaviest),
    /// This rank, whatever qualifies.
    Rank(NonZeroU32),
}

/// The choice by Jeroslow-Wang weight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heaviest {
    pub among: NonZeroU32,
    /// Leaves out the hottest variables that do not qualify.
    pub qualifying_only: bool,
    /// Takes the base rule's value instead of the heavier sign.
    pub base_value: bool,
    pub log: Log,
}

/// When a decision on a no-op or an action is made true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    NoSavedPhase,
    SavedPhase,
    Always,
}

/// A file that gets an entry every so many decisions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Log {
    pub every: NonZeroU64,
    pub path: PathBuf,
}

impl Log {
    /// The sibling in which the band trace keeps its table as of the last restart.
    pub fn restart_path(&self) -> PathBuf {
        let mut name = std::ffi::OsString::from("ZZLR_");
        name.push(self.path.file_name().unwrap_or_default());
        self.path.with_file_name(name)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traces {
    pub ranks: Option<Log>,
    /// A rank above the first number counts as the second in the mean.
    pub rank_cap: Option<(u64, u64)>,
    /// For one decision level.
    pub propagation: Option<(NonZeroU32, Log)>,
    /// In bands of so many decision levels.
    pub bands: Option<(NonZeroU32, Log)>,
}
