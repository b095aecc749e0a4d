//! Which variable the flags choose. `reference.rs` says the same by sorting, and is easier to read.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cell::{Scope, preferred_tiers};
use super::heap::Key;
use super::heat::Weights;
use super::ranking::Ranking;
use super::{Heaviest, Pick, Rules};
use crate::encode::Label;
use crate::sat::{Var, View};

/// One decision in the making.
pub struct Selection<'a, 'v> {
    pub rules: &'a Rules,
    pub labels: &'a [Label],
    pub weights: &'a Weights,
    pub ranking: &'a mut Ranking,
    pub view: &'a View<'v>,
}

impl Selection<'_, '_> {
    /// `None` if nothing qualifies, so that rank 1 is to be taken.
    #[inline]
    pub fn variable(&mut self) -> Option<Var> {
        let key = match &self.rules.pick {
            Pick::Hottest => self.qualifying().map(|(_, best)| best),
            Pick::BestLevel => self.of_best_level(),
            Pick::Heaviest(rule) => self.heaviest(rule),
            Pick::Rank(rank) => self.top(rank.get()).pop(),
        };
        key.map(Key::var)
    }

    /// The first scope, in the flags' order of preference, with a variable that `-dtop` allows;
    /// and the hottest of those.
    #[inline]
    fn qualifying(&mut self) -> Option<(Scope, Key)> {
        let all_rings = self.ranking.everywhere().rings.end;
        let window = self.rules.window;
        let inside = window.map_or(1, |window| self.ranking.rings_holding(window.variables.get()));
        let tiers = preferred_tiers(self.rules, u64::from(self.view.level()) + 1);
        for &tier in tiers {
            let outside = (inside..all_rings).map(|ring| ring..ring + 1);
            for rings in std::iter::once(0..inside).chain(outside) {
                if let Some(found) = self.try_scope(Scope { tiers: tier..tier + 1, rings }) {
                    return Some(found);
                }
            }
        }
        let kind_is_optional = tiers.is_empty() || window.is_some();
        kind_is_optional.then(|| self.try_scope(Scope::any_kind(0..inside))).flatten()
    }

    #[inline]
    fn try_scope(&mut self, scope: Scope) -> Option<(Scope, Key)> {
        let best = self.ranking.best(&scope, self.view)?;
        self.is_allowed(best).then_some((scope, best))
    }

    #[inline]
    fn is_allowed(&self, key: Key) -> bool {
        self.rules.top.is_none_or(|top| self.ranking.is_within(key, top.get(), self.view))
    }

    fn top(&mut self, count: u32) -> Vec<Key> {
        self.ranking.hottest(&self.ranking.everywhere(), count, self.view)
    }

    fn of_best_level(&mut self) -> Option<Key> {
        let (scope, _) = self.qualifying()?;
        // For each level: the sum of its candidates' ranks, and the hottest of them.
        let mut levels = BTreeMap::new();
        for (rank, key) in (1u64..).zip(self.top(self.rules.top?.get())) {
            if scope.contains(self.ranking.cell(key.var())) {
                levels.entry(Label::of(key.var(), self.labels).level).or_insert((0, key)).0 += rank;
            }
        }
        levels.into_values().max().map(|(_, key)| key)
    }

    fn heaviest(&mut self, rule: &Heaviest) -> Option<Key> {
        let among = rule.among.get();
        let mut keys = if rule.qualifying_only { Vec::new() } else { self.top(among) };
        if let Some((scope, _)) = self.qualifying() {
            keys.extend(self.ranking.hottest(&scope, among, self.view));
        }
        keys.sort_unstable_by_key(|&key| Reverse(key));
        keys.truncate(keys.partition_point(|&key| self.is_allowed(key)));
        let weight = |key: &Key| self.weights.two_sided(key.var());
        keys.into_iter().max_by(|a, b| weight(a).total_cmp(&weight(b)).then(a.cmp(b)))
    }
}
