//! A priority queue for Dijkstra's algorithm whose keys are mostly small: a bucket for each small
//! key, and a heap for the rest. No key may be less than the one popped last, until it is empty.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BUCKETS: usize = 1 << 12;

#[derive(Clone)]
pub struct BucketQueue<T> {
    buckets: Vec<Vec<T>>,
    /// The buckets outside this range are empty.
    busy: std::ops::Range<usize>,
    large: BinaryHeap<Reverse<(u32, T)>>,
}

impl<T: Ord> BucketQueue<T> {
    pub fn new() -> Self {
        Self { buckets: Vec::new(), busy: 0..0, large: BinaryHeap::new() }
    }

    pub fn clear(&mut self) {
        self.buckets[std::mem::take(&mut self.busy)].iter_mut().for_each(Vec::clear);
        self.large.clear();
    }

    #[inline]
    pub fn push(&mut self, key: u32, item: T) {
        let place = key as usize;
        if place >= self.busy.end {
            if place >= BUCKETS {
                return self.large.push(Reverse((key, item)));
            }
            self.busy.end = place + 1;
            self.buckets.resize_with(self.buckets.len().max(place + 1), Vec::new);
        }
        self.buckets[place].push(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(u32, T)> {
        while !self.busy.is_empty() {
            if let Some(item) = self.buckets[self.busy.start].pop() {
                return Some((self.busy.start as u32, item));
            }
            self.busy.start += 1;
        }
        self.large.pop().map(|Reverse(entry)| entry)
    }
}
