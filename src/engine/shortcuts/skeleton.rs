//! Sets a few variables free, and finds their cheapest course while all other atoms change just as they do
//! in the plan. So a parcel can move to another truck or another part of the tour, however far apart
//! those are in the plan. It generalises the moves that vehicle routing calls removal and reinsertion.
//!
//! The search is A* over pairs of a layer and a word. Its estimate adds up one distance for each
//! variable, and each move's cost counts for only one of them, so it is never too high.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::freedom::{Freedom, Variable, Word};
use super::layers::{LayerId, Layers, Operator, OperatorId, Pattern};
use super::{Gap, Tools};
use crate::control::Stop;
use crate::ids::{Id, IdVec, id_range};
use crate::portfolio::WorkBudget;
use crate::task::ActionId;

const UNREACHED: u64 = u64::MAX >> 8;
const MAX_VARIABLES: f64 = 64.0;
/// The number of variables changes by these factors after a search that ends, and one that gives up.
const GROWTH: f64 = 1.02;
const SHRINKING: f64 = 0.92;
const SEARCH_WORK: u64 = 500_000;
const WORK_PER_STATE: u64 = 6;

type Key = (LayerId, Word);

#[derive(Clone, Copy)]
struct Node {
    cost: u64,
    parent: Option<(Key, OperatorId)>,
}

/// A path that costs no more than the gap. `freedom` bounds the number of variables, and is adjusted
/// so that most searches end within their work.
pub fn refit(
    tools: &mut Tools<'_>,
    gap: &Gap<'_>,
    freedom: &mut f64,
    budget: &mut WorkBudget,
) -> Result<Option<Vec<ActionId>>, Stop> {
    let count = tools.rng.usize(2..=*freedom as usize);
    let free = Freedom::choose(tools, gap, count);
    let mut layers = Layers::new(tools, gap, &free);
    budget.spend(std::mem::take(&mut layers.work) + (2 * count * gap.actions.len()) as u64)?;
    let Some(goal) = Pattern::of(&gap.goal, &free) else { return Ok(None) };
    let distances = (0..free.variables.len())
        .map(|place| distances(&layers, &free.variables[..=place], &goal, budget))
        .collect::<Result<Vec<_>, _>>()?;
    let estimate = |(layer, word): Key| -> u64 {
        free.variables.iter().zip(&distances).map(|(it, all)| all[layer][it.value(word)]).sum()
    };
    let settled = layers.preludes.enumerate().flat_map(|(_, actions)| actions);
    let bound = gap.cost - tools.context.query.total(settled);
    let codes = gap.start.true_atoms().filter_map(|atom| free.codes[atom]);
    let start = (LayerId::new(0), codes.fold(0, |word, code| word | code.1));

    let mut nodes = FxHashMap::from_iter([(start, Node { cost: 0, parent: None })]);
    let mut open = BinaryHeap::from([(Reverse(estimate(start)), start.0, 0, start.1)]);
    let end = budget.spent() + SEARCH_WORK;
    while let Some((Reverse(total), layer, _, word)) = open.pop() {
        let (key, cost) = ((layer, word), nodes[&(layer, word)].cost);
        if cost + estimate(key) < total {
            continue;
        } else if layer.index() + 1 == layers.moves.len() && goal.holds(word) {
            *freedom = MAX_VARIABLES.min(*freedom * GROWTH);
            return Ok(Some(actions(&layers, &nodes, key)));
        } else if budget.spent() > end {
            *freedom = 3f64.max(*freedom * SHRINKING);
            break;
        }
        let (moves, exits) = (&layers.moves[layer], &layers.exits[layer]);
        let mut work = 20 + (moves.len() + exits.len()) as u64 / 8;
        for (operators, layer) in [(moves, layer), (exits, LayerId::new(layer.index() + 1))] {
            for &id in operators.iter().filter(|&&id| layers.operators[id].needs.holds(word)) {
                let Operator { gives, cost: price, .. } = &layers.operators[id];
                let (next, cost) = ((layer, gives.apply(word)), cost + price);
                let (total, node) = (cost + estimate(next), Node { cost, parent: Some((key, id)) });
                work += 1 + distances.len() as u64 / 4;
                if total > bound {
                    continue;
                }
                work += WORK_PER_STATE;
                match nodes.entry(next) {
                    Entry::Occupied(known) if known.get().cost <= cost => continue,
                    entry => drop(entry.insert_entry(node)),
                }
                open.push((Reverse(total), layer, tools.rng.u16(..), next.1));
            }
        }
        budget.spend(work)?;
    }
    Ok(None)
}

