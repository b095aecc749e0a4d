//! Conditions and effects in the form that is searched: negation stands only on atoms, equalities
//! and existential quantifiers, so a `forall` is a search for a counterexample.

use std::rc::Rc;

use crate::pddl::{Atom, Condition, Effect, Increase, Term, VariableId};

/// Each `bool` says whether the test is positive. Clones share their parts.
#[derive(Clone)]
pub enum Formula<'a> {
    Atom(&'a Atom, bool),
    Equal(Term, Term, bool),
    All(Rc<[Formula<'a>]>),
    Any(Rc<[Formula<'a>]>),
    Exists(Vec<VariableId>, Rc<Formula<'a>>, bool),
}

impl<'a> Formula<'a> {
    /// The formula of `condition`, or of its negation.
    pub fn new(condition: &'a Condition, positive: bool) -> Self {
        match condition {
            Condition::Atom(atom) => Self::Atom(atom, positive),
            Condition::Equal(left, right) => Self::Equal(*left, *right, positive),
            Condition::Not(inner) => Self::new(inner, !positive),
            Condition::And(parts) | Condition::Or(parts) => {
                let mut parts: Vec<_> =
                    parts.iter().map(|part| Self::new(part, positive)).collect();
                match matches!(condition, Condition::And(_)) == positive {
                    _ if parts.len() == 1 => parts.remove(0),
                    true => Self::All(parts.into()),
                    false => Self::Any(parts.into()),
                }
            }
            Condition::Exists(variables, body) => {
                Self::exists(variables, Self::new(body, true), positive)
            }
            Condition::Forall(variables, body) => {
                Self::exists(variables, Self::new(body, false), !positive)
            }
        }
    }

    pub fn always() -> Self {
        Self::All(Rc::new([]))
    }

    /// Merges nested quantifiers, so that the search can bind their variables in any order.
    fn exists(variables: &[VariableId], body: Self, positive: bool) -> Self {
        match body {
            Self::Exists(inner, body, true) => {
                Self::Exists([variables, &inner].concat(), body, positive)
            }
            Self::All(parts) if variables.len() > 1 => Self::apart(variables, &parts, positive),
            _ => Self::Exists(variables.to_vec(), Rc::new(body), positive),
        }
    }

    /// Gives the parts that share no variable a search of their own.
    fn apart(variables: &[VariableId], parts: &[Self], positive: bool) -> Self {
        let mut groups: Vec<(Vec<VariableId>, Vec<Self>)> =
            variables.iter().map(|&it| (vec![it], Vec::new())).collect();
        for part in parts {
            let linked = groups.extract_if(.., |group| group.0.iter().any(|&it| part.mentions(it)));
            let (own, others): (Vec<_>, Vec<_>) = linked.unzip();
            groups.push((own.concat(), [others.concat(), vec![part.clone()]].concat()));
        }
        let search = |(own, parts): (_, Vec<_>)| {
            Self::Exists(own, Rc::new(Self::All(parts.into())), positive)
        };
        let mut searches: Vec<_> = groups.into_iter().map(search).collect();
        match positive {
            _ if searches.len() == 1 => searches.remove(0),
            true => Self::All(searches.into()),
            false => Self::Any(searches.into()),
        }
    }

    fn mentions(&self, variable: VariableId) -> bool {
        let term = Term::Variable(variable);
        match self {
            Self::Atom(atom, _) => atom.terms.contains(&term),
            Self::Equal(left, right, _) => [*left, *right].contains(&term),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.mentions(variable)),
            Self::Exists(_, body, _) => body.mentions(variable),
        }
    }
}

/// An effect, with each `forall` moved inwards to the `when` that narrows it.
pub enum Update<'a> {
    Set(&'a Atom, bool),
    Cost(&'a Increase),
    All(Vec<Update<'a>>),
    /// Once for each way to bind the variables so that the formula holds.
    Each(Vec<VariableId>, Formula<'a>, Box<Update<'a>>),
}

impl<'a> Update<'a> {
    /// `effect` for all values of `variables`. Adds the conditions in it to `conditions`.
    pub fn new(
        effect: &'a Effect,
        variables: &[VariableId],
        conditions: &mut Vec<&'a Condition>,
    ) -> Self {
        let each = |guard, body| Self::Each(variables.to_vec(), guard, Box::new(body));
        let always = |body| if variables.is_empty() { body } else { each(Formula::always(), body) };
        match effect {
            Effect::Add(atom) => always(Self::Set(atom, true)),
            Effect::Delete(atom) => always(Self::Set(atom, false)),
            Effect::Cost(cost) => always(Self::Cost(cost)),
            Effect::And(parts) => {
                Self::All(parts.iter().map(|part| Self::new(part, variables, conditions)).collect())
            }
            Effect::When(condition, body) => {
                conditions.push(condition);
                each(Formula::new(condition, true), Self::new(body, &[], conditions))
            }
            Effect::Forall(inner, body) => {
                Self::new(body, &[variables, inner].concat(), conditions)
            }
        }
    }
}
