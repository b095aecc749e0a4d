//! Likely modelling slips that show without grounding. Each warning states a certainty.

use rustc_hash::FxHashSet;

use super::{Atom, Condition, Domain, Effect, ObjectId, PredicateId, Printer, Problem, Term};
use super::{TypeId, Variables};
use crate::ids::IdVec;
use crate::input::{Diagnostic, Source, quoted};

/// How many warnings of each kind are given.
const MAX_WARNINGS: usize = 30;

/// Warns of types with no objects, and of goals that no effect can bring about.
pub fn lint(
    domain_source: &Source,
    problem_source: &Source,
    domain: &Domain,
    problem: &Problem,
) -> Vec<Diagnostic> {
    let empty_types = domain.types.enumerate().filter_map(|(type_id, declared)| {
        let span = declared.span.clone().filter(|_| problem.members[type_id].is_empty())?;
        let message = format!("the type {} has no objects", quoted(&declared.name));
        Some(domain_source.warning(span, message))
    });
    let mut warnings: Vec<Diagnostic> = empty_types.take(MAX_WARNINGS).collect();
    warnings.extend(hopeless_goals(problem_source, domain, problem));
    warnings
}

/// What an effect's argument can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Argument {
    Exactly(ObjectId),
    AnyOf(TypeId),
}

/// For each predicate, the forms in which it is added (`true`) or deleted.
type Changes = IdVec<PredicateId, FxHashSet<(bool, Vec<Argument>)>>;

fn hopeless_goals(source: &Source, domain: &Domain, problem: &Problem) -> Vec<Diagnostic> {
    let Condition::And(goals) = &problem.goal else { return Vec::new() };
    let mut changes = Changes::filled(FxHashSet::default(), domain.predicates.len());
    for schema in domain.schemas.iter() {
        collect_changes(&schema.effect, &schema.variables, &mut changes);
    }
    let init: FxHashSet<_> =
        problem.init.iter().map(|atom| (atom.predicate, &atom.objects)).collect();
    let printer = Printer { domain, problem, variables: &problem.goal_variables, value: &|_| None };
    let warnings = goals.iter().zip(&problem.goal_spans).filter_map(|(goal, span)| {
        let (atom, wanted) = literal(goal)?;
        let predicate = &domain.predicates[atom.predicate];
        let objects: Vec<ObjectId> = atom.terms.iter().filter_map(|term| term.object()).collect();
        let fits = |(&argument, &object): (&Argument, &ObjectId)| match argument {
            Argument::Exactly(constant) => constant == object,
            Argument::AnyOf(type_id) => problem.has_type(object, type_id),
        };
        let achieves = |(adds, arguments): &(bool, Vec<Argument>)| {
            *adds == wanted && arguments.iter().zip(&objects).all(fits)
        };
        let is_possible = predicate.stratum.is_some()
            || init.contains(&(atom.predicate, &objects)) == wanted
            || changes[atom.predicate].iter().any(achieves);
        (!is_possible).then(|| {
            let atom = quoted(&printer.application(&predicate.name, &atom.terms));
            let (start, verb) = if wanted { ("false", "adds") } else { ("true", "deletes") };
            let message =
                format!("the goal can never hold: {atom} starts {start}, and no action {verb} it");
            source.warning(span.clone(), message)
        })
    });
    warnings.take(MAX_WARNINGS).collect()
}

fn literal(condition: &Condition) -> Option<(&Atom, bool)> {
    match condition {
        Condition::Atom(atom) => Some((atom, true)),
        Condition::Not(inner) => literal(inner).map(|(atom, positive)| (atom, !positive)),
        _ => None,
    }
}

fn collect_changes(effect: &Effect, variables: &Variables, changes: &mut Changes) {
    match effect {
        Effect::Add(atom) | Effect::Delete(atom) => {
            let arguments = atom.terms.iter().map(|&term| match term {
                Term::Object(object) => Argument::Exactly(object),
                Term::Variable(variable) => Argument::AnyOf(variables[variable].type_id),
            });
            changes[atom.predicate].insert((matches!(effect, Effect::Add(_)), arguments.collect()));
        }
        Effect::Cost(_) => {}
        Effect::And(parts) => {
            parts.iter().for_each(|part| collect_changes(part, variables, changes))
        }
        Effect::When(_, body) | Effect::Forall(_, body) => {
            collect_changes(body, variables, changes)
        }
    }
}
