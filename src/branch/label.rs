//! What the decision rules know about a variable.

use std::ops::{AddAssign, Index, IndexMut};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Fact,
    Action,
    Noop,
    /// A helper of the encoding, or a variable of unknown meaning.
    #[default]
    Auxiliary,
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
