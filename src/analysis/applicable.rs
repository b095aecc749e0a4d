//! Finds the actions whose precondition holds in a state without looking at all of them. Each is
//! filed under one atom that it needs, the one least likely to be true.

use super::Invariants;
use crate::ids::{IdVec, Lists};
use crate::task::{ActionId, AtomId, Literal, State, Task};

pub struct ActionIndex {
    filed: Lists<AtomId, ActionId>,
    /// Those that need no atom to be true.
    unfiled: Vec<ActionId>,
    /// The preconditions that are left to test.
    rest: Lists<ActionId, Literal>,
}

impl ActionIndex {
    /// The literals for which `is_ignored` holds are left out of the preconditions.
    pub fn new(
        task: &Task,
        actions: &[ActionId],
        invariants: &Invariants,
        is_ignored: impl Fn(Literal) -> bool,
    ) -> Self {
        // An atom that excludes many others is seldom true.
        let rivals = |atom| invariants.mutexes(Literal::of(atom, true)).count();
        let rarity: IdVec<AtomId, usize> = task.atoms.ids().map(rivals).collect();
        let (mut keys, mut rest) = (IdVec::<ActionId, _>::default(), Lists::default());
        for action in task.actions() {
            let needs = task.preconditions[action].iter().copied().filter(|&it| !is_ignored(it));
            let key =
                needs.clone().filter(|it| it.is_positive()).max_by_key(|it| rarity[it.atom()]);
            rest.push(needs.filter(|&need| Some(need) != key));
            keys.push(key.map(Literal::atom));
        }
        let filed = actions.iter().filter_map(|&action| Some((keys[action]?, action)));
        let unfiled = actions.iter().copied().filter(|&action| keys[action].is_none()).collect();
        Self { filed: Lists::grouped(task.atom_count(), filed), unfiled, rest }
    }

    /// Visits them in an order that depends only on the state. Returns how many it looked at.
    pub fn applicable(&self, state: &State, mut visit: impl FnMut(ActionId)) -> usize {
        let lists = state.true_atoms().map(|atom| &self.filed[atom]).chain([&self.unfiled[..]]);
        let mut looked_at = 0;
        for actions in lists {
            looked_at += 1 + actions.len();
            let holding = actions.iter().filter(|&&action| state.holds_all(&self.rest[action]));
            holding.for_each(|&action| visit(action));
        }
        looked_at
    }
}
