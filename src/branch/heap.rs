//! A max-heap of keys that carry their variable, so that a comparison touches no other memory.
//!
//! Invariant: `places[var]` is the position of `var` in its heap, or [`ABSENT`]. Several heaps share
//! one table of places, as a variable belongs to only one.

use crate::ids::{Id, IdVec};
use crate::sat::Var;

pub const ABSENT: u32 = u32::MAX;

pub type Places = IdVec<Var, u32>;

/// Greater for the better rank: by heat, then by favour, then by the lower variable number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    /// The bits of floats that are not negative sort as the floats do.
    #[inline]
    pub fn new(heat: f32, favoured: bool, var: Var) -> Self {
        let tie_break = u64::from(favoured) << 32 | u64::from(!(var.index() as u32));
        Self(u64::from(heat.to_bits()) << 33 | tie_break)
    }

    #[inline]
    pub fn heat(self) -> f32 {
        f32::from_bits((self.0 >> 33) as u32)
    }

    #[inline]
    pub fn var(self) -> Var {
        Var::new(!(self.0 as u32) as usize)
    }

    #[inline]
    pub fn with_heat(self, heat: f32) -> Self {
        Self(u64::from(heat.to_bits()) << 33 | self.0 & ((1 << 33) - 1))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    keys: Vec<Key>,
}

impl Heap {
    #[inline]
    pub fn top(&self) -> Option<Key> {
        self.keys.first().copied()
    }

    #[inline]
    pub fn push(&mut self, key: Key, places: &mut Places) {
        self.keys.push(key);
        self.raise(self.keys.len() - 1, key, places);
    }

    /// Replaces the key at `place` by a greater one.
    #[inline]
    pub fn raise(&mut self, mut place: usize, key: Key, places: &mut Places) {
        while place > 0 && self.keys[(place - 1) / 2] < key {
            self.put(place, self.keys[(place - 1) / 2], places);
            place = (place - 1) / 2;
        }
        self.put(place, key, places);
    }

    /// Removes the top. The hole sinks to the bottom first, which needs no unpredictable branch.
    pub fn pop(&mut self, places: &mut Places) {
        places[self.keys[0].var()] = ABSENT;
        let Some(last) = self.keys.pop().filter(|_| !self.keys.is_empty()) else { return };
        let mut hole = 0;
        while let Some(&[left, right]) = self.keys.get(2 * hole + 1..2 * hole + 3) {
            self.put(hole, left.max(right), places);
            hole = 2 * hole + 1 + usize::from(right > left);
        }
        if let Some(&only_child) = self.keys.get(2 * hole + 1) {
            self.put(hole, only_child, places);
            hole = 2 * hole + 1;
        }
        self.raise(hole, last, places);
    }

    /// How many keys above `bar` pass `counts`. It visits only keys above `bar`, and may stop once
    /// it has found `enough`.
    pub fn count_above(&self, bar: Key, enough: usize, counts: &impl Fn(Var) -> bool) -> usize {
        self.count_from(0, bar, enough, counts)
    }

    fn count_from(
        &self,
        place: usize,
        bar: Key,
        enough: usize,
        counts: &impl Fn(Var) -> bool,
    ) -> usize {
        let Some(key) = self.keys.get(place).filter(|&&key| key > bar) else { return 0 };
        let mut count = usize::from(counts(key.var()));
        for child in [2 * place + 1, 2 * place + 2] {
            if count < enough {
                count += self.count_from(child, bar, enough - count, counts);
            }
        }
        count
    }

    #[inline]
    fn put(&mut self, place: usize, key: Key, places: &mut Places) {
        self.keys[place] = key;
        places[key.var()] = place as u32;
    }
}
