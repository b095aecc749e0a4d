//! Derived predicates as least fixpoints. A group of them is computed only when a condition reads
//! it and something it depends on has changed, and then from nothing, so no cycle supports itself.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::formula::Formula;
use super::query::Query;
use super::recursion::{Recursion, branches};
use super::state::{Relation, State, Tuple};
use crate::ids::{IdVec, id_range, typed_id};
use crate::pddl::{Condition, Domain, ObjectId, PredicateId, Problem, Rule, Term, VariableId};

typed_id!(
    /// Predicates that are defined through each other. A group reads only groups with lower ids.
    GroupId
);
typed_id!(BodyId);

/// Values for some variables of a body, under which it may yield something new.
type Seed = (BodyId, SmallVec<[(VariableId, ObjectId); 4]>);

/// A rule's body, or a branch of it.
struct Body<'a> {
    rule: &'a Rule,
    head_variables: Vec<VariableId>,
    formula: Formula<'a>,
}

#[derive(Clone, Default)]
struct Group {
    predicates: Vec<PredicateId>,
    whole_bodies: Vec<BodyId>,
    reads: FxHashSet<PredicateId>,
    computed_at: Option<usize>,
}

pub struct Deriver<'a> {
    problem: &'a Problem,
    bodies: IdVec<BodyId, Body<'a>>,
    groups: IdVec<GroupId, Group>,
    group_of: IdVec<PredicateId, Option<GroupId>>,
    /// Where each predicate is read within its own group.
    recursions: IdVec<PredicateId, Vec<(BodyId, Recursion<'a>)>>,
}

impl<'a> Deriver<'a> {
    pub fn new(domain: &'a Domain, problem: &'a Problem) -> Self {
        let mut deriver = Self {
            problem,
            bodies: IdVec::default(),
            groups: IdVec::default(),
            group_of: IdVec::filled(None, domain.predicates.len()),
            recursions: IdVec::filled(Vec::new(), domain.predicates.len()),
        };
        for predicates in &domain.derived_groups {
            let id =
                deriver.groups.push(Group { predicates: predicates.clone(), ..Group::default() });
            predicates.iter().for_each(|&predicate| deriver.group_of[predicate] = Some(id));
        }
        domain.rules.iter().for_each(|rule| deriver.add_rule(rule));
        deriver
    }

    fn add_rule(&mut self, rule: &'a Rule) {
        let id = self.group_of[rule.head.predicate].expect("a rule's head is derived");
        let body = |formula| Body { rule, head_variables: id_range(rule.arity).collect(), formula };
        let whole = Formula::new(&rule.body, true);
        for branch in branches(&whole, &|predicate| self.group_of[predicate] == Some(id)) {
            let body = self.bodies.push(body(branch.formula));
            for recursion in branch.recursions {
                self.recursions[recursion.atom.predicate].push((body, recursion));
            }
        }
        let group = &mut self.groups[id];
        group.whole_bodies.push(self.bodies.push(body(whole)));
        rule.body.for_each_atom(true, &mut |atom, _| group.reads.extend([atom.predicate]));
    }

    /// The groups that `conditions` read, directly or not, in the order to compute them.
    pub fn needed_by(&self, conditions: &[&Condition]) -> Vec<GroupId> {
        let mut pending = Vec::new();
        for condition in conditions {
            condition
                .for_each_atom(true, &mut |atom, _| pending.extend(self.group_of[atom.predicate]));
        }
        let mut needed = BTreeSet::new();
        while let Some(group) = pending.pop() {
            if needed.insert(group) {
                pending.extend(
                    self.groups[group].reads.iter().filter_map(|&read| self.group_of[read]),
                );
            }
        }
        needed.into_iter().collect()
    }

    /// Brings `groups` up to date in the state after `now` actions.
    pub fn refresh(&mut self, groups: &[GroupId], state: &mut State, now: usize) {
        for &id in groups {
            let group = &self.groups[id];
            let changed_since =
                |then| group.reads.iter().any(|&read| state[read].changed_at > then);
            if group.computed_at.is_none_or(changed_since) {
                self.compute(group, state, now);
                self.groups[id].computed_at = Some(now);
            }
        }
    }

    /// After a first pass, only the branches that read a new atom are tried, with its objects.
    fn compute(&self, group: &Group, state: &mut State, now: usize) {
        for &predicate in &group.predicates {
            state[predicate] = Relation::default();
            state[predicate].changed_at = now;
        }
        let mut seeds: FxHashSet<Seed> =
            group.whole_bodies.iter().map(|&id| (id, SmallVec::new())).collect();
        while !seeds.is_empty() {
            for (id, values) in std::mem::take(&mut seeds) {
                let predicate = self.bodies[id].rule.head.predicate;
                for tuple in self.consequences(&self.bodies[id], &values, state) {
                    if state[predicate].set(&tuple, true) {
                        let places = self.recursions[predicate].iter();
                        seeds.extend(
                            places.filter_map(|(body, place)| self.seed(*body, place, &tuple)),
                        );
                    }
                }
            }
        }
    }

    fn consequences(
        &self,
        body: &Body<'a>,
        values: &[(VariableId, ObjectId)],
        state: &State,
    ) -> Vec<Tuple> {
        let mut query = Query::new(self.problem, state, &body.rule.variables);
        values.iter().for_each(|&(variable, object)| query.values[variable] = Some(object));
        let mut heads = Vec::new();
        let _: ControlFlow<()> = query.search(&body.head_variables, &body.formula, &mut |query| {
            heads.push(query.tuple(&body.rule.head.terms));
            ControlFlow::Continue(())
        });
        heads
    }

    /// `None` if the place cannot read `tuple`.
    fn seed(&self, body: BodyId, place: &Recursion<'a>, tuple: &[ObjectId]) -> Option<Seed> {
        let variables = &self.bodies[body].rule.variables;
        let mut values = SmallVec::new();
        for (&term, &object) in place.atom.terms.iter().zip(tuple) {
            match term {
                Term::Object(constant) if constant == object => {}
                Term::Variable(variable) if place.unfixed.contains(&variable) => {}
                Term::Variable(variable)
                    if self.problem.has_type(object, variables[variable].type_id) =>
                {
                    values.push((variable, object));
                }
                _ => return None,
            }
        }
        Some((body, values))
    }
}
