//! Suggests which objects can trade places, by colour refinement: an object's colour is a hash of
//! its types and of the facts and goals it occurs in, with the colours of their other objects.
//! A suggestion may be wrong.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::ids::IdVec;
use crate::pddl::{GroundAtom, ObjectId};
use crate::task::Names;

/// Each object that moves, with the one it trades places with.
pub type Exchange = FxHashMap<ObjectId, ObjectId>;

type Colours = IdVec<ObjectId, u64>;

pub struct Structure<'a> {
    /// Each fact and goal, as a tag for its predicate and role, and its objects.
    relations: Vec<(u64, &'a [ObjectId])>,
    colours: Colours,
    /// The objects visited so far.
    pub work: usize,
}

impl<'a> Structure<'a> {
    pub fn new(names: Names<'a>, facts: &[&'a GroundAtom]) -> Self {
        let goals = names.task.goal.iter().filter_map(|goal| {
            Some((names.task.atoms[goal.atom()].as_ref()?, Some(goal.is_positive())))
        });
        let atoms = facts.iter().map(|&fact| (fact, None)).chain(goals);
        let relations = atoms.map(|(atom, role)| (mix((atom.predicate, role)), &atom.objects[..]));
        let mut colours = Colours::filled(0, names.problem.objects.len());
        for (type_id, members) in names.problem.members.enumerate() {
            members.iter().for_each(|&member| colours[member] = mix((colours[member], type_id)));
        }
        let mut this =
            Self { relations: relations.collect(), colours: Colours::default(), work: 0 };
        this.colours = this.refine(colours);
        this
    }

    /// The sets of two or more objects of one colour.
    pub fn classes(&self) -> Vec<Vec<ObjectId>> {
        let mut objects: Vec<_> = self.colours.ids().collect();
        objects.sort_by_key(|&object| self.colours[object]);
        let classes = objects.chunk_by(|&a, &b| self.colours[a] == self.colours[b]);
        let mut classes: Vec<_> = classes.filter(|it| it.len() > 1).map(<[_]>::to_vec).collect();
        classes.sort_unstable();
        classes
    }

    /// Exchanges `a` and `b`, and as few other objects as that seems to force.
    pub fn exchange(&mut self, a: ObjectId, b: ObjectId) -> Option<Exchange> {
        // An object of some colour before the exchange maps to one of that colour after it.
        let (mut before, mut after) = (self.colours.clone(), self.colours.clone());
        let mut exchange = Exchange::default();
        let mut forced = vec![(a, b)];
        while !forced.is_empty() {
            for (from, to) in forced.drain(..).flat_map(|(a, b)| [(a, b), (b, a)]) {
                exchange.insert(from, to);
                (before[from], after[to]) = (mix(from), mix(from));
            }
            (before, after) = (self.refine(before), self.refine(after));
            let moved = before.ids().filter(|&it| before[it] != after[it]);
            let mut waiting = FxHashMap::<_, Vec<_>>::default();
            for object in moved.filter(|object| !exchange.contains_key(object)) {
                waiting.entry((before[object], after[object])).or_default().push(object);
            }
            for (&(old, new), objects) in &waiting {
                let partners = waiting.get(&(new, old)).filter(|it| it.len() == objects.len())?;
                forced.extend((old < new).then_some((objects[0], partners[0])));
            }
            // Where there is a choice, one is made at a time, as it may settle the others.
            forced.sort_unstable();
            let has_choice = |&(it, _): &(ObjectId, _)| waiting[&(before[it], after[it])].len() > 1;
            if forced.iter().all(has_choice) {
                forced.truncate(1);
            } else {
                forced.retain(|pair| !has_choice(pair));
            }
        }
        Some(exchange)
    }

    /// Splits colours until a round splits none.
    fn refine(&mut self, mut colours: Colours) -> Colours {
        let mut count = 0;
        loop {
            let mut next: Colours = colours.iter().map(mix).collect();
            for &(tag, objects) in &self.relations {
                let whole = objects.iter().fold(tag, |hash, &it| mix((hash, colours[it])));
                for (place, &object) in objects.iter().enumerate() {
                    next[object] = next[object].wrapping_add(mix((whole, place)));
                }
                self.work += objects.len();
            }
            self.work += 2 * colours.len();
            colours = next;
            let distinct = colours.iter().collect::<FxHashSet<_>>().len();
            if distinct <= std::mem::replace(&mut count, distinct) {
                return colours;
            }
        }
    }
}

/// Colours are summed, so the hash must not be linear.
fn mix(value: impl Hash) -> u64 {
    fastrand::Rng::with_seed(FxBuildHasher.hash_one(value)).u64(..)
}
