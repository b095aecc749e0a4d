//! Cuts a plan in three, so that the middle part can be replaced: actions that belong together are
//! first moved next to each other, as far as their precedence allows.

use fastrand::Rng;

use super::{Place, Precedence, Reads};
use crate::ids::{Id, IdVec};
use crate::task::{ActionId, Literal, Query, State};

pub struct Window {
    pub before: Vec<ActionId>,
    pub inside: Vec<ActionId>,
    pub after: Vec<ActionId>,
}

impl Window {
    /// About `size` actions around one or two random ones.
    pub fn random(order: &Precedence, size: usize, rng: &mut Rng) -> Self {
        let places = order.plan.ids();
        let successors = order.successors();
        let mut chosen = IdVec::filled(size >= order.plan.len(), order.plan.len());
        let first = rng.usize(..order.plan.len());
        let mut frontier = vec![Place::new(first)];
        if rng.u8(..3) == 0 {
            frontier.push(Place::new(rng.usize(first..order.plan.len())));
        }
        let mut count = 0;
        while count < size && !frontier.is_empty() {
            let place = frontier.swap_remove(rng.usize(..frontier.len()));
            if !std::mem::replace(&mut chosen[place], true) {
                count += 1;
                // Only the nearest neighbours: a far one would pull in all that lies between.
                frontier.extend(order.predecessors(place).max());
                frontier.extend(successors[place].iter().take(2));
            }
        }

        // What both follows and precedes a chosen action has to be inside too.
        let (mut follows, mut precedes) = (chosen.clone(), chosen);
        for place in places.clone() {
            follows[place] |= order.predecessors(place).any(|earlier| follows[earlier]);
        }
        for place in places.rev() {
            precedes[place] |= successors[place].iter().any(|&later| precedes[later]);
        }
        let mut window = Self { before: Vec::new(), inside: Vec::new(), after: Vec::new() };
        let postpones = rng.bool();
        for (place, &action) in order.plan.enumerate() {
            match (follows[place], precedes[place]) {
                (true, true) if window.inside.len() < size + size / 2 => window.inside.push(action),
                (true, _) => window.after.push(action),
                (false, false) if postpones => window.after.push(action),
                (false, _) => window.before.push(action),
            }
        }
        window
    }

    /// The actions of `plan` in `range`.
    pub fn of(plan: &[ActionId], range: std::ops::Range<usize>) -> Self {
        let (before, after) = (plan[..range.start].to_vec(), plan[range.end..].to_vec());
        Self { before, inside: plan[range].to_vec(), after }
    }

    /// What the actions after the window and the goal need of `end`, the state where it ends.
    pub fn obligations(&self, query: Query, end: &State, reads: &mut Reads) -> Vec<Literal> {
        let task = query.task;
        let mut state = end.clone();
        // Atoms that are needed already, or that have been set anew since the window.
        let mut is_decided = IdVec::filled(false, task.basic_atom_count);
        let mut needed = Vec::new();
        for action in self.after.iter().copied().map(Some).chain([None]) {
            let mut need = |literal: Literal| {
                if state.holds(literal) && !std::mem::replace(&mut is_decided[literal.atom()], true)
                {
                    needed.push(literal);
                }
            };
            match action {
                Some(action) => {
                    reads.of_action(action, &mut need);
                    state.fired(task, action).for_each(|effect| is_decided[effect.atom()] = true);
                    state.apply(task, action);
                }
                None => query.goal.iter().for_each(|&goal| reads.of_literal(goal, &mut need)),
            }
        }
        needed
    }
}
