//! Splits a recursive rule into branches. Each branch implies the rule's body, and whenever a new
//! atom makes the body true, it makes a branch true that reads this atom.

use std::rc::Rc;

use super::formula::Formula;
use crate::pddl::{Atom, PredicateId, VariableId};

/// Each branch repeats its conjunction, so longer ones are left whole.
const MAX_SPLIT_CONJUNCTS: usize = 64;

/// A place where a rule reads a predicate that is being computed.
#[derive(Clone)]
pub struct Recursion<'a> {
    pub atom: &'a Atom,
    /// Variables that a new atom must not fix, such as those of a `forall`.
    pub unfixed: Vec<VariableId>,
}

/// A body without the alternatives that lead away from its `recursions`.
pub struct Branch<'a> {
    pub formula: Formula<'a>,
    pub recursions: Vec<Recursion<'a>>,
}

pub fn branches<'a>(
    formula: &Formula<'a>,
    is_recursive: &impl Fn(PredicateId) -> bool,
) -> Vec<Branch<'a>> {
    let within =
        |part: &Formula<'a>, surround: &dyn Fn(Formula<'a>) -> Formula<'a>| -> Vec<Branch<'a>> {
            let inner = branches(part, is_recursive).into_iter();
            inner.map(|branch| Branch { formula: surround(branch.formula), ..branch }).collect()
        };
    match formula {
        Formula::Any(parts) => parts.iter().flat_map(|part| branches(part, is_recursive)).collect(),
        Formula::All(parts) if parts.len() <= MAX_SPLIT_CONJUNCTS => {
            let replaced = |position: usize, part| {
                let mut parts = parts.to_vec();
                parts[position] = part;
                Formula::All(parts.into())
            };
            let numbered = parts.iter().enumerate();
            numbered.flat_map(|(at, part)| within(part, &|inner| replaced(at, inner))).collect()
        }
        Formula::Exists(variables, body, true) => {
            within(body, &|inner| Formula::Exists(variables.clone(), Rc::new(inner), true))
        }
        _ => {
            let mut recursions = Vec::new();
            collect(formula, &[], &mut recursions);
            recursions.retain(|recursion| is_recursive(recursion.atom.predicate));
            let branch = Branch { formula: formula.clone(), recursions };
            if branch.recursions.is_empty() { Vec::new() } else { vec![branch] }
        }
    }
}

/// Adds every atom of a formula that is left whole.
fn collect<'a>(formula: &Formula<'a>, unfixed: &[VariableId], found: &mut Vec<Recursion<'a>>) {
    match formula {
        Formula::Atom(atom, _) => found.push(Recursion { atom, unfixed: unfixed.to_vec() }),
        Formula::Equal(..) => {}
        Formula::All(parts) | Formula::Any(parts) => {
            parts.iter().for_each(|part| collect(part, unfixed, found));
        }
        Formula::Exists(variables, body, _) => collect(body, &[unfixed, variables].concat(), found),
    }
}
