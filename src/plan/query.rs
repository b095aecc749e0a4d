//! Evaluates formulas in a state. A quantifier binds one variable at a time, the one with the fewest
//! candidates first. Candidates come from the atoms that must hold and may be too many, never too
//! few; each complete binding is then tested exactly.

use std::ops::ControlFlow;

use super::formula::Formula;
use super::state::{State, Tuple};
use crate::ids::IdVec;
use crate::pddl::{Atom, ObjectId, Problem, Term, VariableId, Variables};

/// The estimate of a formula that does not narrow a variable down.
const UNBOUNDED: usize = usize::MAX;

pub struct Query<'a> {
    pub problem: &'a Problem,
    pub state: &'a State,
    pub variables: &'a Variables,
    pub values: IdVec<VariableId, Option<ObjectId>>,
}

impl<'a> Query<'a> {
    pub fn new(problem: &'a Problem, state: &'a State, variables: &'a Variables) -> Self {
        Self { problem, state, variables, values: IdVec::filled(None, variables.len()) }
    }

    fn value(&self, term: Term) -> Option<ObjectId> {
        match term {
            Term::Object(object) => Some(object),
            Term::Variable(variable) => self.values[variable],
        }
    }

    /// The objects of `terms`, all of which are bound.
    pub fn tuple(&self, terms: &[Term]) -> Tuple {
        terms.iter().map(|&term| self.value(term).expect("a term is in scope")).collect()
    }

    /// Whether a formula holds. Its free variables are bound.
    pub fn holds(&mut self, formula: &Formula<'_>) -> bool {
        match formula {
            Formula::Atom(atom, positive) => self.contains(atom) == *positive,
            Formula::Equal(left, right, positive) => {
                (self.value(*left) == self.value(*right)) == *positive
            }
            Formula::All(parts) => parts.iter().all(|part| self.holds(part)),
            Formula::Any(parts) => parts.iter().any(|part| self.holds(part)),
            Formula::Exists(variables, body, positive) => {
                let found = self.search(variables, body, &mut |_| ControlFlow::Break(()));
                found.is_break() == *positive
            }
        }
    }

    fn contains(&self, atom: &Atom) -> bool {
        self.state[atom.predicate].contains(&self.tuple(&atom.terms))
    }

    /// Calls `visit` once for each binding of `variables` under which `formula` holds. Variables
    /// that are already bound keep their values.
    pub fn search<B>(
        &mut self,
        variables: &[VariableId],
        formula: &Formula<'_>,
        visit: &mut dyn FnMut(&mut Self) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let problem = self.problem;
        let members = |variable: VariableId| &problem.members[self.variables[variable].type_id];
        let unbound = variables.iter().copied().filter(|&variable| self.values[variable].is_none());
        let counted = unbound.map(|one| (self.estimate(formula, one).min(members(one).len()), one));
        let Some((count, variable)) = counted.min() else {
            return if self.holds(formula) { visit(self) } else { ControlFlow::Continue(()) };
        };
        let mut narrowed = Vec::new();
        let candidates = if count == members(variable).len() {
            members(variable)
        } else {
            self.collect(formula, variable, &mut narrowed);
            narrowed.sort_unstable();
            narrowed.dedup();
            narrowed.retain(|object| members(variable).binary_search(object).is_ok());
            &narrowed
        };
        let flow = candidates.iter().try_for_each(|&object| {
            self.values[variable] = Some(object);
            self.search(variables, formula, visit)
        });
        self.values[variable] = None;
        flow
    }

    /// At most how many values of `variable` satisfy the formula: 0 if it is false already.
    fn estimate(&self, formula: &Formula<'_>, variable: VariableId) -> usize {
        let wanted = Term::Variable(variable);
        let all_or_none = |holds| if holds { UNBOUNDED } else { 0 };
        match formula {
            Formula::Atom(atom, positive) => {
                if atom.terms.iter().all(|&term| self.value(term).is_some()) {
                    return all_or_none(self.contains(atom) == *positive);
                }
                if !positive {
                    return UNBOUNDED;
                }
                let all_rows = self.state[atom.predicate].row_count();
                let count = self.narrowest_rows(atom).map_or(all_rows, <[usize]>::len);
                if atom.terms.contains(&wanted) { count } else { all_or_none(count > 0) }
            }
            Formula::Equal(left, right, positive) => {
                match (self.value(*left), self.value(*right)) {
                    (Some(left), Some(right)) => all_or_none((left == right) == *positive),
                    (Some(_), None) if *positive && *right == wanted => 1,
                    (None, Some(_)) if *positive && *left == wanted => 1,
                    _ => UNBOUNDED,
                }
            }
            Formula::All(parts) => self.narrowest_part(parts, variable).0,
            Formula::Any(parts) => {
                let mut estimates = parts.iter().map(|part| self.estimate(part, variable));
                estimates.try_fold(0, usize::checked_add).unwrap_or(UNBOUNDED)
            }
            Formula::Exists(_, body, true) => self.estimate(body, variable),
            Formula::Exists(_, _, false) => UNBOUNDED,
        }
    }

    /// The lowest estimate among `parts`, and which has it.
    fn narrowest_part(&self, parts: &[Formula<'_>], variable: VariableId) -> (usize, usize) {
        let mut best = (UNBOUNDED, 0);
        for (position, part) in parts.iter().enumerate() {
            best = best.min((self.estimate(part, variable), position));
            if best.0 == 0 {
                break;
            }
        }
        best
    }

    /// The shortest list of rows that agree with one bound argument, if any is bound.
    fn narrowest_rows(&self, atom: &Atom) -> Option<&'a [usize]> {
        let relation = &self.state[atom.predicate];
        let rows = |(position, &term)| Some(relation.rows_with(position, self.value(term)?));
        atom.terms.iter().enumerate().filter_map(rows).min_by_key(|rows| rows.len())
    }

    /// Adds the values that [`Self::estimate`] counted, given that it found a bound.
    fn collect(&self, formula: &Formula<'_>, variable: VariableId, found: &mut Vec<ObjectId>) {
        match formula {
            Formula::Atom(atom, _) => self.collect_from_atom(atom, variable, found),
            Formula::Equal(left, right, _) => {
                found.extend(self.value(*left).or(self.value(*right)))
            }
            Formula::All(parts) => {
                let (count, position) = self.narrowest_part(parts, variable);
                if count > 0 {
                    self.collect(&parts[position], variable, found);
                }
            }
            Formula::Any(parts) => {
                parts.iter().for_each(|part| self.collect(part, variable, found))
            }
            Formula::Exists(_, body, _) => self.collect(body, variable, found),
        }
    }

    fn collect_from_atom(&self, atom: &Atom, variable: VariableId, found: &mut Vec<ObjectId>) {
        let Some(position) = atom.terms.iter().position(|&term| term == Term::Variable(variable))
        else {
            return;
        };
        let relation = &self.state[atom.predicate];
        let agrees = |(&term, &object)| self.value(term).is_none_or(|value| value == object);
        let value = |row: usize| {
            let tuple = relation.row(row).filter(|tuple| atom.terms.iter().zip(*tuple).all(agrees));
            tuple.map(|tuple| tuple[position])
        };
        match self.narrowest_rows(atom) {
            Some(rows) => found.extend(rows.iter().copied().filter_map(value)),
            None => found.extend((0..relation.row_count()).filter_map(value)),
        }
    }
}
