//! Why grounding alone shows that a task has no plan.

use super::normal::Formula;
use crate::pddl::{Domain, GroundAtom, Problem};

/// Each reason holds even if no action ever deleted anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LostGoal {
    /// No reachable atoms satisfy the conjunct that has this place in [`conjuncts`].
    Conjunct(usize),
    /// No action that can run makes the literal true.
    Literal { atom: GroundAtom, is_positive: bool },
    /// The same of a subformula.
    Disjunction,
    /// The goal has an atom, or else a subformula, and its negation.
    Contradiction(Option<GroundAtom>),
}

impl LostGoal {
    pub fn describe(&self, domain: &Domain, problem: &Problem) -> String {
        let what = match self {
            Self::Conjunct(place) => {
                let conjunct = &conjuncts(problem)[*place];
                format!("the goal {}", conjunct.to_pddl(domain, problem, &problem.goal_variables))
            }
            Self::Literal { atom, is_positive } => {
                format!("the goal {}", atom.to_literal(*is_positive, domain, problem))
            }
            Self::Disjunction => "a disjunction in the goal".to_owned(),
            Self::Contradiction(Some(atom)) => {
                let [yes, no] = [true, false].map(|it| atom.to_literal(it, domain, problem));
                return format!("the goals {yes} and {no} contradict each other");
            }
            Self::Contradiction(None) => return "two goals contradict each other".to_owned(),
        };
        format!("{what} is unreachable: no sequence of actions makes it true")
    }
}

/// The parts of the goal that are no conjunctions themselves, in their order.
pub(super) fn conjuncts(problem: &Problem) -> Vec<Formula<'_>> {
    let (mut open, mut conjuncts) = (vec![Formula::of(&problem.goal)], Vec::new());
    while let Some(formula) = open.pop() {
        match formula {
            Formula::And(parts) => open.extend(parts.into_iter().rev()),
            conjunct => conjuncts.push(conjunct),
        }
    }
    conjuncts
}
