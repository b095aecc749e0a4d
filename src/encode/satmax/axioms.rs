//! Derived atoms at each level. A true variable has a derivation without a cycle, and a false one
//! has no true body, so whichever of the two is relevant agrees with the least fixpoint.

use std::iter::once;

use super::layers::Layers;
use super::output::Output;
use crate::analysis::Relevance;
use crate::control::{Control, Stop};
use crate::ids::Id;
use crate::sat::Lit;
use crate::task::{AtomId, AxiomId, Literal};

/// Adds the clauses for the derived literals that are relevant `now` and were not `before`.
pub fn add_axioms(
    layers: &Layers<'_>,
    before: &Relevance,
    now: &Relevance,
    out: &mut Output<'_>,
    control: &Control,
) -> Result<(), Stop> {
    let new_levels = |literal| before.literal_ends[literal]..now.literal_ends[literal];
    for component in &layers.blueprint.task.components {
        control.check()?;
        let atoms = component.atoms.clone().map(AtomId::new);
        let positive = |&atom: &AtomId| new_levels(Literal::of(atom, true));
        let spans = atoms.clone().map(|atom| positive(&atom));
        let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        for level in span.unwrap_or_default() {
            let heads: Vec<_> = atoms.clone().filter(|it| positive(it).contains(&level)).collect();
            let rounds = if component.recursive { heads.len() } else { 1 };
            add_derivations(layers, &heads, rounds, level, out, control)?;
        }
        for atom in atoms {
            for level in new_levels(Literal::of(atom, false)) {
                add_closure(layers, atom, level, out);
            }
        }
    }
    Ok(())
}

/// A true body makes the atom true.
fn add_closure(layers: &Layers<'_>, atom: AtomId, level: u32, out: &mut Output<'_>) {
    for &axiom in &layers.blueprint.task.axioms[atom] {
        if let Some(body) = body(layers, axiom, |read| layers.literal(read, level)) {
            out.lasting(body.iter().map(|&read| !read).chain([layers.atoms.at(atom, level)]));
        }
    }
}

/// A true head has a true body. Each round reads the heads of the round before, and the last round
/// is the variables themselves. Atoms that were relevant earlier cannot depend on these heads.
fn add_derivations(
    layers: &Layers<'_>,
    heads: &[AtomId],
    rounds: usize,
    level: u32,
    out: &mut Output<'_>,
    control: &Control,
) -> Result<(), Stop> {
    let mut previous = vec![None; heads.len()];
    for round in 1..=rounds {
        control.check()?;
        let read = |literal: Literal| match heads.binary_search(&literal.atom()) {
            Ok(place) => previous[place],
            Err(_) => layers.literal(literal, level),
        };
        let derive = |atom: AtomId| {
            let axioms = layers.blueprint.task.axioms[atom].iter();
            let bodies: Vec<_> = axioms.filter_map(|&axiom| body(layers, axiom, read)).collect();
            let head = match round == rounds {
                true => layers.atoms.at(atom, level),
                false if bodies.is_empty() => return None,
                false => out.auxiliary(level),
            };
            add_disjunction(head, &bodies, level, out);
            Some(head)
        };
        previous = heads.iter().copied().map(derive).collect();
    }
    Ok(())
}

fn add_disjunction(head: Lit, bodies: &[Vec<Lit>], level: u32, out: &mut Output<'_>) {
    if let [body] = bodies {
        return body.iter().for_each(|&read| out.implies(head, read));
    }
    let name = |body: &Vec<Lit>| match body[..] {
        [only] => only,
        _ => {
            let name = out.auxiliary(level);
            body.iter().for_each(|&read| out.implies(name, read));
            name
        }
    };
    let disjuncts: Vec<_> = bodies.iter().map(name).collect();
    out.lasting(once(!head).chain(disjuncts));
}

/// The body's open literals, or `None` if it is false. An atom without a variable is false.
fn body(
    layers: &Layers<'_>,
    axiom: AxiomId,
    read: impl Fn(Literal) -> Option<Lit>,
) -> Option<Vec<Lit>> {
    let literals = layers.blueprint.task.bodies[axiom].iter();
    literals.filter(|&&it| it.is_positive() || read(it).is_some()).map(|&it| read(it)).collect()
}
