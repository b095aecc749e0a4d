//! Writes parts of a lifted task back as PDDL, for messages.

use super::{Condition, Domain, GroundAtom, ObjectId, Problem, Term, VariableId, Variables};

/// Shows variables by the objects they stand for, where `value` knows one.
pub struct Printer<'a> {
    pub domain: &'a Domain,
    pub problem: &'a Problem,
    pub variables: &'a Variables,
    pub value: &'a dyn Fn(VariableId) -> Option<ObjectId>,
}

impl Printer<'_> {
    pub fn condition(&self, condition: &Condition) -> String {
        let all = |head, parts: &[Condition]| list(head, parts.iter().map(|c| self.condition(c)));
        match condition {
            Condition::Atom(atom) => {
                self.application(&self.domain.predicates[atom.predicate].name, &atom.terms)
            }
            Condition::Equal(left, right) => self.application("=", &[*left, *right]),
            Condition::Not(inner) => list("not", [self.condition(inner)]),
            Condition::And(parts) => all("and", parts),
            Condition::Or(parts) => all("or", parts),
            Condition::Exists(variables, body) => self.quantified("exists", variables, body),
            Condition::Forall(variables, body) => self.quantified("forall", variables, body),
        }
    }

    /// `(name terms...)`.
    pub fn application(&self, name: &str, terms: &[Term]) -> String {
        list(name, terms.iter().map(|&term| self.term(term)))
    }

    fn term(&self, term: Term) -> &str {
        match term {
            Term::Object(object) => &self.problem.objects[object],
            Term::Variable(variable) => match (self.value)(variable) {
                Some(object) => &self.problem.objects[object],
                None => &self.variables[variable].name,
            },
        }
    }

    fn quantified(&self, head: &str, variables: &[VariableId], body: &Condition) -> String {
        let declared: Vec<String> = variables
            .iter()
            .map(|&variable| &self.variables[variable])
            .map(|variable| {
                format!("{} - {}", variable.name, self.domain.types[variable.type_id].name)
            })
            .collect();
        format!("({head} ({}) {})", declared.join(" "), self.condition(body))
    }
}

fn list(head: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().fold(format!("({head}"), |text, item| text + " " + item.as_ref()) + ")"
}

impl Problem {
    /// `name` applied to some of the objects: `(on a b)`.
    pub fn call(&self, name: &str, objects: &[ObjectId]) -> String {
        let arguments: String =
            objects.iter().flat_map(|&object| [" ", &self.objects[object]]).collect();
        format!("({name}{arguments})")
    }
}

impl GroundAtom {
    /// As in a problem: `(on a b)`, or `(not (on a b))`.
    pub fn to_literal(&self, is_positive: bool, domain: &Domain, problem: &Problem) -> String {
        let atom = problem.call(&domain.predicates[self.predicate].name, &self.objects);
        if is_positive { atom } else { format!("(not {atom})") }
    }
}
