//! Conditions in negation normal form, and effects as flat groups. Neither grows the input by more
//! than its nesting depth.

use crate::pddl::{
    Atom, Condition, Domain, Effect, Increase, Problem, Term, VariableId, Variables,
};

#[derive(Clone, Debug)]
pub enum Formula<'a> {
    Atom { atom: &'a Atom, positive: bool },
    Equal { terms: [Term; 2], positive: bool },
    And(Vec<Formula<'a>>),
    Or(Vec<Formula<'a>>),
    Quantified { universal: bool, variables: &'a [VariableId], body: Box<Formula<'a>> },
}

impl<'a> Formula<'a> {
    pub fn of(condition: &'a Condition) -> Self {
        Self::signed(condition, true)
    }

    fn signed(condition: &'a Condition, positive: bool) -> Self {
        match condition {
            Condition::Atom(atom) => Self::Atom { atom, positive },
            &Condition::Equal(left, right) => Self::Equal { terms: [left, right], positive },
            Condition::Not(inner) => Self::signed(inner, !positive),
            Condition::And(parts) | Condition::Or(parts) => {
                let parts = parts.iter().map(|part| Self::signed(part, positive)).collect();
                let conjunction = matches!(condition, Condition::And(_)) == positive;
                if conjunction { Self::And(parts) } else { Self::Or(parts) }
            }
            Condition::Exists(variables, body) | Condition::Forall(variables, body) => {
                Self::Quantified {
                    universal: matches!(condition, Condition::Forall(..)) == positive,
                    variables,
                    body: Box::new(Self::signed(body, positive)),
                }
            }
        }
    }

    /// Adds to `free` the variables that are neither in `bound` nor quantified in the formula.
    pub fn free_variables(&self, bound: &mut Vec<VariableId>, free: &mut Vec<VariableId>) {
        let terms: &[Term] = match self {
            Self::Atom { atom, .. } => &atom.terms,
            Self::Equal { terms, .. } => terms,
            Self::And(parts) | Self::Or(parts) => {
                return parts.iter().for_each(|part| part.free_variables(bound, free));
            }
            Self::Quantified { variables, body, .. } => {
                bound.extend(*variables);
                return body.free_variables(bound, free);
            }
        };
        for term in terms {
            if let Term::Variable(variable) = term
                && !bound.contains(variable)
                && !free.contains(variable)
            {
                free.push(*variable);
            }
        }
    }

    /// For messages; leaves out the types of quantified variables.
    pub fn to_pddl(&self, domain: &Domain, problem: &Problem, scope: &Variables) -> String {
        let name = |term: Term| match term {
            Term::Variable(variable) => {
                format!("?{}", scope[variable].name.trim_start_matches('?'))
            }
            Term::Object(object) => problem.objects[object].clone(),
        };
        let list = |head: &str, rest: Vec<String>| {
            format!("({})", [vec![head.to_owned()], rest].concat().join(" "))
        };
        let literal = |head: &str, terms: &[Term], positive: bool| {
            let atom = list(head, terms.iter().copied().map(name).collect());
            if positive { atom } else { list("not", vec![atom]) }
        };
        let each = |parts: &[Self]| {
            parts.iter().map(|part| part.to_pddl(domain, problem, scope)).collect()
        };
        match self {
            Self::Atom { atom, positive } => {
                literal(&domain.predicates[atom.predicate].name, &atom.terms, *positive)
            }
            Self::Equal { terms, positive } => literal("=", terms, *positive),
            Self::And(parts) => list("and", each(parts)),
            Self::Or(parts) => list("or", each(parts)),
            Self::Quantified { universal, variables, body } => {
                let names: Vec<_> =
                    variables.iter().map(|&variable| name(Term::Variable(variable))).collect();
                let rest =
                    vec![format!("({})", names.join(" ")), body.to_pddl(domain, problem, scope)];
                list(if *universal { "forall" } else { "exists" }, rest)
            }
        }
    }
}

/// The effects that share their quantifiers and their condition.
#[derive(Debug, Default)]
pub struct EffectGroup<'a> {
    pub variables: Vec<VariableId>,
    pub conditions: Vec<&'a Condition>,
    /// Each atom with whether it is added.
    pub changes: Vec<(&'a Atom, bool)>,
    pub costs: Vec<&'a Increase>,
}

impl<'a> EffectGroup<'a> {
    /// Splits an effect into groups. The first has no quantifier and no condition.
    pub fn flatten(effect: &'a Effect) -> Vec<Self> {
        let mut groups = vec![Self::default()];
        collect(effect, 0, &mut groups);
        let mut is_first = true;
        groups.retain(|group| {
            std::mem::take(&mut is_first) || !group.changes.is_empty() || !group.costs.is_empty()
        });
        groups
    }

    pub fn condition(&self) -> Formula<'a> {
        Formula::And(self.conditions.iter().map(|condition| Formula::of(condition)).collect())
    }
}

fn collect<'a>(effect: &'a Effect, current: usize, groups: &mut Vec<EffectGroup<'a>>) {
    let (variables, condition, inner): (&[VariableId], _, _) = match effect {
        Effect::Add(atom) => return groups[current].changes.push((atom, true)),
        Effect::Delete(atom) => return groups[current].changes.push((atom, false)),
        Effect::Cost(cost) => return groups[current].costs.push(cost),
        Effect::And(parts) => return parts.iter().for_each(|part| collect(part, current, groups)),
        Effect::When(condition, inner) => (&[], Some(condition), inner),
        Effect::Forall(variables, inner) => (variables, None, inner),
    };
    let outer = &groups[current];
    groups.push(EffectGroup {
        variables: [&outer.variables, variables].concat(),
        conditions: outer.conditions.iter().copied().chain(condition).collect(),
        ..EffectGroup::default()
    });
    collect(inner, groups.len() - 1, groups);
}
