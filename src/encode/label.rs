//! What the decision rules know about a variable.

use std::fmt;
use std::ops::{AddAssign, Index, IndexMut};

use serde::{Deserialize, Serialize};

use crate::ids::Id;
use crate::sat::Var;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Fact,
    Action,
    Noop,
    /// A helper of the encoding, or a variable of unknown meaning.
    #[default]
    Auxiliary,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Fact => "fact",
            Self::Action => "action",
            Self::Noop => "noop",
            Self::Auxiliary => "auxiliary",
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Label {
    pub kind: Kind,
    /// The time level. An action at level `t` reads the facts at `t` and sets those at `t + 1`.
    pub level: u32,
    /// Whether it is a fact whose atom holds in the initial state.
    pub initial: bool,
    /// Whether it is a fact whose atom is a goal.
    pub goal: bool,
}

impl Label {
    /// A variable beyond the end of `labels` is auxiliary.
    #[inline]
    pub fn of(var: Var, labels: &[Self]) -> Self {
        labels.get(var.index()).copied().unwrap_or_default()
    }
}

/// A count for each kind of variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct KindCounts {
    /// Atoms at a time level.
    pub fact: u64,
    /// Actions at a time level.
    pub action: u64,
    /// No-ops, which carry a fact to the next level.
    pub noop: u64,
    /// Helpers of the encoding, and variables of unknown meaning.
    pub auxiliary: u64,
}

impl Index<Kind> for KindCounts {
    type Output = u64;
    fn index(&self, kind: Kind) -> &u64 {
        match kind {
            Kind::Fact => &self.fact,
            Kind::Action => &self.action,
            Kind::Noop => &self.noop,
            Kind::Auxiliary => &self.auxiliary,
        }
    }
}

impl IndexMut<Kind> for KindCounts {
    fn index_mut(&mut self, kind: Kind) -> &mut u64 {
        match kind {
            Kind::Fact => &mut self.fact,
            Kind::Action => &mut self.action,
            Kind::Noop => &mut self.noop,
            Kind::Auxiliary => &mut self.auxiliary,
        }
    }
}

impl AddAssign for KindCounts {
    fn add_assign(&mut self, other: Self) {
        for kind in [Kind::Fact, Kind::Action, Kind::Noop, Kind::Auxiliary] {
            self[kind] += other[kind];
        }
    }
}

impl FromIterator<Kind> for KindCounts {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        let mut counts = Self::default();
        kinds.into_iter().for_each(|kind| counts[kind] += 1);
        counts
    }
}
