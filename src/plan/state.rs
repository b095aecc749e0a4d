//! The atoms that hold, as one relation per predicate. A deleted tuple keeps its row, so indexes
//! only ever grow, and a row from an index must be checked before it counts.

use std::cell::OnceCell;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::ids::IdVec;
use crate::pddl::{ObjectId, PredicateId};

pub type Tuple = SmallVec<[ObjectId; 4]>;
pub type State = IdVec<PredicateId, Relation>;

/// The rows that have an object at a position.
type Index = FxHashMap<(usize, ObjectId), Vec<usize>>;

#[derive(Clone, Default)]
pub struct Relation {
    rows: IndexMap<Tuple, bool, FxBuildHasher>,
    /// Built on first use, so tasks without quantifiers never pay for it.
    index: OnceCell<Index>,
    /// How many actions had run when it last changed.
    pub changed_at: usize,
}

impl Relation {
    pub fn contains(&self, tuple: &[ObjectId]) -> bool {
        self.rows.get(tuple).is_some_and(|&holds| holds)
    }

    /// Returns whether that changed anything.
    pub fn set(&mut self, tuple: &[ObjectId], holds: bool) -> bool {
        if let Some(held) = self.rows.get_mut(tuple) {
            return std::mem::replace(held, holds) != holds;
        }
        if holds {
            if let Some(index) = self.index.get_mut() {
                add_row(index, self.rows.len(), tuple);
            }
            self.rows.insert(tuple.into(), true);
        }
        holds
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The tuple in a row, if it holds.
    pub fn row(&self, row: usize) -> Option<&[ObjectId]> {
        self.rows.get_index(row).filter(|(_, holds)| **holds).map(|(tuple, _)| &tuple[..])
    }

    pub fn rows_with(&self, position: usize, object: ObjectId) -> &[usize] {
        let index = self.index.get_or_init(|| {
            let mut index = Index::default();
            self.rows.keys().enumerate().for_each(|(row, tuple)| add_row(&mut index, row, tuple));
            index
        });
        index.get(&(position, object)).map_or(&[], Vec::as_slice)
    }
}

fn add_row(index: &mut Index, row: usize, tuple: &[ObjectId]) {
    for (position, &object) in tuple.iter().enumerate() {
        index.entry((position, object)).or_default().push(row);
    }
}
