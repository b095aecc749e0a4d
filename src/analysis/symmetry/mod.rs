//! Symmetries between objects. The lifted problem only suggests them; each is then checked on the
//! ground task: exchanging its atoms maps the goal to itself and every action to an action.
//!
//! So a symmetry may be missed, but none is false. Interchangeable objects are Fox and Long's idea.

mod colouring;

use rustc_hash::{FxHashMap, FxHashSet};

use self::colouring::{Exchange, Structure};
use crate::control::{Control, Stop};
use crate::ids::{Id, IdVec, Lists};
use crate::pddl::{GroundAtom, ObjectId};
use crate::task::{ActionId, AtomId, Literal, Names, Query, Task};

/// In objects and literals visited. Stopping early only leaves symmetries unfound.
const MAX_WORK: usize = 4_000_000;
/// Each object is tried against this many of the like objects before it.
const PARTNERS: usize = 3;

/// Pairs of atoms that can be exchanged all at once, in ascending order and the smaller first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Swap {
    pub pairs: Vec<(AtomId, AtomId)>,
    /// Whether the initial state maps to itself too.
    pub keeps_start: bool,
}

/// Finds none unless the task is STRIPS.
pub fn find_swaps(names: Names, query: Query, control: &Control) -> Result<Vec<Swap>, Stop> {
    let mut swaps = Vec::new();
    if !names.task.is_strips() {
        return Ok(swaps);
    }
    let mut checker = Checker::new(query);
    let is_static = |atom: &&GroundAtom| !checker.atom_ids.contains_key(atom);
    let fixed: Vec<_> = names.problem.init.iter().filter(is_static).collect();
    let mut exchanged = FxHashSet::default();
    for facts in [names.problem.init.iter().collect(), fixed] {
        let mut structure = Structure::new(names, &facts);
        for class in structure.classes() {
            for (place, &object) in class.iter().enumerate() {
                for &partner in class[..place].iter().rev().take(PARTNERS) {
                    control.check()?;
                    if structure.work + checker.work > MAX_WORK {
                        break;
                    }
                    if !exchanged.contains(&(partner, object))
                        && let Some(exchange) = structure.exchange(partner, object)
                        && let Some(swap) = checker.check(&exchange)
                    {
                        exchanged.extend(exchange);
                        swaps.push(swap);
                    }
                }
            }
        }
    }
    Ok(swaps)
}

struct Checker<'a> {
    query: Query<'a>,
    atom_ids: FxHashMap<&'a GroundAtom, AtomId>,
    mentions: FxHashMap<ObjectId, Vec<AtomId>>,
    /// Built on first use, as many tasks suggest no symmetry.
    actions: Option<ActionIndex<'a>>,
    work: usize,
}

struct ActionIndex<'a> {
    /// The preconditions and effects of all actions.
    shapes: FxHashSet<[&'a [Literal]; 2]>,
    touching: Lists<AtomId, ActionId>,
}

impl<'a> Checker<'a> {
    fn new(query: Query<'a>) -> Self {
        let named =
            query.task.atoms.enumerate().filter_map(|(id, atom)| Some((atom.as_ref()?, id)));
        let named: Vec<_> = named.collect();
        let mut mentions = FxHashMap::<_, Vec<_>>::default();
        for &(atom, id) in &named {
            atom.objects.iter().for_each(|&object| mentions.entry(object).or_default().push(id));
        }
        Self { query, atom_ids: named.into_iter().collect(), mentions, actions: None, work: 0 }
    }

    fn check(&mut self, exchange: &Exchange) -> Option<Swap> {
        let Query { task, start, goal, .. } = self.query;
        let mut images: IdVec<AtomId, AtomId> = task.atoms.ids().collect();
        self.work += task.atom_count() / 4;
        for &id in exchange.keys().filter_map(|object| self.mentions.get(object)).flatten() {
            let mut atom = task.atoms[id].clone()?;
            atom.objects.iter_mut().for_each(|it| *it = *exchange.get(it).unwrap_or(it));
            images[id] = *self.atom_ids.get(&atom)?;
            self.work += 4;
        }
        let map = |literals: &[Literal]| {
            let image = |it: &Literal| Literal::of(images[it.atom()], it.is_positive());
            let mut mapped: Vec<_> = literals.iter().map(image).collect();
            mapped.sort_unstable();
            mapped
        };
        let moved = images.enumerate().map(|(atom, &image)| (atom, image));
        let pairs: Vec<_> = moved.filter(|(atom, image)| atom < image).collect();
        if pairs.is_empty() || map(goal) != goal {
            return None;
        }
        let index = self.actions.get_or_insert_with(|| ActionIndex::new(task));
        let mut seen = fixedbitset::FixedBitSet::with_capacity(task.action_count());
        let touched = pairs.iter().flat_map(|&(a, b)| [a, b]).flat_map(|it| &index.touching[it]);
        for &action in touched.filter(|action| !seen.put(action.index())) {
            let image = [map(&task.preconditions[action]), map(&task.effects[action])];
            self.work += image[0].len() + image[1].len();
            if !index.shapes.contains(&[&image[0][..], &image[1][..]]) {
                return None;
            }
        }
        let holds = |atom| start.holds(Literal::of(atom, true));
        Some(Swap { keeps_start: pairs.iter().all(|&(a, b)| holds(a) == holds(b)), pairs })
    }
}

impl<'a> ActionIndex<'a> {
    fn new(task: &'a Task) -> Self {
        let shape = |action: ActionId| [&task.preconditions[action], &task.effects[action]];
        let touches = task.actions().flat_map(|action| {
            shape(action).into_iter().flatten().map(move |literal| (literal.atom(), action))
        });
        let touching = Lists::grouped(task.atom_count(), touches);
        Self { shapes: task.actions().map(shape).collect(), touching }
    }
}