fn actions(layers: &Layers, nodes: &FxHashMap<Key, Node>, end: Key) -> Vec<ActionId> {
    let up = |key: Key| nodes[&key].parent.map(|(parent, id)| (parent, (id, parent.0, key.0)));
    let mut actions = layers.preludes[LayerId::new(0)].to_vec();
    for (operator, from, to) in super::path_to(end, up) {
        actions.push(layers.operators[operator].action);
        actions.extend(layers.preludes[to].iter().filter(|_| from != to));
    }
    actions
}

/// For the last of `variables`, the distance to the goal from each value in each layer. A move counts
/// for the first variable that it changes, and an exit for the first of all.
fn distances(
    layers: &Layers,
    variables: &[Variable],
    goal: &Pattern,
    budget: &mut WorkBudget,
) -> Result<IdVec<LayerId, Vec<u64>>, Stop> {
    let (variable, mask) = (variables[variables.len() - 1], variables[variables.len() - 1].mask);
    let earlier: Word = (1 << variable.shift) - 1;
    let changed =
        |it: &Operator| it.gives.excluded.iter().fold(it.gives.mask, |all, it| all | it.0);
    // Lowers the distances before `operator` to those `after` it, and returns whether one fell.
    let relax = |row: &mut [u64], after: Option<&[u64]>, operator: &Operator, cost: u64| {
        let sources = match operator.needs.mask & mask {
            0 => 0..variable.values,
            _ => variable.value(operator.needs.values)..variable.value(operator.needs.values) + 1,
        };
        sources.fold(false, |fell, source| {
            let end = variable.value(operator.gives.apply((source as Word) << variable.shift));
            let distance = cost + after.map_or(row[end], |after| after[end]);
            let known = row[source];
            row[source] = known.min(distance);
            fell || distance < known
        })
    };
    let mut rows = IdVec::filled(vec![UNREACHED; variable.values], layers.moves.len());
    for layer in id_range::<LayerId>(layers.moves.len()).rev() {
        let mut row = std::mem::take(&mut rows[layer]);
        if layer.index() + 1 == rows.len() {
            let fits = |value| goal.mask & mask == 0 || variable.value(goal.values) == value;
            (0..variable.values).filter(|&it| fits(it)).for_each(|it| row[it] = 0);
        }
        for exit in layers.exits[layer].iter().map(|&id| &layers.operators[id]) {
            let after = &rows[LayerId::new(layer.index() + 1)];
            relax(&mut row, Some(after), exit, if earlier == 0 { exit.cost } else { 0 });
        }
        let moves = layers.moves[layer].iter().map(|&id| &layers.operators[id]);
        let mut moves: Vec<_> = moves.filter(|it| changed(it) & mask != 0).collect();
        budget.spend((layers.moves[layer].len() / 4 + variable.values / 4) as u64)?;
        // Bellman and Ford's algorithm, which needs fewer sweeps if they go to and fro.
        let cost = |it: &Operator| if changed(it) & earlier == 0 { it.cost } else { 0 };
        while moves.iter().fold(false, |fell, it| relax(&mut row, None, it, cost(it)) | fell) {
            budget.spend(moves.len() as u64 / 2)?;
            moves.reverse();
        }
        rows[layer] = row;
    }
    Ok(rows)
}
