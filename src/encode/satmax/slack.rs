//! Counts the idle steps of a serial set of landmarks: those that meet no landmark for the first
//! time. With `n` landmarks and `k` steps at most `k - n` are idle. A solver cannot find this
//! pigeonhole argument quickly by itself.
//!
//! Every plan meets each landmark for the first time in a step of its own, so the count excludes
//! none. The counter is Sinz's.

use std::iter::once;

use super::layers::Layers;
use super::output::Output;
use super::timeline::Timeline;
use crate::analysis::{NEVER, PartId, SerialSet};
use crate::ids::{Id, IdVec, typed_id};
use crate::sat::Lit;

/// With more idle steps than this, or than landmarks, counting does not pay.
const MAX_SLACK: u32 = 30;

typed_id!(
    /// Stands for "more than this many steps so far were idle".
    Count
);

pub struct Slack {
    landmarks: Vec<Landmark>,
    /// By step.
    idle: Vec<Lit>,
    /// At level `t`, of the steps up to and including `t`.
    counts: Timeline<Count>,
}

struct Landmark {
    actions: Vec<PartId>,
    /// By step: whether it meets the landmark first, and whether it or an earlier one has.
    first: Vec<Lit>,
    met: Vec<Lit>,
    /// The steps before this one have all their actions, and a lasting clause for `first`.
    settled: u32,
    /// By action: the first step that is not yet linked to `met`.
    linked: Vec<u32>,
}

impl Slack {
    pub fn new(set: &SerialSet, layers: &Layers<'_>) -> Self {
        let blueprint = layers.blueprint;
        let landmark = |cut: &Vec<_>| {
            let roots = cut.iter().map(|&action| blueprint.parts.roots[action]);
            let actions: Vec<_> = roots.filter(|&root| blueprint.is_encoded(root)).collect();
            let linked = actions.iter().map(|&root| blueprint.part_starts[root]).collect();
            Landmark { actions, first: Vec::new(), met: Vec::new(), settled: 0, linked }
        };
        let starts: IdVec<Count, u32> = (0..=MAX_SLACK).collect();
        let landmarks = set.iter().map(landmark).collect();
        Self { landmarks, idle: Vec::new(), counts: Timeline::new(&starts) }
    }

    pub fn extend(&mut self, horizon: u32, layers: &Layers<'_>, out: &mut Output<'_>) {
        let size = self.landmarks.len() as u32;
        let Some(slack) = horizon.checked_sub(size) else { return out.provisional([]) };
        if size == 0 || slack > MAX_SLACK.min(size) {
            return;
        }
        for step in self.idle.len() as u32..horizon {
            let idle = out.auxiliary(step);
            let firsts: Vec<_> =
                self.landmarks.iter_mut().map(|it| it.add_step(step, out)).collect();
            firsts.iter().for_each(|&first| out.implies(first, !idle));
            out.lasting(once(idle).chain(firsts));
            self.idle.push(idle);
        }
        self.landmarks.iter_mut().for_each(|landmark| landmark.link(horizon, layers, out));
        self.count(horizon, slack, out);
        out.provisional([!self.counts.at(Count::new(slack as usize), horizon - 1)]);
    }

    /// A sequential counter.
    fn count(&mut self, horizon: u32, slack: u32, out: &mut Output<'_>) {
        let counts = &mut self.counts;
        counts.grow(|count| if count.index() as u32 <= slack { horizon } else { 0 });
        for step in counts.first_new_level()..horizon {
            counts.fill(step, |_| out.auxiliary(step));
        }
        for index in 0..=slack as usize {
            let count = Count::new(index);
            for step in counts.new_levels(count) {
                let now = counts.at(count, step);
                if let Some(before) = step.checked_sub(1).and_then(|it| counts.get(count, it)) {
                    out.implies(before, now);
                }
                let fewer = index.checked_sub(1).map(|it| !counts.at(Count::new(it), step - 1));
                out.lasting([!self.idle[step as usize], now].into_iter().chain(fewer));
            }
        }
    }
}

impl Landmark {
    fn add_step(&mut self, step: u32, out: &mut Output<'_>) -> Lit {
        let (first, met) = (out.auxiliary(step), out.auxiliary(step));
        let before = self.met.last().copied();
        if let Some(before) = before {
            out.implies(before, met);
            out.implies(before, !first);
        }
        out.implies(first, met);
        out.lasting([!met, first].into_iter().chain(before));
        self.first.push(first);
        self.met.push(met);
        first
    }

    fn link(&mut self, horizon: u32, layers: &Layers<'_>, out: &mut Output<'_>) {
        let mut complete = NEVER;
        for (&action, linked) in self.actions.iter().zip(&mut self.linked) {
            let end = layers.parts.levels(action).end;
            for step in std::mem::replace(linked, end)..end {
                out.implies(layers.parts.at(action, step), self.met[step as usize]);
            }
            complete = complete.min(end);
        }
        for step in self.settled..horizon {
            let actions = self.actions.iter().filter_map(|&action| layers.part(action, step));
            out.clause(step < complete, once(!self.first[step as usize]).chain(actions));
        }
        self.settled = complete.min(horizon);
        out.provisional(self.met.last().copied());
    }
}
