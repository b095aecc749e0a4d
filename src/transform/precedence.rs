//! Which actions of a plan must keep their order: two that touch an atom which one of them may
//! change. Every order that respects this reaches the same state at the same cost.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::analysis::{Sharing, support};
use crate::ids::{IdVec, Lists, typed_id};
use crate::task::{ActionId, AtomId, Literal, Steps, Task};

typed_id!(
    /// A position in a plan.
    Place
);

/// What conditions rest on, with the derived literals looked up once.
pub struct Reads<'a> {
    task: &'a Task,
    supports: FxHashMap<Literal, Vec<Literal>>,
}

impl<'a> Reads<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, supports: FxHashMap::default() }
    }

    /// Visits basic literals such that, while those that hold stay true, so does `literal`.
    pub fn of_literal(&mut self, literal: Literal, visit: &mut impl FnMut(Literal)) {
        if self.task.is_derived(literal.atom()) {
            self.supports
                .entry(literal)
                .or_insert_with(|| support(self.task, literal))
                .iter()
                .copied()
                .for_each(visit);
        } else {
            visit(literal);
        }
    }

    /// The same for the action's precondition, and for which effects fire and costs are paid.
    pub fn of_action(&mut self, action: ActionId, visit: &mut impl FnMut(Literal)) {
        let task = self.task;
        let switches = task.effect_conditions(action).flat_map(|literal| [literal, !literal]);
        task.preconditions[action]
            .iter()
            .copied()
            .chain(switches)
            .chain(task.cost_conditions(action))
            .for_each(|literal| self.of_literal(literal, visit));
    }
}

pub struct Precedence {
    pub plan: IdVec<Place, ActionId>,
    /// The earlier actions that change what an action reads or changes.
    writers: Lists<Place, Place>,
    /// The earlier actions that read what it changes.
    readers: Lists<Place, Place>,
}

impl Precedence {
    pub fn new(reads: &mut Reads, plan: IdVec<Place, ActionId>) -> Self {
        let (mut writers, mut readers) = <(Lists<Place, Place>, Lists<Place, Place>)>::default();
        // For each atom: who changed it last, and who has read it since.
        let mut history: FxHashMap<AtomId, (Option<Place>, Vec<Place>)> = FxHashMap::default();
        let (mut wrote, mut read) = (Vec::new(), Vec::new());
        for (place, &action) in plan.enumerate() {
            reads.of_action(action, &mut |literal| {
                let (writer, since) = history.entry(literal.atom()).or_default();
                wrote.extend(*writer);
                since.push(place);
            });
            for atom in reads.task.possible_effects(action).map(Literal::atom) {
                let (writer, since) = history.entry(atom).or_default();
                wrote.extend(writer.replace(place));
                read.append(since);
            }
            for (found, lists) in [(&mut wrote, &mut writers), (&mut read, &mut readers)] {
                found.sort_unstable();
                found.dedup();
                lists.push(found.drain(..).filter(|&earlier| earlier != place));
            }
        }
        Self { plan, writers, readers }
    }

    pub fn predecessors(&self, place: Place) -> impl Iterator<Item = Place> + Clone {
        self.writers[place].iter().chain(&self.readers[place]).copied()
    }

    pub fn successors(&self) -> Lists<Place, Place> {
        let edges = |place| self.predecessors(place).map(move |earlier| (earlier, place));
        Lists::grouped(self.plan.len(), self.plan.ids().flat_map(edges))
    }

    /// The plan in some valid order. Half of the time each action is followed by those that it has
    /// set free, which keeps an agent's actions together.
    pub fn shuffled(&self, rng: &mut Rng) -> Vec<ActionId> {
        let (successors, is_depth_first) = (self.successors(), rng.bool());
        let mut missing: IdVec<Place, _> =
            self.plan.ids().map(|place| self.predecessors(place).count()).collect();
        let mut ready: Vec<_> = self.plan.ids().filter(|&place| missing[place] == 0).collect();
        let (mut plan, mut fresh) = (Vec::new(), 0);
        while !ready.is_empty() {
            let least = if is_depth_first && fresh < ready.len() { fresh } else { 0 };
            let place = ready.swap_remove(rng.usize(least..ready.len()));
            plan.push(self.plan[place]);
            fresh = ready.len();
            for &later in &successors[place] {
                missing[later] -= 1;
                ready.extend((missing[later] == 0).then_some(later));
            }
        }
        plan
    }

    pub fn size(&self) -> usize {
        self.plan.len() + self.writers.item_count() + self.readers.item_count()
    }

    /// The plan with each action in the earliest step it can have.
    pub fn steps(&self, sharing: Sharing) -> Steps {
        let mut times: IdVec<Place, usize> = IdVec::default();
        let mut steps = Steps::new();
        for (place, &action) in self.plan.enumerate() {
            let after_writers = self.writers[place].iter().map(|&earlier| times[earlier] + 1);
            let gap = usize::from(sharing == Sharing::AnyOrder);
            let after_readers = self.readers[place].iter().map(|&earlier| times[earlier] + gap);
            let time = after_writers.chain(after_readers).max().unwrap_or(0);
            times.push(time);
            steps.resize(steps.len().max(time + 1), Vec::new());
            steps[time].push(action);
        }
        steps
    }
}
