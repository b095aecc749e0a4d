//! Actions taken apart into pieces that each have plain conditions and effects. A STRIPS action
//! is one part. A disjunction is a choice among witnesses; a conditional effect is a choice between
//! firing and a witness that its condition is false.
//!
//! Invariant: if parts are active so that each active part has its needs met and an active
//! alternative for each of its choices, and no part falsifies what another action's part protects,
//! then the actions can run in any order and exactly the effects of the active parts happen.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::{Control, Stop};
use crate::ids::{Id, IdVec, Lists, typed_id};
use crate::task::{ActionId, Literal, Task};

typed_id!(
    /// A part comes after the alternatives of its choices.
    PartId
);
typed_id!(ChoiceId);

#[derive(Default)]
pub struct Parts {
    pub owners: IdVec<PartId, ActionId>,
    /// The part that stands for the action itself. It is the action's last.
    pub roots: IdVec<ActionId, PartId>,
    pub of_action: Lists<ActionId, PartId>,
    /// Basic literals, and literals of the domain's derived predicates.
    pub needs: Lists<PartId, Literal>,
    /// The basic literals that the needs are or rest on.
    pub protects: Lists<PartId, Literal>,
    pub effects: Lists<PartId, Literal>,
    pub choices: Lists<PartId, ChoiceId>,
    pub alternatives: Lists<ChoiceId, PartId>,
    /// The parts that have a literal as an effect.
    pub achievers: Lists<Literal, PartId>,
}

impl Parts {
    pub fn new(task: &Task, control: &Control) -> Result<Self, Stop> {
        let mut builder = Builder::new(task);
        for action in task.actions() {
            control.check()?;
            builder.add_action(action);
        }
        let mut parts = builder.parts;
        parts.achievers = parts.effects.inverted(2 * task.atom_count());
        Ok(parts)
    }

    pub fn len(&self) -> usize {
        self.owners.len()
    }

    /// The root of the action that `part` belongs to.
    pub fn root_of(&self, part: PartId) -> PartId {
        self.roots[self.owners[part]]
    }
}

/// The basic literals that `literal` rests on: while none of them turns false, neither does it.
pub fn support(task: &Task, literal: Literal) -> Vec<Literal> {
    let mut seen = FxHashSet::from_iter([literal]);
    let (mut open, mut basic) = (vec![literal], Vec::new());
    while let Some(literal) = open.pop() {
        if task.is_derived(literal.atom()) {
            open.extend(task.ingredients(literal).filter(|&read| seen.insert(read)));
        } else {
            basic.push(literal);
        }
    }
    basic
}

struct Builder<'a> {
    task: &'a Task,
    parts: Parts,
    recursive: Vec<bool>,
    supports: FxHashMap<Literal, Vec<Literal>>,
    /// Of the current action.
    witnesses: FxHashMap<Literal, PartId>,
    unfolded: FxHashMap<Literal, Vec<ChoiceId>>,
}

impl<'a> Builder<'a> {
    fn new(task: &'a Task) -> Self {
        let mut recursive = vec![false; task.atom_count()];
        for component in &task.components {
            recursive[component.atoms.clone()].fill(component.recursive);
        }
        let (supports, witnesses, unfolded) = Default::default();
        Self { task, parts: Parts::default(), recursive, supports, witnesses, unfolded }
    }

    fn add_action(&mut self, action: ActionId) {
        let task = self.task;
        let first = self.parts.len();
        self.witnesses.clear();
        self.unfolded.clear();
        let outcomes = task.conditional_effects[action].iter().map(|&effect| {
            let condition = &task.conditions[effect];
            let mut outcomes: Vec<_> = condition.iter().map(|&read| self.witness(!read)).collect();
            outcomes.push(self.part(condition, &task.consequences[effect], Vec::new()));
            self.parts.alternatives.push(outcomes)
        });
        let outcomes = outcomes.collect();
        let root = self.part(&task.preconditions[action], &task.effects[action], outcomes);
        self.parts.roots.push(root);
        self.parts.of_action.push((first..=root.index()).map(PartId::new));
    }

    fn part(
        &mut self,
        condition: &[Literal],
        effects: &[Literal],
        mut choices: Vec<ChoiceId>,
    ) -> PartId {
        let (mut needs, mut protects) = (Vec::new(), Vec::new());
        for &literal in condition {
            let (task, atom) = (self.task, literal.atom());
            if !task.is_derived(atom) {
                needs.push(literal);
                protects.push(literal);
            } else if task.atoms[atom].is_none() && !self.recursive[atom.index()] {
                choices.extend(self.unfold(literal));
            } else {
                needs.push(literal);
                let support =
                    self.supports.entry(literal).or_insert_with(|| support(task, literal));
                protects.extend_from_slice(support);
            }
        }
        protects.sort_unstable();
        protects.dedup();
        self.parts.needs.push(needs);
        self.parts.protects.push(protects);
        self.parts.effects.push(effects.iter().copied());
        self.parts.choices.push(choices);
        self.parts.owners.push(ActionId::new(self.parts.roots.len()))
    }

    fn witness(&mut self, literal: Literal) -> PartId {
        if let Some(&known) = self.witnesses.get(&literal) {
            return known;
        }
        let part = self.part(&[literal], &[], Vec::new());
        self.witnesses.insert(literal, part);
        part
    }

    /// The choices that together make the literal of a subformula true.
    fn unfold(&mut self, literal: Literal) -> Vec<ChoiceId> {
        if let Some(known) = self.unfolded.get(&literal) {
            return known.clone();
        }
        let task = self.task;
        let bodies = task.axioms[literal.atom()].iter().map(|&axiom| &task.bodies[axiom]);
        let choices = if literal.is_positive() {
            let disjuncts = bodies.map(|body| match body {
                &[only] => self.witness(only),
                _ => self.part(body, &[], Vec::new()),
            });
            let disjuncts: Vec<_> = disjuncts.collect();
            vec![self.parts.alternatives.push(disjuncts)]
        } else {
            let refutations = bodies.map(|body| {
                let failures: Vec<_> = body.iter().map(|&read| self.witness(!read)).collect();
                self.parts.alternatives.push(failures)
            });
            refutations.collect()
        };
        self.unfolded.insert(literal, choices.clone());
        choices
    }
}
