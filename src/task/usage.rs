//! Which literals a set of actions reads, and which atoms it changes.

use super::{ActionId, AtomId, Literal, Task};
use crate::ids::IdVec;

pub struct Usage {
    /// The literals whose truth can help a precondition or an observed literal, or switch an
    /// effect on or off.
    pub read: IdVec<Literal, bool>,
    /// The basic atoms in the effects, each once.
    pub changed: Vec<AtomId>,
}

impl Usage {
    pub fn reads_atom(&self, atom: AtomId) -> bool {
        self.read[Literal::of(atom, true)] || self.read[Literal::of(atom, false)]
    }
}

impl Task {
    pub fn usage(&self, actions: &[ActionId], observed: &[Literal]) -> Usage {
        let mut read = IdVec::filled(false, 2 * self.atom_count());
        let mut is_changed = IdVec::filled(false, self.basic_atom_count);
        let (mut changed, mut open) = (Vec::new(), Vec::new());
        let mut note = |literal: Literal, open: &mut Vec<Literal>| {
            if !std::mem::replace(&mut read[literal], true) && self.is_derived(literal.atom()) {
                open.push(literal);
            }
        };
        observed.iter().for_each(|&literal| note(literal, &mut open));
        for &action in actions {
            self.preconditions[action].iter().for_each(|&literal| note(literal, &mut open));
            let switches = self.effect_conditions(action).flat_map(|literal| [literal, !literal]);
            switches.for_each(|literal| note(literal, &mut open));
            self.possible_effects(action).map(Literal::atom).for_each(|atom| {
                if !std::mem::replace(&mut is_changed[atom], true) {
                    changed.push(atom);
                }
            });
        }
        while let Some(literal) = open.pop() {
            self.ingredients(literal).for_each(|part| note(part, &mut open));
        }
        Usage { read, changed }
    }

    /// [`Usage::read`] for all actions and the goal.
    pub fn read_literals(&self) -> IdVec<Literal, bool> {
        self.usage(&self.actions().collect::<Vec<_>>(), &self.goal).read
    }
}
