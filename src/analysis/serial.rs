//! Landmarks that each need a step of their own, because no action of one can share a step with an
//! action of another. The size of such a set is a lower bound on the number of steps.
//!
//! Two landmarks count as rivals only if every pair of their actions interferes or is mutex. So a
//! set may be smaller than it could be, and the bound too low, but never too high.

use fixedbitset::FixedBitSet;

use super::lm_cut::{Aim, Cut, LmCut};
use super::{Analyses, Parts, PlanningGraph, Width};
use crate::control::{Control, Stop};
use crate::task::{ActionId, Literal};

/// Past this many pairs of actions, landmarks are taken to be able to share a step.
const MAX_COMPARISONS: usize = 1_000_000;
/// Only so many landmarks can each be compared with all others.
const MAX_LANDMARKS: usize = (2 * MAX_COMPARISONS).isqrt();
const MIN_SIZE: usize = 3;
const MAX_SETS: usize = 8;

/// Disjoint landmarks, no two of which one step can meet.
pub type SerialSet = Vec<Cut>;

pub fn serial_sets(
    analyses: &Analyses<'_>,
    width: Width,
    control: &Control,
) -> Result<Vec<SerialSet>, Stop> {
    let (parts, graph) = (analyses.parts(control)?, analyses.planning_graph(width, control)?);
    let lm_cut = LmCut::new(analyses, width, control)?;
    let mut best = Vec::new();
    for aim in [Aim::Farthest, Aim::Nearest] {
        let cuts = lm_cut.cuts(aim, control)?;
        let sets = match width {
            Width::Sequential => vec![cuts],
            Width::Parallel => {
                cliques(&cuts[..cuts.len().min(MAX_LANDMARKS)], parts, graph, control)?
            }
        };
        if merit(&sets) > merit(&best) {
            best = sets;
        }
    }
    Ok(best)
}

/// Favours one large set over several small ones.
fn merit(sets: &[SerialSet]) -> usize {
    sets.iter().map(|set| set.len().pow(2)).sum()
}

fn cliques(
    cuts: &[Cut],
    parts: &Parts,
    graph: &PlanningGraph,
    control: &Control,
) -> Result<Vec<SerialSet>, Stop> {
    let mut rivals = vec![FixedBitSet::with_capacity(cuts.len()); cuts.len()];
    let mut comparisons = 0;
    for (i, ours) in cuts.iter().enumerate() {
        control.check()?;
        for (j, theirs) in cuts[..i].iter().enumerate() {
            let mut pairs = ours.iter().flat_map(|&a| theirs.iter().map(move |&b| (a, b)));
            let exclusive = pairs.all(|(a, b)| {
                comparisons += 1;
                comparisons <= MAX_COMPARISONS && are_exclusive(parts, graph, a, b)
            });
            rivals[i].set(j, exclusive);
            rivals[j].set(i, exclusive);
        }
    }
    let mut unused: FixedBitSet = (0..cuts.len()).collect();
    let mut sets = Vec::new();
    while sets.len() < MAX_SETS
        && let clique = greedy_clique(&rivals, unused.clone())
        && clique.len() >= MIN_SIZE
    {
        clique.iter().for_each(|&member| unused.remove(member));
        sets.push(clique.into_iter().map(|member| cuts[member].clone()).collect());
    }
    Ok(sets)
}

fn greedy_clique(neighbours: &[FixedBitSet], mut candidates: FixedBitSet) -> Vec<usize> {
    let mut clique = Vec::new();
    while let Some(best) =
        candidates.ones().max_by_key(|&node| neighbours[node].intersection_count(&candidates))
    {
        clique.push(best);
        candidates.intersect_with(&neighbours[best]);
    }
    clique
}

/// An effect must also be able to hold beside the other action's needs, as either may run first.
fn are_exclusive(parts: &Parts, graph: &PlanningGraph, a: ActionId, b: ActionId) -> bool {
    let involved = |action: ActionId| {
        let root = parts.roots[action];
        parts.needs[root].iter().chain(&parts.effects[root]).copied()
    };
    let clashes = |ours: Literal| involved(b).any(|theirs| graph.always_mutex(ours, theirs));
    let harms = |a, b| {
        let protected = &parts.protects[parts.roots[b]];
        parts.effects[parts.roots[a]].iter().any(|&effect| protected.contains(&!effect))
    };
    involved(a).any(clashes) || harms(a, b) || harms(b, a)
}
