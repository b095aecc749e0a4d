//! Finds derived atoms of a model that hold only by supporting each other, and the clauses that
//! forbid it. A model without any has the least-fixpoint values. The clauses are the loop formulas
//! of Lin and Zhao.

use rustc_hash::FxHashSet;

use super::Step;
use crate::encode::Value;
use crate::ids::Id;
use crate::sat::Lit;
use crate::task::{AtomId, Literal, State, Task};

impl Step {
    /// Clauses about one state that hold at every time and that `model` breaks at some.
    pub(super) fn loop_clauses(&self, task: &Task, model: &[bool]) -> Vec<Vec<Lit>> {
        let mut clauses = Vec::new();
        if self.state_size == 0 || !task.components.iter().any(|component| component.recursive) {
            return clauses;
        }
        for block in model.chunks(self.period) {
            let holds = |atom: AtomId| match self.value(Literal::of(atom, true), 0) {
                Value::Fixed(value) => value,
                Value::Varies(lit) => block[lit.var().index()],
            };
            let truth = State::with_atoms(
                task,
                (0..task.basic_atom_count).map(AtomId::new).filter(|&atom| holds(atom)),
            );
            let is_unfounded = |atom: AtomId| {
                self.variables[atom].is_some()
                    && holds(atom)
                    && !truth.holds(Literal::of(atom, true))
            };
            // Up to the first component that is wrong, all that it reads from outside is right.
            let mut components =
                task.components.iter().map(|component| component.atoms.clone().map(AtomId::new));
            if let Some(first) =
                components.find_map(|mut atoms| atoms.find(|&atom| is_unfounded(atom)))
            {
                self.forbid_loop(task, first, block, is_unfounded, &mut clauses);
            }
        }
        clauses.sort_unstable();
        clauses.dedup();
        clauses
    }

    /// Grows a set from `first` until every true body reads a member. Then no member may hold
    /// unless a body that reads none does.
    fn forbid_loop(
        &self,
        task: &Task,
        first: AtomId,
        block: &[bool],
        is_unfounded: impl Fn(AtomId) -> bool,
        clauses: &mut Vec<Vec<Lit>>,
    ) {
        let bodies = |atom: AtomId| {
            task.axioms[atom]
                .iter()
                .filter_map(|&axiom| Some((&task.bodies[axiom], self.bodies[axiom]?)))
        };
        let reads_member = |body: &[Literal], set: &FxHashSet<AtomId>| {
            body.iter().any(|part| part.is_positive() && set.contains(&part.atom()))
        };
        let (mut members, mut set) = (vec![first], FxHashSet::from_iter([first]));
        let mut next = 0;
        while let Some(&atom) = members.get(next) {
            next += 1;
            for (body, lit) in bodies(atom) {
                if block[lit.var().index()] == lit.is_positive() && !reads_member(body, &set) {
                    let culprit =
                        body.iter().find(|part| part.is_positive() && is_unfounded(part.atom()));
                    members.extend(culprit.map(|part| part.atom()));
                    set.extend(members.last());
                }
            }
        }
        let outside = members
            .iter()
            .flat_map(|&atom| bodies(atom))
            .filter(|(body, _)| !reads_member(body, &set));
        let support: Vec<Lit> = outside.map(|(_, lit)| lit).collect();
        let heads = members.iter().filter_map(|&atom| self.variables[atom]);
        clauses.extend(heads.map(|head| [&[head.negative()], support.as_slice()].concat()));
    }
}
