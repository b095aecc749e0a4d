//! Derived predicates as least fixpoints. A group of them is computed only when a condition reads
//! it and something it depends on has changed, and then from nothing, so no cycle supports itself.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::formula::Formula;
use super::query::Query;
use super::state::{Relation, State, Tuple};
use crate::ids::{IdVec, id_range, typed_id};
use crate::pddl::{
    Atom, Condition, Domain, ObjectId, PredicateId, Problem, Rule, Term, VariableId,
};

typed_id!(
    /// Predicates that are defined through each other. A group reads only groups with lower ids.
    GroupId
);
typed_id!(RuleId);

/// Values for some variables of a rule, under which it may yield something new.
type Seed = (RuleId, Vec<(VariableId, ObjectId)>);

struct PreparedRule<'a> {
    rule: &'a Rule,
    head_variables: Vec<VariableId>,
    body: Formula<'a>,
}

/// A place where a rule reads a predicate of its own group.
#[derive(Clone)]
struct Recursion<'a> {
    rule: RuleId,
    atom: &'a Atom,
    /// Variables that a new atom must not fix, as they are quantified at or below a `forall`.
    unfixed: Vec<VariableId>,
}

#[derive(Clone, Default)]
struct Group {
    predicates: Vec<PredicateId>,
    rules: Vec<RuleId>,
    reads: FxHashSet<PredicateId>,
    computed_at: Option<usize>,
}

pub struct Deriver<'a> {
    problem: &'a Problem,
    rules: IdVec<RuleId, PreparedRule<'a>>,
    groups: IdVec<GroupId, Group>,
    group_of: IdVec<PredicateId, Option<GroupId>>,
    recursions: IdVec<PredicateId, Vec<Recursion<'a>>>,
}

impl<'a> Deriver<'a> {
    pub fn new(domain: &'a Domain, problem: &'a Problem) -> Self {
        let mut deriver = Self {
            problem,
            rules: IdVec::default(),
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
        let group = self.group_of[rule.head.predicate].expect("a rule's head is derived");
        let body = Formula::new(&rule.body, true);
        let head_variables = id_range(rule.arity).collect();
        let id = self.rules.push(PreparedRule { rule, head_variables, body });
        self.groups[group].rules.push(id);
        visit_atoms(&self.rules[id].body, None, &mut |atom, unfixed| {
            self.groups[group].reads.insert(atom.predicate);
            if self.group_of[atom.predicate] == Some(group) {
                let recursion = Recursion { rule: id, atom, unfixed: unfixed.to_vec() };
                self.recursions[atom.predicate].push(recursion);
            }
        });
    }

    /// The groups that `conditions` read, directly or not, in the order to compute them.
    pub fn needed_by(&self, conditions: &[&Condition]) -> Vec<GroupId> {
        let mut pending = Vec::new();
        for condition in conditions {
            condition
                .for_each_atom(true, &mut |atom, _| pending.extend(self.group_of[atom.predicate]));
        }
        let mut needed = std::collections::BTreeSet::new();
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

    /// After a first pass, a rule is tried again only with values taken from a new atom it reads.
    fn compute(&self, group: &Group, state: &mut State, now: usize) {
        for &predicate in &group.predicates {
            state[predicate] = Relation::default();
            state[predicate].changed_at = now;
        }
        let mut seeds: FxHashSet<Seed> = group.rules.iter().map(|&id| (id, Vec::new())).collect();
        while !seeds.is_empty() {
            for (id, values) in std::mem::take(&mut seeds) {
                let predicate = self.rules[id].rule.head.predicate;
                for tuple in self.consequences(&self.rules[id], &values, state) {
                    if state[predicate].set(&tuple, true) {
                        let recursions = self.recursions[predicate].iter();
                        seeds.extend(
                            recursions.filter_map(|recursion| self.seed(recursion, &tuple)),
                        );
                    }
                }
            }
        }
    }

    fn consequences(
        &self,
        prepared: &PreparedRule<'a>,
        values: &[(VariableId, ObjectId)],
        state: &State,
    ) -> Vec<Tuple> {
        let mut query = Query::new(self.problem, state, &prepared.rule.variables);
        values.iter().for_each(|&(variable, object)| query.values[variable] = Some(object));
        let mut heads = Vec::new();
        let _: ControlFlow<()> =
            query.search(&prepared.head_variables, &prepared.body, &mut |query| {
                heads.push(query.tuple(&prepared.rule.head.terms));
                ControlFlow::Continue(())
            });
        heads
    }

    /// `None` if the place cannot read `tuple`.
    fn seed(&self, recursion: &Recursion<'a>, tuple: &[ObjectId]) -> Option<Seed> {
        let variables = &self.rules[recursion.rule].rule.variables;
        let mut values = Vec::new();
        for (&term, &object) in recursion.atom.terms.iter().zip(tuple) {
            match term {
                Term::Object(constant) if constant == object => {}
                Term::Variable(variable) if recursion.unfixed.contains(&variable) => {}
                Term::Variable(variable)
                    if self.problem.has_type(object, variables[variable].type_id) =>
                {
                    values.push((variable, object));
                }
                _ => return None,
            }
        }
        Some((recursion.rule, values))
    }
}

/// Calls `visit` with each atom and the variables quantified at or below a `forall` around it.
fn visit_atoms<'a>(
    formula: &Formula<'a>,
    unfixed: Option<&[VariableId]>,
    visit: &mut impl FnMut(&'a Atom, &[VariableId]),
) {
    match formula {
        Formula::Atom(atom, _) => visit(atom, unfixed.unwrap_or_default()),
        Formula::Equal(..) => {}
        Formula::All(parts) | Formula::Any(parts) => {
            parts.iter().for_each(|part| visit_atoms(part, unfixed, visit));
        }
        Formula::Exists(_, body, true) if unfixed.is_none() => visit_atoms(body, None, visit),
        Formula::Exists(variables, body, _) => {
            visit_atoms(body, Some(&[unfixed.unwrap_or_default(), variables].concat()), visit);
        }
    }
}
