//! Derived atoms at each level. A true variable has a derivation without a cycle, and a false one
//! has no true body, so whichever of the two is relevant agrees with the least fixpoint.

use std::iter::once;

use super::Layers;
use super::output::{Output, Sink};
use crate::control::{Control, Stop};
use crate::graph::Relevance;
use crate::ground::{AtomId, AxiomId, Component, Literal};
use crate::ids::Id;
use crate::sat::Lit;

/// Adds the clauses for the derived literals that are relevant `now` and were not `before`.
pub fn add_axioms(
    layers: &Layers<'_>,
    before: &Relevance,
    now: &Relevance,
    out: &mut Output<'_, impl Sink>,
    control: &Control,
) -> Result<(), Stop> {
    let new_levels = |literal| before.literal_ends[literal]..now.literal_ends[literal];
    for component in &layers.blueprint.task.components {
        control.check()?;
        let atoms = component.atoms.clone().map(AtomId::new);
        // The atoms of a component read each other, so they are relevant together.
        let levels = atoms.clone().map(|atom| new_levels(Literal::of(atom, true)));
        for level in levels.max_by_key(|levels| levels.end).unwrap_or_default() {
            add_derivations(layers, component, level, out, control)?;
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
fn add_closure(layers: &Layers<'_>, atom: AtomId, level: u32, out: &mut Output<'_, impl Sink>) {
    for &axiom in &layers.blueprint.task.axioms[atom] {
        if let Some(body) = body(layers, axiom, |read| layers.literal(read, level)) {
            out.lasting(body.iter().map(|&read| !read).chain([layers.atoms.at(atom, level)]));
        }
    }
}

/// A true atom has a true body. A recursive component is unrolled into as many rounds as it has
/// atoms, each of which reads the one before; the last round is the atoms themselves.
fn add_derivations(
    layers: &Layers<'_>,
    component: &Component,
    level: u32,
    out: &mut Output<'_, impl Sink>,
    control: &Control,
) -> Result<(), Stop> {
    let atoms = &component.atoms;
    let rounds = if component.recursive { atoms.len() } else { 1 };
    let mut previous = vec![None; atoms.len()];
    for round in 1..=rounds {
        control.check()?;
        let read = |literal: Literal| match literal.atom().index() {
            index if component.recursive && atoms.contains(&index) => previous[index - atoms.start],
            _ => layers.literal(literal, level),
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
        previous = atoms.clone().map(AtomId::new).map(derive).collect();
    }
    Ok(())
}

fn add_disjunction(head: Lit, bodies: &[Vec<Lit>], level: u32, out: &mut Output<'_, impl Sink>) {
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
