//! Unit propagation, where the solver spends most of its time.
//!
//! Binary clauses run to a fixpoint before any longer clause is read: they are cheaper, and they
//! give shorter reasons.
//!
//! A clause can only be unit or false if one of its two watched literals is false, so no other
//! clause needs a visit, and backtracking changes no watch (Moskewicz, Madigan, Zhao, Zhang and
//! Malik, Chaff, 2001). The search for a new watch goes on where it last ended (Gent, 2013).

use super::Lit;
use super::state::State;
use super::store::{
    ClauseRef, Clauses, FALSE, PeriodicBinaries, Reason, TRUE, Trail, UNASSIGNED, Watch,
};
use crate::ids::Id;

/// A clause whose literals are all false.
#[derive(Clone, Copy, Debug)]
pub enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Conflict {
    pub fn lits<'a>(&'a self, clauses: &'a Clauses) -> &'a [Lit] {
        match self {
            Self::Binary(lits) => lits,
            Self::Long(clause) => clauses.arena.lits(*clause),
        }
    }
}

impl State {
    /// Propagates to a fixpoint or a conflict. A conflict at the root level refutes the formula.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        let Self { trail, clauses, periodic, stats, .. } = self;
        let start = trail.propagated;
        let mut run = Propagation { trail, clauses, binary_head: start, ticks: 0 };
        let result = match periodic {
            None => run.fixpoint(|_, _| Ok(())),
            Some((periodic, lit_count)) => {
                run.fixpoint(|run, falsified| run.periodic(periodic, *lit_count, falsified))
            }
        };
        stats.ticks += run.ticks;
        stats.propagations += (run.binary_head - start) as u64;
        if self.trail.level() == 0 {
            self.log_units();
            if result.is_err() {
                self.refute();
            }
        }
        result
    }
}

struct Propagation<'a> {
    trail: &'a mut Trail,
    clauses: &'a mut Clauses,
    /// The literals before this position have been through their binary clauses.
    binary_head: usize,
    ticks: u64,
}

impl Propagation<'_> {
    #[inline(always)]
    fn fixpoint(
        &mut self,
        shared: impl Fn(&mut Self, Lit) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        loop {
            while self.binary_head < self.trail.len() {
                let falsified = !self.trail.at(self.binary_head);
                self.binary_head += 1;
                shared(self, falsified)?;
                // SAFETY: it comes from the trail.
                unsafe { self.binaries(falsified)? };
            }
            if self.trail.propagated >= self.trail.len() {
                return Ok(());
            }
            let falsified = !self.trail.at(self.trail.propagated);
            self.trail.propagated += 1;
            // SAFETY: it comes from the trail.
            unsafe { self.watches(falsified)? };
        }
    }

    #[inline(always)]
    fn periodic(
        &mut self,
        periodic: &PeriodicBinaries,
        lit_count: usize,
        falsified: Lit,
    ) -> Result<(), Conflict> {
        if falsified.index() >= lit_count {
            return Ok(());
        }
        let offsets = periodic.offsets(falsified);
        self.ticks += offsets.len() as u64 / 8;
        for &offset in offsets {
            // A target before the first variable wraps around to a huge index.
            let other = Lit(falsified.0.wrapping_add_signed(offset));
            if other.index() < lit_count {
                // SAFETY: the first `lit_count` literals are known.
                unsafe { imply(self.trail, falsified, other)? };
            }
        }
        Ok(())
    }

    /// # Safety
    /// `falsified` must be known.
    #[inline(always)]
    unsafe fn binaries(&mut self, falsified: Lit) -> Result<(), Conflict> {
        // SAFETY: the caller's promise, and the store invariant for the other literals.
        unsafe {
            let others = self.clauses.binaries.list_unchecked(falsified);
            self.ticks += 1 + others.len() as u64 / 8;
            others.iter().try_for_each(|&other| imply(self.trail, falsified, other))
        }
    }

    /// # Safety
    /// `falsified` must be known.
    #[inline(always)]
    unsafe fn watches(&mut self, falsified: Lit) -> Result<(), Conflict> {
        let Clauses { arena, watches, .. } = self.clauses;
        let trail = &mut *self.trail;
        // SAFETY: the caller's promise.
        let range = unsafe { watches.range_unchecked(falsified) };
        if range.is_empty() {
            return Ok(());
        }
        self.ticks += 1 + range.len() as u64 / 8;
        let (mut read, mut write) = (range.start, range.start);
        let mut result = Ok(());
        // SAFETY: `write <= read` stay within the list, which does not move, as only the lists of
        // other literals grow. By the store invariant its clauses are current and their literals
        // known. `falsified` is one of a clause's first two, so `other` is the other one. Every
        // position is below the clause's length, which is at least 3.
        unsafe {
            while read < range.end {
                let watch = watches.items.get_unchecked(read);
                *watches.items.get_unchecked_mut(write) = watch;
                read += 1;
                write += 1;
                if trail.value_unchecked(watch.blocker) == TRUE {
                    continue;
                }
                self.ticks += 1;
                let mut clause = arena.clause_unchecked(watch.clause);
                let other = Lit(clause.lit(0).0 ^ clause.lit(1).0 ^ falsified.0);
                let other_value = trail.value_unchecked(other);
                if other_value == TRUE {
                    watches.items.get_unchecked_mut(write - 1).blocker = other;
                    continue;
                }
                let (cursor, len) = (clause.cursor(), clause.len());
                let mut open = |&at: &usize| trail.value_unchecked(*clause.lit(at)) != FALSE;
                let found = (cursor..len).find(&mut open).or_else(|| (2..cursor).find(&mut open));
                if let Some(position) = found {
                    let replacement = *clause.lit(position);
                    let is_satisfied = trail.value_unchecked(replacement) == TRUE;
                    clause.set_cursor(position);
                    if is_satisfied {
                        watches.items.get_unchecked_mut(write - 1).blocker = replacement;
                        continue;
                    }
                    *clause.lit(0) = other;
                    *clause.lit(1) = replacement;
                    *clause.lit(position) = falsified;
                    watches.push_unchecked(replacement, Watch { blocker: other, ..watch });
                    write -= 1;
                    self.ticks += 1;
                } else if other_value == UNASSIGNED {
                    trail.assign_unchecked(other, Reason::long(watch.clause));
                } else {
                    result = Err(Conflict::Long(watch.clause));
                    watches.items.all_mut().copy_within(read..range.end, write);
                    write += range.end - read;
                    break;
                }
            }
            watches.truncate_unchecked(falsified, write - range.start);
        }
        result
    }
}

/// # Safety
/// `other` must be known.
#[inline(always)]
unsafe fn imply(trail: &mut Trail, falsified: Lit, other: Lit) -> Result<(), Conflict> {
    // SAFETY: the caller's promise.
    unsafe {
        match trail.value_unchecked(other) {
            TRUE => {}
            UNASSIGNED => trail.assign_unchecked(other, Reason::binary(falsified)),
            _ => return Err(Conflict::Binary([falsified, other])),
        }
    }
    Ok(())
}
