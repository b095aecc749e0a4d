//! What each variable of a formula stands for, in every encoding.
//!
//! A formula with more variables than its map has entries repeats the map, one time level later
//! each time. That is how a step that is written once and shifted in time is described.

use super::{Kind, KindCounts, Label};
use crate::ids::{Id, IdVec};
use crate::sat::Var;
use crate::task::{ActionId, AtomId, Literal, Query};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Fact(AtomId),
    Action(ActionId),
    Noop(AtomId),
    Auxiliary,
}

impl Meaning {
    pub fn kind(self) -> Kind {
        match self {
            Self::Fact(_) => Kind::Fact,
            Self::Action(_) => Kind::Action,
            Self::Noop(_) => Kind::Noop,
            Self::Auxiliary => Kind::Auxiliary,
        }
    }
}

#[derive(Default)]
pub struct VarMap {
    /// The meaning and the time level.
    entries: IdVec<Var, (Meaning, u32)>,
    counts: KindCounts,
}

impl VarMap {
    pub fn push(&mut self, meaning: Meaning, level: u32) -> Var {
        self.counts[meaning.kind()] += 1;
        self.entries.push((meaning, level))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The meaning and the time level.
    #[inline]
    pub fn get(&self, var: Var) -> (Meaning, u32) {
        let (index, len) = (var.index() as u32, self.len() as u32);
        let (meaning, level) = self.entries[Var::new((index % len) as usize)];
        (meaning, level + index / len)
    }

    /// The kinds of the first `count` variables.
    pub fn counts(&self, count: usize) -> KindCounts {
        let (repeats, rest) = (count / self.len().max(1), count % self.len().max(1));
        let mut counts: KindCounts = self.entries.iter().take(rest).map(|it| it.0.kind()).collect();
        (0..repeats).for_each(|_| counts += self.counts);
        counts
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, Meaning, u32)> {
        self.entries.enumerate().map(|(var, &(meaning, level))| (var, meaning, level))
    }

    /// The query's goal must be sorted.
    pub fn label(&self, var: Var, query: Query<'_>) -> Label {
        let (meaning, level) = self.get(var);
        let label = Label { kind: meaning.kind(), level, ..Label::default() };
        let Meaning::Fact(atom) = meaning else { return label };
        let fact = Literal::of(atom, true);
        let initial = !query.task.is_derived(atom) && query.start.holds(fact);
        let goal = [fact, !fact].iter().any(|literal| query.goal.binary_search(literal).is_ok());
        Label { initial, goal, ..label }
    }
}
