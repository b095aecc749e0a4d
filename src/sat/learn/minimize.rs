//! Shortens a learned clause, by recursive minimisation and by shrinking.
//!
//! A literal may go when the rest of the clause implies it. Shrinking goes further: it replaces all
//! literals of one level by that level's own unique implication point, if that brings in no literal
//! from another level. Neither adds a level, so the glue stays.

use std::cmp::Reverse;

use super::analyze::{Analyzer, SEEN};
use crate::sat::state::State;
use crate::sat::store::Cause;
use crate::sat::{Lit, Var};

/// The variable's value follows from the clause's negation.
const IMPLIED: u8 = 2;
/// The variable's value is known not to follow.
const POISONED: u8 = 4;
/// The variable belongs to the level being shrunk.
const IN_BLOCK: u8 = 8;

const MAX_DEPTH: u32 = 200;

impl Analyzer {
    /// Also sorts the clause from the latest literal to the earliest.
    pub(super) fn minimize(&mut self, state: &mut State, shrink: bool) {
        let mut clause = std::mem::take(&mut self.clause);
        clause[1..].sort_unstable_by_key(|lit| Reverse(state.trail.position(lit.var())));
        let (mut read, mut write) = (1, 1);
        while read < clause.len() {
            let level = state.trail.level_of(clause[read].var());
            let block = read..read + self.levels[level as usize].count as usize;
            read = block.end;
            let shrinkable = shrink && block.len() > 1;
            if shrinkable && let Some(uip) = self.block_uip(state, &clause[block.clone()], level) {
                clause[write] = !uip;
                write += 1;
                continue;
            }
            for position in block {
                let lit = clause[position];
                if position + 1 == read || !self.reason_is_implied(state, lit.var(), 0) {
                    clause[write] = lit;
                    write += 1;
                }
            }
        }
        clause.truncate(write);
        self.clause = clause;
    }

    fn reason_is_implied(&mut self, state: &mut State, var: Var, depth: u32) -> bool {
        match state.trail.cause(var) {
            Cause::Decision => false,
            Cause::Binary(other) => self.is_implied(state, other.var(), depth),
            Cause::Long(clause) => {
                state.stats.ticks += 1;
                (0..state.clauses.arena.len(clause)).all(|position| {
                    let other = state.clauses.arena.lit(clause, position).var();
                    other == var || self.is_implied(state, other, depth)
                })
            }
        }
    }

    #[inline(always)]
    fn is_implied(&mut self, state: &mut State, var: Var, depth: u32) -> bool {
        let mark = state.marks[var];
        if mark & (SEEN | IMPLIED | POISONED) != 0 {
            return mark & (SEEN | IMPLIED) != 0;
        }
        let level = state.trail.level_of(var);
        if level == 0 {
            return true;
        }
        // Only an earlier literal of its own level can imply it.
        let usage = self.levels[level as usize];
        if usage.count == 0 || state.trail.position(var) < usage.earliest || depth > MAX_DEPTH {
            return false;
        }
        let implied = self.reason_is_implied(state, var, depth + 1);
        state.marks[var] |= if implied { IMPLIED } else { POISONED };
        self.marked.push(var);
        implied
    }

    /// The latest true literal of `level` that, with the clause's lower levels, falsifies `lits`.
    fn block_uip(&mut self, state: &mut State, lits: &[Lit], level: u32) -> Option<Lit> {
        self.frontier.clear();
        lits.iter().for_each(|lit| self.enter_block(state, lit.var()));
        let uip = loop {
            let lit = state.trail.at(self.frontier.pop()? as usize);
            if self.frontier.is_empty() {
                break Some(lit);
            }
            let resolved = match state.trail.cause(lit.var()) {
                Cause::Decision => false,
                Cause::Binary(other) => self.absorb(state, other.var(), level),
                Cause::Long(clause) => {
                    state.stats.ticks += 1;
                    (0..state.clauses.arena.len(clause)).all(|position| {
                        self.absorb(state, state.clauses.arena.lit(clause, position).var(), level)
                    })
                }
            };
            if !resolved {
                break None;
            }
        };
        self.block.drain(..).for_each(|var| state.marks[var] &= !IN_BLOCK);
        uip
    }

    #[inline]
    fn absorb(&mut self, state: &mut State, var: Var, level: u32) -> bool {
        if state.trail.level_of(var) != level {
            return self.is_implied(state, var, 0);
        }
        self.enter_block(state, var);
        true
    }

    #[inline]
    fn enter_block(&mut self, state: &mut State, var: Var) {
        if state.marks[var] & IN_BLOCK == 0 {
            state.marks[var] |= IN_BLOCK;
            self.block.push(var);
            self.frontier.push(state.trail.position(var));
        }
    }
}
