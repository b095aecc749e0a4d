//! The free variables by heat, in a heap per cell.
//!
//! Invariants, unless the ranking is stale: every free variable is in its cell's heap, where
//! assigned ones linger until they reach the top. The census counts every variable but those of the
//! trail's first `seen` literals, so assignments that a conflict undoes at once cost it nothing.

use super::cell::{Cell, Scope};
use super::census::Histogram;
use super::heap::{ABSENT, Heap, Key, Places};
use super::{Kind, Label, Rules};
use crate::ids::{Id, IdVec};
use crate::sat::{Lit, Var, View};

#[derive(Clone, Copy, Debug)]
struct Slot {
    key: Key,
    cell: Cell,
    is_counted: bool,
}

/// Counts of the free variables, each kept only if a flag reads it.
#[derive(Clone, Debug, Default)]
struct Census {
    by_heat: Option<Histogram>,
    by_ring: Option<Vec<u32>>,
    seen: usize,
}

impl Census {
    fn is_kept(&self) -> bool {
        self.by_heat.is_some() || self.by_ring.is_some()
    }

    #[inline]
    fn set(&mut self, slot: &mut Slot, is_counted: bool) {
        let change = i32::from(is_counted) - i32::from(slot.is_counted);
        slot.is_counted = is_counted;
        if let Some(histogram) = &mut self.by_heat {
            histogram.change(slot.key, change);
        }
        if let Some(rings) = &mut self.by_ring {
            let count = &mut rings[slot.cell.ring()];
            *count = count.wrapping_add_signed(change);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Ranking {
    slots: IdVec<Var, Slot>,
    places: Places,
    heaps: Vec<Heap>,
    rings: u32,
    census: Census,
    is_current: bool,
}

impl Ranking {
    /// Notes a change that only [`Self::update`] follows: to the variables, or to their labels.
    pub fn mark_stale(&mut self) {
        self.is_current = false;
    }

    pub fn grow(&mut self, var_count: usize) {
        for var in (self.slots.len()..var_count).map(Var::new) {
            let key = Key::new(0.0, false, var);
            self.slots.push(Slot { key, cell: Cell::default(), is_counted: false });
        }
        self.mark_stale();
    }

    /// Catches up with the solver. The queries below need that.
    #[inline]
    pub fn update(&mut self, rules: &Rules, labels: &[Label], view: &View) {
        if !self.is_current {
            self.rebuild(rules, labels, view);
        } else if self.census.is_kept() {
            for lit in &view.trail()[self.census.seen..] {
                self.census.set(&mut self.slots[lit.var()], false);
            }
        }
        self.census.seen = view.trail().len();
    }

    fn rebuild(&mut self, rules: &Rules, labels: &[Label], view: &View) {
        let last_level = labels.iter().map(|label| label.level).max().unwrap_or(0);
        self.rings = if rules.reads_levels() { last_level + 1 } else { 1 };
        self.heaps = vec![Heap::default(); Cell::count(self.rings as usize)];
        self.places = Places::filled(ABSENT, self.slots.len());
        self.census.by_heat = rules.top.map(|_| Histogram::default());
        self.census.by_ring = rules.window.map(|_| vec![0; self.rings as usize]);
        let favours_facts = rules.favours_facts();
        for var in self.slots.ids() {
            let label = Label::of(var, labels);
            let key = Key::new(self.heat(var), favours_facts && label.kind == Kind::Fact, var);
            let cell = Cell::of(label, last_level, rules);
            self.slots[var] = Slot { key, cell, is_counted: false };
            if view.is_free(var) {
                self.census.set(&mut self.slots[var], true);
                self.heaps[cell.index()].push(key, &mut self.places);
            }
        }
        self.is_current = true;
    }

    /// Takes back the end of the trail.
    #[inline]
    pub fn release(&mut self, undone: &[Lit], view: &View) {
        if !self.is_current {
            return;
        }
        for var in undone.iter().map(|lit| lit.var()) {
            if self.places[var] == ABSENT {
                self.insert(var);
            }
        }
        let kept = view.trail().len() - undone.len();
        if self.census.is_kept() && kept < self.census.seen {
            for lit in &undone[..self.census.seen - kept] {
                self.census.set(&mut self.slots[lit.var()], true);
            }
            self.census.seen = kept;
        }
    }

    #[inline]
    fn insert(&mut self, var: Var) {
        let Slot { key, cell, .. } = self.slots[var];
        self.heaps[cell.index()].push(key, &mut self.places);
    }

    #[inline]
    pub fn key(&self, var: Var) -> Key {
        self.slots[var].key
    }

    #[inline]
    pub fn heat(&self, var: Var) -> f32 {
        self.key(var).heat()
    }

    pub fn cell(&self, var: Var) -> Cell {
        self.slots[var].cell
    }

    /// Gives `var` a heat that is at least its present one.
    #[inline]
    pub fn raise(&mut self, var: Var, heat: f32) {
        let slot = &mut self.slots[var];
        let old_key = slot.key;
        slot.key = old_key.with_heat(heat);
        if !self.is_current {
            return;
        }
        if let Some(histogram) = self.census.by_heat.as_mut().filter(|_| slot.is_counted) {
            histogram.change(old_key, -1);
            histogram.change(slot.key, 1);
        }
        let place = self.places[var];
        if place != ABSENT {
            self.heaps[slot.cell.index()].raise(place as usize, slot.key, &mut self.places);
        }
    }

    /// Multiplies all heats. A variable that has had any keeps some.
    pub fn scale(&mut self, factor: f32) {
        for slot in self.slots.iter_mut().filter(|slot| slot.key.heat() > 0.0) {
            slot.key = slot.key.with_heat((slot.key.heat() * factor).max(f32::MIN_POSITIVE));
        }
        self.mark_stale();
    }

    pub fn everywhere(&self) -> Scope {
        Scope::any_kind(0..self.rings)
    }

    /// The fewest rings, from the innermost, that hold `wanted` free variables; else all.
    pub fn rings_holding(&self, wanted: u32) -> u32 {
        let mut held = 0;
        let enough = self.census.by_ring.iter().flatten().position(|count| {
            held += count;
            held >= wanted
        });
        enough.map_or(self.rings, |ring| ring as u32 + 1)
    }

    /// The hottest free variable of `scope`. A heap is cleaned only as far as it could hold that.
    #[inline]
    pub fn best(&mut self, scope: &Scope, view: &View) -> Option<Key> {
        let mut best = None;
        for cell in scope.cells() {
            let heap = &mut self.heaps[cell.index()];
            while let Some(top) = heap.top().filter(|&top| Some(top) > best) {
                if view.is_free(top.var()) {
                    best = Some(top);
                } else {
                    heap.pop(&mut self.places);
                }
            }
        }
        best
    }

    /// The `count` hottest free variables of `scope`, hottest first.
    pub fn hottest(&mut self, scope: &Scope, count: u32, view: &View) -> Vec<Key> {
        let mut keys = Vec::new();
        while keys.len() < count as usize {
            let Some(key) = self.best(scope, view) else { break };
            self.heaps[self.slots[key.var()].cell.index()].pop(&mut self.places);
            keys.push(key);
        }
        keys.iter().for_each(|key| self.insert(key.var()));
        keys
    }

    /// The rank of a free variable if it is at most `limit`, else some greater number.
    pub fn rank(&self, key: Key, limit: usize, view: &View) -> usize {
        let mut hotter = 0;
        for heap in &self.heaps {
            if hotter < limit {
                hotter += heap.count_above(key, limit - hotter, &|var| view.is_free(var));
            }
        }
        hotter + 1
    }

    /// Whether the rank of a free variable is at most `top`.
    #[inline]
    pub fn is_within(&self, key: Key, top: u32, view: &View) -> bool {
        match self.census.by_heat.as_ref().map(|histogram| histogram.ranks(key)) {
            Some(ranks) if *ranks.end() <= top => true,
            Some(ranks) if *ranks.start() > top => false,
            _ => self.rank(key, top as usize, view) <= top as usize,
        }
    }
}
