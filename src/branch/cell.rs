//! Sorts variables into cells, so that what the flags ask for is always a rectangle of cells.
//!
//! A cell's *tier* says how much the kind flags prefer it, and its *ring* how often the window must
//! widen to take it in. Without flags there is only one cell in use.

use std::ops::Range;

use super::{Kinds, Rules, Side, Sweep};
use crate::encode::{Kind, Label};

const TIERS: u32 = 3;
/// The tier of the kinds that no flag prefers.
const REST: u32 = TIERS - 1;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell(u32);

impl Cell {
    pub fn of(label: Label, last_level: u32, rules: &Rules) -> Self {
        Self(ring(label.level, last_level, rules) * TIERS + tier(label, rules))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn ring(self) -> usize {
        (self.0 / TIERS) as usize
    }

    pub fn count(rings: usize) -> usize {
        rings * TIERS as usize
    }
}

/// A rectangle of cells.
#[derive(Clone, Debug)]
pub struct Scope {
    pub tiers: Range<u32>,
    pub rings: Range<u32>,
}

impl Scope {
    pub fn any_kind(rings: Range<u32>) -> Self {
        Self { tiers: 0..TIERS, rings }
    }

    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let row = |ring| self.tiers.clone().map(move |tier| Cell(ring * TIERS + tier));
        self.rings.clone().flat_map(row)
    }

    pub fn contains(&self, cell: Cell) -> bool {
        self.tiers.contains(&(cell.0 % TIERS)) && self.rings.contains(&(cell.0 / TIERS))
    }
}

/// The tiers to try for a decision at `decision_level`, best first.
pub fn preferred_tiers(rules: &Rules, decision_level: u64) -> &'static [u32] {
    let Kinds { initial_facts, goal_facts, facts, noops, all_but_noops } = rules.kinds;
    match (initial_facts || goal_facts, facts || noops || all_but_noops) {
        _ if rules.sweep.is_some() && decision_level.is_multiple_of(2) => &[1, 0],
        _ if rules.sweep.is_some() => &[0, 1],
        (true, true) => &[0, 1],
        (true, false) => &[0],
        (false, true) => &[1],
        (false, false) => &[],
    }
}

fn tier(label: Label, rules: &Rules) -> u32 {
    let kinds = rules.kinds;
    let sweeps = rules.sweep.is_some();
    let is_marked = kinds.initial_facts && label.initial || kinds.goal_facts && label.goal;
    match label.kind {
        Kind::Fact if is_marked || sweeps => 0,
        Kind::Action if sweeps => 1,
        Kind::Fact if kinds.facts => 1,
        Kind::Noop if kinds.noops => 1,
        kind if kinds.all_but_noops && !kinds.facts && kind != Kind::Noop => 1,
        _ => REST,
    }
}

fn ring(level: u32, last_level: u32, rules: &Rules) -> u32 {
    let (from_start, from_end) = (level, last_level - level);
    match (rules.sweep, rules.window) {
        (Some(Sweep::Forward), _) => from_start,
        (Some(Sweep::Backward), _) => from_end,
        (None, None) => 0,
        (None, Some(window)) => {
            let (levels, from_edge) = (window.levels.get(), from_start.min(from_end));
            match window.side {
                Side::First => from_start.saturating_sub(levels - 1),
                Side::Last => from_end.saturating_sub(levels - 1),
                Side::Ends => from_edge.saturating_sub(levels - 1),
                // Past the middle, a greater K only adds empty rings.
                Side::Middle => levels.min(last_level).saturating_sub(from_edge),
            }
        }
    }
}
