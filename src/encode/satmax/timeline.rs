//! The variables of one family (atoms, parts or tokens) over time. An item has a variable at each
//! level of one unbroken range, which can only grow at its end.

use std::ops::Range;

use crate::analysis::NEVER;
use crate::ids::{Id, IdVec};
use crate::sat::Lit;

pub struct Timeline<I> {
    tracks: IdVec<I, Track>,
}

struct Track {
    start: u32,
    /// The end before the latest growth.
    old_end: u32,
    end: u32,
    lits: Vec<Lit>,
}

impl<I: Id> Timeline<I> {
    pub fn new(starts: &IdVec<I, u32>) -> Self {
        let track = |&start| Track { start, old_end: start, end: start, lits: Vec::new() };
        Self { tracks: starts.iter().map(track).collect() }
    }

    /// Moves the ends. [`Self::fill`] then has to be called for each level, in order.
    pub fn grow(&mut self, end_of: impl Fn(I) -> u32) {
        for item in self.tracks.ids() {
            let track = &mut self.tracks[item];
            track.old_end = track.end;
            track.end = track.end.max(end_of(item));
        }
    }

    /// The first level that the latest growth touched.
    pub fn first_new_level(&self) -> u32 {
        let grown = self.tracks.iter().filter(|track| track.old_end < track.end);
        grown.map(|track| track.old_end).min().unwrap_or(NEVER)
    }

    pub fn fill(&mut self, level: u32, mut create: impl FnMut(I) -> Lit) {
        for item in self.tracks.ids() {
            let track = &mut self.tracks[item];
            if (track.old_end..track.end).contains(&level) {
                track.lits.push(create(item));
            }
        }
    }

    pub fn levels(&self, item: I) -> Range<u32> {
        self.tracks[item].start..self.tracks[item].end
    }

    pub fn new_levels(&self, item: I) -> Range<u32> {
        self.tracks[item].old_end..self.tracks[item].end
    }

    /// The levels that both items have now and did not both have before.
    #[inline]
    pub fn new_shared_levels(&self, a: I, b: I) -> Range<u32> {
        let (a, b) = (&self.tracks[a], &self.tracks[b]);
        a.start.max(b.start).max(a.old_end.min(b.old_end))..a.end.min(b.end)
    }

    #[inline]
    pub fn get(&self, item: I, level: u32) -> Option<Lit> {
        let track = &self.tracks[item];
        track.lits.get(level.checked_sub(track.start)? as usize).copied()
    }

    #[inline]
    pub fn at(&self, item: I, level: u32) -> Lit {
        let track = &self.tracks[item];
        track.lits[(level - track.start) as usize]
    }
}
