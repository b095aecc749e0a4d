//! What each variable of a formula stands for. Every variable has exactly one entry.

use fixedbitset::FixedBitSet;

use super::{Kind, KindCounts, Label};
use crate::ground::{ActionId, AtomId, Task};
use crate::ids::{Id, IdVec};
use crate::sat::Var;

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

pub struct VarMap {
    /// The meaning and the time level.
    entries: IdVec<Var, (Meaning, u32)>,
    counts: KindCounts,
    initial: FixedBitSet,
    goal: FixedBitSet,
}

impl VarMap {
    pub fn new(task: &Task) -> Self {
        Self {
            entries: IdVec::default(),
            counts: KindCounts::default(),
            initial: task.init.iter().map(|atom| atom.index()).collect(),
            goal: task.goal.iter().map(|goal| goal.atom().index()).collect(),
        }
    }

    pub fn push(&mut self, meaning: Meaning, level: u32) -> Var {
        self.counts[meaning.kind()] += 1;
        self.entries.push((meaning, level))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn counts(&self) -> KindCounts {
        self.counts
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, Meaning, u32)> {
        self.entries.enumerate().map(|(var, &(meaning, level))| (var, meaning, level))
    }

    pub fn label(&self, var: Var) -> Label {
        let (meaning, level) = self.entries[var];
        let among = |atoms: &FixedBitSet| match meaning {
            Meaning::Fact(atom) => atoms.contains(atom.index()),
            _ => false,
        };
        Label {
            kind: meaning.kind(),
            level,
            initial: among(&self.initial),
            goal: among(&self.goal),
        }
    }

    /// The steps of a model's plan, without the empty ones.
    pub fn decode(&self, is_true: impl Fn(Var) -> bool) -> Vec<Vec<ActionId>> {
        let run = self.iter().filter_map(|(var, meaning, level)| match meaning {
            Meaning::Action(action) if is_true(var) => Some((level, action)),
            _ => None,
        });
        let mut run: Vec<_> = run.collect();
        run.sort_unstable();
        let steps = run.chunk_by(|a, b| a.0 == b.0);
        steps.map(|step| step.iter().map(|&(_, action)| action).collect()).collect()
    }
}
