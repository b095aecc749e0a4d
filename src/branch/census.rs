//! A histogram of heats, which bounds a variable's rank without looking at any other variable.
//! This is what makes `-dtop` cheap: only a rank close to the limit has to be counted out.
//!
//! Invariant: a greater key never lies in a lower bucket, and a block holds the sum of its buckets.

use std::ops::RangeInclusive;

use super::heap::Key;
use crate::ids::Id;

/// Variables without heat rank by number, and are told apart by it.
const COLD_BUCKETS: usize = 1024;
const VARIABLES_PER_COLD_BUCKET: usize = 128;
/// Eight for each doubling of a float.
const WARM_BUCKETS: usize = 2048;
const BLOCK: usize = 64;

#[derive(Clone, Debug)]
pub struct Histogram {
    buckets: Box<[u32; COLD_BUCKETS + WARM_BUCKETS]>,
    blocks: [u32; (COLD_BUCKETS + WARM_BUCKETS) / BLOCK],
}

impl Default for Histogram {
    fn default() -> Self {
        const BUCKETS: usize = COLD_BUCKETS + WARM_BUCKETS;
        Self { buckets: Box::new([0; BUCKETS]), blocks: [0; BUCKETS / BLOCK] }
    }
}

impl Histogram {
    /// Counts `key` in with a `change` of 1, and out with -1.
    #[inline]
    pub fn change(&mut self, key: Key, change: i32) {
        let bucket = bucket(key);
        for count in [&mut self.buckets[bucket], &mut self.blocks[bucket / BLOCK]] {
            *count = count.wrapping_add_signed(change);
        }
    }

    /// Bounds on the rank of a key that is counted.
    pub fn ranks(&self, key: Key) -> RangeInclusive<u32> {
        let bucket = bucket(key);
        let next_block = bucket / BLOCK + 1;
        let above = self.buckets[bucket + 1..next_block * BLOCK].iter().sum::<u32>()
            + self.blocks[next_block..].iter().sum::<u32>();
        above + 1..=above + self.buckets[bucket]
    }
}

#[inline]
fn bucket(key: Key) -> usize {
    match key.heat().to_bits() as usize {
        0 => (COLD_BUCKETS - 1).saturating_sub(key.var().index() / VARIABLES_PER_COLD_BUCKET),
        bits => COLD_BUCKETS + (bits >> 20),
    }
}
