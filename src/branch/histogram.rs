//! Counts of the free variables by heat. They bound a variable's rank without a look at any other
//! variable, which is what makes `-dtop` cheap: only a rank close to the limit is counted out.
//!
//! Invariant: a greater key never lies in a lower bucket. An assignment costs two bytes read and
//! one counter changed, as formulas have thousands of them for each decision.

use std::ops::RangeInclusive;

use super::heap::Key;
use crate::ids::{Id, IdVec};
use crate::sat::Var;

/// Variables without heat rank by number, and are told apart by it.
const COLD_BUCKETS: usize = 1024;
const VARIABLES_PER_COLD_BUCKET: usize = 128;
/// Four for each doubling of a float.
const WARM_BUCKETS: usize = 1024;
const BUCKETS: usize = COLD_BUCKETS + WARM_BUCKETS;
/// Marks the entry of a variable that is not counted.
const OUT: u16 = BUCKETS as u16;
/// Neighbouring variables use different counters, so that their updates need not wait in line.
const LANES: usize = 4;
/// So many buckets are summed at a time.
const STRIDE: usize = 32;

#[derive(Clone, Debug)]
pub struct Histogram {
    /// Each variable's bucket, with the mark [`OUT`].
    entries: IdVec<Var, u16>,
    counts: Box<[[u32; LANES]; BUCKETS]>,
    /// No bucket from here on has been used.
    end: usize,
}

impl Histogram {
    /// Counts none of the variables yet.
    pub fn new(keys: impl Iterator<Item = Key>) -> Self {
        let entries: IdVec<_, _> = keys.map(|key| bucket(key) as u16 | OUT).collect();
        let end = entries.iter().map(|&entry| usize::from(entry - OUT) + 1).max().unwrap_or(0);
        Self { entries, counts: Box::new([[0; LANES]; BUCKETS]), end }
    }

    #[inline]
    pub fn count_in(&mut self, var: Var) {
        debug_assert!(self.entries[var] & OUT != 0);
        self.entries[var] &= !OUT;
        *self.counter(var) += 1;
    }

    #[inline]
    pub fn count_out(&mut self, var: Var) {
        debug_assert!(self.entries[var] & OUT == 0);
        self.entries[var] |= OUT;
        *self.counter(var) -= 1;
    }

    /// Follows a variable to its new key.
    #[inline]
    pub fn raise(&mut self, key: Key) {
        let (var, bucket) = (key.var(), bucket(key));
        let mark = self.entries[var] & OUT;
        *self.counter(var) -= u32::from(mark == 0);
        self.entries[var] = bucket as u16 | mark;
        *self.counter(var) += u32::from(mark == 0);
        self.end = self.end.max(bucket + 1);
    }

    /// Bounds on the rank of a key that is counted, if it may be at most `limit`.
    pub fn ranks(&self, key: Key, limit: u32) -> Option<RangeInclusive<u32>> {
        let sum = |buckets: &[[u32; LANES]]| buckets.as_flattened().iter().sum::<u32>();
        let bucket = bucket(key);
        let mut above = 0;
        for buckets in self.counts[bucket + 1..self.end].rchunks(STRIDE) {
            above += sum(buckets);
            if above >= limit {
                return None;
            }
        }
        Some(above + 1..=above + sum(&self.counts[bucket..=bucket]))
    }

    #[inline]
    fn counter(&mut self, var: Var) -> &mut u32 {
        &mut self.counts[usize::from(self.entries[var]) % BUCKETS][var.index() % LANES]
    }
}

#[inline]
fn bucket(key: Key) -> usize {
    match key.heat().to_bits() as usize {
        0 => (COLD_BUCKETS - 1).saturating_sub(key.var().index() / VARIABLES_PER_COLD_BUCKET),
        bits => COLD_BUCKETS + (bits >> 21),
    }
}
