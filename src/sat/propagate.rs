//! Unit propagation, where the solver spends most of its time.
//!
//! Binary clauses run to a fixpoint before any longer clause is read: they are cheaper, and they
//! give shorter reasons.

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
                self.binaries(falsified)?;
            }
            if self.trail.propagated == self.trail.len() {
                return Ok(());
            }
            let falsified = !self.trail.at(self.trail.propagated);
            self.trail.propagated += 1;
            self.watches(falsified)?;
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
                imply(self.trail, falsified, other)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn binaries(&mut self, falsified: Lit) -> Result<(), Conflict> {
        let others = self.clauses.binaries.list(falsified);
        self.ticks += 1 + others.len() as u64 / 8;
        others.iter().try_for_each(|&other| imply(self.trail, falsified, other))
    }

    #[inline(always)]
    fn watches(&mut self, falsified: Lit) -> Result<(), Conflict> {
        let Clauses { arena, watches, .. } = self.clauses;
        let trail = &mut *self.trail;
        let range = watches.range(falsified);
        if range.is_empty() {
            return Ok(());
        }
        self.ticks += 1 + range.len() as u64 / 8;
        let (mut read, mut write) = (range.start, range.start);
        let mut result = Ok(());
        while read < range.end {
            let watch = watches.items[read];
            watches.items[write] = watch;
            read += 1;
            write += 1;
            if trail.value(watch.blocker) == TRUE {
                continue;
            }
            self.ticks += 1;
            let clause = watch.clause;
            let other = Lit(arena.lit(clause, 0).0 ^ arena.lit(clause, 1).0 ^ falsified.0);
            let other_value = trail.value(other);
            if other_value == TRUE {
                watches.items[write - 1].blocker = other;
                continue;
            }
            let cursor = arena.meta(clause).cursor() as usize;
            let open = |&position: &usize| trail.value(arena.lit(clause, position)) != FALSE;
            let found = (cursor..arena.len(clause)).find(open).or_else(|| (2..cursor).find(open));
            if let Some(position) = found {
                let replacement = arena.lit(clause, position);
                arena.update(clause, |meta| meta.with_cursor(position as u32));
                if trail.value(replacement) == TRUE {
                    watches.items[write - 1].blocker = replacement;
                    continue;
                }
                arena.set_lit(clause, 0, other);
                arena.set_lit(clause, 1, replacement);
                arena.set_lit(clause, position, falsified);
                watches.push(replacement, Watch { blocker: other, clause });
                write -= 1;
                self.ticks += 1;
            } else if other_value == UNASSIGNED {
                trail.assign(other, Reason::long(clause));
            } else {
                result = Err(Conflict::Long(clause));
                watches.items.all_mut().copy_within(read..range.end, write);
                write += range.end - read;
                break;
            }
        }
        watches.truncate(falsified, write - range.start);
        result
    }
}

#[inline(always)]
fn imply(trail: &mut Trail, falsified: Lit, other: Lit) -> Result<(), Conflict> {
    match trail.value(other) {
        TRUE => {}
        UNASSIGNED => trail.assign(other, Reason::binary(falsified)),
        _ => return Err(Conflict::Binary([falsified, other])),
    }
    Ok(())
}
