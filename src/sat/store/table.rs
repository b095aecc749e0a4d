//! The vector behind the solver's hot loops, which checks its bounds in debug builds only.
//!
//! Invariant: every index comes from the solver's own data. The solver's interface checks each
//! variable it is handed, and grows all tables before a variable can be used.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use crate::ids::Id;

impl Id for usize {
    #[inline]
    fn new(index: usize) -> Self {
        index
    }

    #[inline]
    fn index(self) -> usize {
        self
    }
}

#[derive(Clone, Debug)]
pub struct Table<I, T> {
    items: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), id: PhantomData }
    }
}

impl<I: Id, T: Copy + Default> Table<I, T> {
    /// A table of default values. If those are plain zeros, pages cost nothing until written.
    pub fn zeroed(len: usize) -> Self {
        Self { items: vec![T::default(); len], id: PhantomData }
    }

    /// Appends default values up to `len`.
    pub fn grow(&mut self, len: usize) {
        if self.items.capacity() == 0 {
            *self = Self::zeroed(len);
        } else if len > self.items.len() {
            self.items.resize(len, T::default());
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn all(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn all_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }

    #[inline]
    pub fn span(&self, range: Range<usize>) -> &[T] {
        debug_assert!(range.start <= range.end && range.end <= self.items.len());
        // SAFETY: in bounds by the module's invariant.
        unsafe { self.items.get_unchecked(range) }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.all())
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;
    #[inline]
    fn index(&self, id: I) -> &T {
        debug_assert!(id.index() < self.items.len());
        // SAFETY: in bounds by the module's invariant.
        unsafe { self.items.get_unchecked(id.index()) }
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        debug_assert!(id.index() < self.items.len());
        // SAFETY: in bounds by the module's invariant.
        unsafe { self.items.get_unchecked_mut(id.index()) }
    }
}
