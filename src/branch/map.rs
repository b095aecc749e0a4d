//! Where the decisions fall: by band of decision levels, by kind and by time level.
//!
//! A decision costs an increment or three, with no lock and no output, so the map is kept during
//! timed runs. The bands double in width (1, 2 to 3, 4 to 7, ...). That needs no parameter, gives
//! all runs the same bands, and keeps the map small however deep a search goes.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use super::tally::{ByClass, Class};
use crate::encode::Label;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct DecisionMap {
    /// From decision level 1, with no gap.
    pub bands: Vec<Band>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Band {
    pub first_decision_level: u64,
    pub last_decision_level: u64,
    /// Each list goes by time level, and ends at its last decision.
    #[serde(flatten)]
    pub decisions: ByClass<Vec<u64>>,
}

/// The two maps that a run reports. A map for every horizon would outweigh all its other output.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DecisionMaps {
    pub all_horizons: DecisionMap,
    pub last_unsatisfiable_horizon: Option<DecisionMap>,
}

impl DecisionMap {
    /// The first decision has level 1.
    #[inline]
    pub fn record(&mut self, decision_level: u32, label: Label) {
        let band = self.band(decision_level.max(1).ilog2() as usize);
        Class::all_of(label).for_each(|class| band.add(class, label.level as usize, 1));
    }

    /// All that it counts.
    pub fn decisions(&self) -> u64 {
        let kinds = Class::ALL.into_iter().filter(|class| matches!(class, Class::Kind(_)));
        kinds.map(|kind| self.total(kind)).sum()
    }

    pub fn total(&self, class: Class) -> u64 {
        self.bands.iter().flat_map(|band| &band.decisions[class]).sum()
    }

    #[inline]
    fn band(&mut self, index: usize) -> &mut Band {
        while self.bands.len() <= index {
            let first = 1 << self.bands.len();
            self.bands.push(Band {
                first_decision_level: first,
                last_decision_level: 2 * first - 1,
                decisions: ByClass::default(),
            });
        }
        &mut self.bands[index]
    }
}

impl Band {
    #[inline]
    fn add(&mut self, class: Class, time_level: usize, count: u64) {
        let counts = &mut self.decisions[class];
        if counts.len() <= time_level {
            counts.resize(time_level + 1, 0);
        }
        counts[time_level] += count;
    }
}

impl AddAssign<&Self> for DecisionMap {
    fn add_assign(&mut self, other: &Self) {
        for (index, more) in other.bands.iter().enumerate() {
            let band = self.band(index);
            for class in Class::ALL {
                let counts = more.decisions[class].iter().enumerate().rev();
                counts.for_each(|(time_level, &count)| band.add(class, time_level, count));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encode::Kind;

    #[test]
    fn bands_double_and_maps_add_up() {
        let goal = Label { kind: Kind::Fact, level: 2, initial: false, goal: true };
        let (mut map, mut deeper) = (DecisionMap::default(), DecisionMap::default());
        (1..=4).for_each(|decision_level| map.record(decision_level, goal));
        deeper.record(7, Label { level: 0, goal: false, ..goal });
        deeper.record(8, Label { kind: Kind::Noop, level: 1, ..Label::default() });
        map += &deeper;
        let ends: Vec<_> = map.bands.iter().map(|band| band.last_decision_level).collect();
        assert_eq!(ends, [1, 3, 7, 15]);
        assert_eq!(map.bands[1].decisions.facts, [0, 0, 2]);
        assert_eq!(map.bands[2].decisions.facts, [1, 0, 1]);
        assert_eq!(Class::ALL.map(|class| map.total(class)), [5, 0, 4, 0, 1, 0]);
    }
}
