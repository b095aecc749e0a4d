//! The free variables by heat, in a heap per cell.
//!
//! Invariants, unless the ranking is stale: every free variable is in its cell's heap, where
//! assigned ones linger until they reach the top. The histogram counts every variable but those of the
//! trail's first `seen` literals, so assignments that a conflict undoes at once cost it nothing.

use super::Rules;
use super::cell::{Cell, Scope};
use super::heap::{ABSENT, Heap, Key, Places};
use super::histogram::Histogram;
use crate::encode::{Kind, Label};
use crate::ids::{Id, IdVec};
use crate::sat::{Lit, Var, View};

#[derive(Clone, Debug, Default)]
pub struct Ranking {
    keys: IdVec<Var, Key>,
    cells: IdVec<Var, Cell>,
    places: Places,
    heaps: Vec<Heap>,
    rings: u32,
    /// The histogram: counts of the free variables, each kept only if a flag reads it.
    by_heat: Option<Histogram>,
    by_ring: Option<Vec<u32>>,
    seen: usize,
    is_current: bool,
}

impl Ranking {
    /// Notes a change that only [`Self::update`] follows: to the variables, or to their labels.
    pub fn mark_stale(&mut self) {
        self.is_current = false;
    }

    pub fn grow(&mut self, var_count: usize) {
        for var in (self.keys.len()..var_count).map(Var::new) {
            self.keys.push(Key::new(0.0, false, var));
        }
        self.mark_stale();
    }

    /// Catches up with the solver. The queries below need that.
    #[inline]
    pub fn update(&mut self, rules: &Rules, labels: &[Label], view: &View) {
        if !self.is_current {
            self.rebuild(rules, labels, view);
        } else {
            let assigned = &view.trail()[self.seen..];
            if let Some(histogram) = &mut self.by_heat {
                assigned.iter().for_each(|lit| histogram.count_out(lit.var()));
            }
            if let Some(counts) = &mut self.by_ring {
                assigned.iter().for_each(|lit| counts[self.cells[lit.var()].ring()] -= 1);
            }
        }
        self.seen = view.trail().len();
    }

    fn rebuild(&mut self, rules: &Rules, labels: &[Label], view: &View) {
        let last_level = labels.iter().map(|label| label.level).max().unwrap_or(0);
        let (vars, label) = (self.keys.ids(), |var| Label::of(var, labels));
        if rules.favours_facts() {
            let key = |var| Key::new(self.heat(var), label(var).kind == Kind::Fact, var);
            self.keys = vars.clone().map(key).collect();
        }
        self.cells = vars.clone().map(|var| Cell::of(label(var), last_level, rules)).collect();
        self.rings = if rules.reads_levels() { last_level + 1 } else { 1 };
        self.heaps = vec![Heap::default(); Cell::count(self.rings as usize)];
        self.places = Places::filled(ABSENT, vars.len());
        self.by_heat = rules.top.map(|_| Histogram::new(self.keys.iter().copied()));
        self.by_ring = rules.window.map(|_| vec![0; self.rings as usize]);
        let free: Vec<_> = vars.filter(|&var| view.is_free(var)).map(Var::positive).collect();
        self.take_in(&free, free.len());
        self.is_current = true;
    }

    /// Takes back the end of the trail.
    #[inline]
    pub fn release(&mut self, undone: &[Lit], view: &View) {
        if self.is_current {
            let kept = view.trail().len() - undone.len();
            self.take_in(undone, self.seen.saturating_sub(kept));
            self.seen = self.seen.min(kept);
        }
    }

    /// Notes that variables are free. The histogram lacks the first `uncounted` of them.
    #[inline]
    fn take_in(&mut self, free: &[Lit], uncounted: usize) {
        for var in free.iter().map(|lit| lit.var()) {
            if self.places[var] == ABSENT {
                self.insert(var);
            }
        }
        if let Some(histogram) = &mut self.by_heat {
            free[..uncounted].iter().for_each(|lit| histogram.count_in(lit.var()));
        }
        if let Some(counts) = &mut self.by_ring {
            free[..uncounted].iter().for_each(|lit| counts[self.cells[lit.var()].ring()] += 1);
        }
    }

    #[inline]
    fn insert(&mut self, var: Var) {
        self.heaps[self.cells[var].index()].push(self.keys[var], &mut self.places);
    }

    #[inline]
    pub fn key(&self, var: Var) -> Key {
        self.keys[var]
    }

    #[inline]
    pub fn heat(&self, var: Var) -> f32 {
        self.key(var).heat()
    }

    pub fn cell(&self, var: Var) -> Cell {
        self.cells[var]
    }

    /// Gives `var` a heat that is at least its present one.
    #[inline]
    pub fn raise(&mut self, var: Var, heat: f32) {
        let key = self.keys[var].with_heat(heat);
        self.keys[var] = key;
        if !self.is_current {
            return;
        }
        if let Some(histogram) = &mut self.by_heat {
            histogram.raise(key);
        }
        let place = self.places[var];
        if place != ABSENT {
            self.heaps[self.cells[var].index()].raise(place as usize, key, &mut self.places);
        }
    }

    /// Multiplies all heats. One that gets too small for a normal float is lost.
    pub fn scale(&mut self, factor: f32) {
        let least = f32::MIN_POSITIVE / factor;
        for key in self.keys.iter_mut() {
            *key = key.with_heat(if key.heat() < least { 0.0 } else { key.heat() * factor });
        }
        self.mark_stale();
    }

    pub fn everywhere(&self) -> Scope {
        Scope::any_kind(0..self.rings)
    }

    /// The fewest rings, from the innermost, that hold `wanted` free variables; else all.
    pub fn rings_holding(&self, wanted: u32) -> u32 {
        let mut held = 0;
        let enough = self.by_ring.iter().flatten().position(|count| {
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
            self.heaps[self.cells[key.var()].index()].pop(&mut self.places);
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

    /// Whether the rank of a free variable is at most `top`, which must be that of the rules.
    #[inline]
    pub fn is_within(&self, key: Key, top: u32, view: &View) -> bool {
        let ranks = self.by_heat.as_ref().and_then(|histogram| histogram.ranks(key, top));
        let is_counted_within = || self.rank(key, top as usize, view) <= top as usize;
        ranks.is_some_and(|ranks| *ranks.end() <= top || is_counted_within())
    }
}
