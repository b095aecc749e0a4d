//! Relations over objects, with hash indexes made on demand. No single row is ever removed, and an
//! index covers exactly the published rows of its relation.

use std::hash::Hasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxHashMap, FxHasher};

use crate::ids::{Id, IdVec, typed_id};
use crate::pddl::ObjectId;

typed_id!(RelationId);
typed_id!(RowId);
typed_id!(IndexId);

pub type Database = IdVec<RelationId, Relation>;

pub fn hash_objects(objects: impl Iterator<Item = ObjectId>) -> u64 {
    let mut hasher = FxHasher::default();
    objects.for_each(|object| hasher.write_usize(object.index()));
    hasher.finish()
}

struct Index {
    columns: Vec<usize>,
    /// Keyed by hash alone: a join compares every column of a row anyway.
    rows: FxHashMap<u64, Vec<RowId>>,
}

impl Index {
    fn add(&mut self, row: RowId, objects: &[ObjectId]) {
        let key = hash_objects(self.columns.iter().map(|&column| objects[column]));
        self.rows.entry(key).or_default().push(row);
    }
}

/// A set of tuples of one length.
pub struct Relation {
    arity: usize,
    /// Whether all rows are there from the start.
    pub is_static: bool,
    cells: Vec<ObjectId>,
    table: HashTable<RowId>,
    /// Joins see only this many rows, so that each combination is found when its last row comes.
    published: usize,
    indexes: IdVec<IndexId, Index>,
}

fn cells_of(cells: &[ObjectId], arity: usize, row: RowId) -> &[ObjectId] {
    &cells[row.index() * arity..][..arity]
}

impl Relation {
    pub fn new(arity: usize, is_static: bool) -> Self {
        let (cells, table, indexes) = Default::default();
        Self { arity, is_static, cells, table, published: 0, indexes }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub fn row(&self, row: RowId) -> &[ObjectId] {
        cells_of(&self.cells, self.arity, row)
    }

    #[inline]
    pub fn find(&self, objects: impl Iterator<Item = ObjectId> + Clone) -> Option<RowId> {
        let same = |&row: &RowId| self.row(row).iter().copied().eq(objects.clone());
        self.table.find(hash_objects(objects.clone()), same).copied()
    }

    pub fn is_published(&self, row: RowId) -> bool {
        row.index() < self.published
    }

    /// Adds a row, and returns its id if it is new.
    pub fn insert(&mut self, objects: impl Iterator<Item = ObjectId> + Clone) -> Option<RowId> {
        let new = RowId::new(self.len());
        let stored = |row: &RowId| cells_of(&self.cells, self.arity, *row).iter().copied();
        let hash = hash_objects(objects.clone());
        let same = |row: &RowId| stored(row).eq(objects.clone());
        let Entry::Vacant(slot) = self.table.entry(hash, same, |row| hash_objects(stored(row)))
        else {
            return None;
        };
        slot.insert(new);
        self.cells.extend(objects);
        Some(new)
    }

    /// Adds a row that joins see at once.
    pub fn add(&mut self, objects: &[ObjectId]) {
        if self.insert(objects.iter().copied()).is_some() {
            self.publish_next();
        }
    }

    /// Drops all rows, but keeps the indexes that joins refer to.
    pub fn clear(&mut self) {
        self.cells.clear();
        self.table.clear();
        self.published = 0;
        self.indexes.iter_mut().for_each(|index| index.rows.clear());
    }

    /// Shows joins the oldest row that they cannot see yet.
    pub fn publish_next(&mut self) -> RowId {
        let row = RowId::new(self.published);
        self.published += 1;
        let objects = cells_of(&self.cells, self.arity, row);
        self.indexes.iter_mut().for_each(|index| index.add(row, objects));
        row
    }

    pub fn index_on(&mut self, columns: &[usize]) -> IndexId {
        if let Some((id, _)) = self.indexes.enumerate().find(|(_, index)| index.columns == columns)
        {
            return id;
        }
        let mut index = Index { columns: columns.to_vec(), rows: FxHashMap::default() };
        (0..self.published).map(RowId::new).for_each(|row| index.add(row, self.row(row)));
        self.indexes.push(index)
    }

    pub fn distinct_keys(&self, index: IndexId) -> usize {
        self.indexes[index].rows.len()
    }

    /// The published rows whose indexed columns may equal `key`.
    #[inline]
    pub fn candidates(&self, index: IndexId, key: impl Iterator<Item = ObjectId>) -> &[RowId] {
        self.indexes[index].rows.get(&hash_objects(key)).map_or(&[], Vec::as_slice)
    }
}
