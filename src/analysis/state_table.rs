//! A set of states in little memory. A group of mutex atoms takes the bits that number its atoms,
//! and an atom that nothing reads takes none. So only states that obey the mutexes may be put in.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{GroupId, Groups};
use crate::ids::{Id, IdVec, typed_id};
use crate::task::{AtomId, State, Task};

typed_id!(
    /// The states are numbered as they come.
    StateId
);

/// Some bits of a word. They hold 0, or one more than the place of the true atom.
struct Field {
    word: usize,
    shift: u32,
    bits: u32,
    atoms: Vec<AtomId>,
}

pub struct StateTable {
    fields: Vec<Field>,
    /// The word of each atom's field, and what it holds if the atom is true.
    codes: IdVec<AtomId, (u32, u32)>,
    width: usize,
    /// All states, end to end.
    words: Vec<u32>,
    /// With each state's hash, which spares growing the table a pass over the states.
    table: HashTable<(StateId, u32)>,
}

fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Fills `packed`, which is all zeros, and returns its hash.
#[inline]
fn pack(state: &State, codes: &IdVec<AtomId, (u32, u32)>, packed: &mut [u32]) -> u32 {
    state.true_atoms().map(|atom| codes[atom]).for_each(|(at, code)| packed[at as usize] |= code);
    (FxBuildHasher.hash_one(&*packed) >> 16) as u32
}

impl StateTable {
    pub fn new(groups: &Groups) -> Self {
        Self::over(groups, groups.ids().collect())
    }

    /// A table that sees only the atoms of the groups in `order`.
    pub fn over(groups: &Groups, mut order: Vec<GroupId>) -> Self {
        let mut codes = IdVec::filled((0, 0), groups.places.len());
        order.sort_by_key(|&group| std::cmp::Reverse(groups.atoms[group].len()));
        let (mut fields, mut used) = (Vec::new(), vec![0]);
        for group in order {
            let atoms = groups.atoms[group].iter().copied().filter(|&atom| codes[atom].1 == 0);
            let atoms: Vec<_> = atoms.collect();
            let bits = usize::BITS - atoms.len().leading_zeros();
            if used[used.len() - 1] + bits > u32::BITS {
                used.push(0);
            }
            let (word, shift) = (used.len() - 1, used[used.len() - 1]);
            used[word] += bits;
            atoms
                .iter()
                .zip(1..)
                .for_each(|(&atom, value)| codes[atom] = (word as u32, value << shift));
            fields.extend((bits > 0).then_some(Field { word, shift, bits, atoms }));
        }
        Self { fields, codes, width: used.len(), words: Vec::new(), table: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn clear(&mut self) {
        (self.words, self.table) = Default::default();
    }

    /// The state's id, and whether it is new.
    pub fn insert(&mut self, state: &State) -> (StateId, bool) {
        let Self { codes, width, words, table, .. } = self;
        let width = *width;
        let (start, id) = (words.len(), StateId::new(table.len()));
        words.resize(start + width, 0);
        let (known, packed) = words.split_at_mut(start);
        let hash = pack(state, codes, packed);
        let is_same = |&(other, its_hash): &(StateId, u32)| {
            its_hash == hash && known[other.index() * width..][..width] == *packed
        };
        match table.entry(widened(hash), is_same, |entry| widened(entry.1)) {
            Entry::Occupied(entry) => {
                words.truncate(start);
                (entry.get().0, false)
            }
            Entry::Vacant(place) => (place.insert((id, hash)).get().0, true),
        }
    }

    pub fn find(&self, state: &State) -> Option<StateId> {
        let mut packed = SmallVec::<[u32; 16]>::from_elem(0, self.width);
        let hash = pack(state, &self.codes, &mut packed);
        let is_same = |&(other, its_hash): &(StateId, u32)| {
            its_hash == hash && self.words[other.index() * self.width..][..self.width] == *packed
        };
        self.table.find(widened(hash), is_same).map(|entry| entry.0)
    }

    /// The atoms that it sees, in sets of which a state may have only one each.
    pub fn fields(&self) -> impl Iterator<Item = &[AtomId]> {
        self.fields.iter().map(|field| &field.atoms[..])
    }

    /// The atoms that it does not see are false in it.
    pub fn get(&self, task: &Task, id: StateId) -> State {
        let words = &self.words[id.index() * self.width..];
        let held = self.fields.iter().filter_map(|Field { word, shift, bits, atoms }| {
            let value = words[*word] >> shift & u32::MAX >> (u32::BITS - bits);
            Some(atoms[value.checked_sub(1)? as usize])
        });
        State::with_atoms(task, held)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + 9 * self.table.capacity()
    }

    /// Whether the ids are about to run out.
    pub fn is_full(&self) -> bool {
        self.len() > 1 << 31
    }
}
