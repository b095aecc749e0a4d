//! Writes a step, slice by slice. Each slice gives the atoms it changes a new variable; an atom's
//! last one is the next state's.

use super::derived::{self, Spoilers};
use super::interference::{Claim, Claims};
use super::sheet::{Gate, Role, Sheet, next};
use super::{Sharing, Step, Subtask};
use crate::graph::disabling_order;
use crate::ground::{ActionId, AtomId, Literal};
use crate::ids::{Id, IdVec};
use crate::sat::{Lit, Var};

/// The variable that each atom has at some point of the step. An atom without one is as it was at
/// the start.
pub struct Versions<'a> {
    pub subtask: &'a Subtask<'a>,
    pub variables: IdVec<AtomId, Option<Var>>,
}

impl Versions<'_> {
    #[inline]
    pub fn lit(&self, literal: Literal) -> Option<Lit> {
        Some(self.variables[literal.atom()]?.lit(literal.is_positive()))
    }

    pub fn lits(&self, literals: &[Literal]) -> impl Iterator<Item = Lit> + Clone {
        literals.iter().filter_map(|&literal| self.lit(literal))
    }

    pub fn may_hold(&self, literals: &[Literal]) -> bool {
        literals
            .iter()
            .all(|&literal| self.lit(literal).is_some() || self.subtask.start.holds(literal))
    }
}

pub fn build(subtask: &Subtask) -> Step {
    let task = subtask.task;
    let usage = task.usage(&subtask.slices.concat(), subtask.observed);
    let mut sheet = Sheet::default();
    let mut versions = Versions { subtask, variables: IdVec::filled(None, task.atom_count()) };
    // In a fixed order, a clash on an atom that nothing reads does no harm.
    let matters = |&atom: &AtomId| subtask.sharing == Sharing::AnyOrder || usage.reads_atom(atom);
    let basic: IdVec<Var, AtomId> = usage.changed.iter().copied().filter(matters).collect();
    basic.iter().for_each(|&atom| versions.variables[atom] = Some(sheet.fresh(Role::Fact(atom))));
    let bodies = derived::define(&usage, &mut versions, &mut sheet);
    let state_size = sheet.variable_count();
    let state_clause_count = sheet.clauses.len();
    let variables = versions.variables.clone();

    let mut last_slice = IdVec::filled(0, task.basic_atom_count);
    for (index, slice) in subtask.slices.iter().enumerate().skip(1) {
        slice
            .iter()
            .flat_map(|&action| task.possible_effects(action))
            .for_each(|literal| last_slice[literal.atom()] = index);
    }
    let mut builder =
        Builder { sheet, versions, actions: Vec::new(), spoilers: Spoilers::default() };
    for (index, slice) in subtask.slices.iter().enumerate() {
        builder
            .slice(slice, |atom| variables[atom].filter(|_| last_slice[atom] == index).map(next));
    }
    let Builder { mut sheet, versions, actions, spoilers } = builder;
    for (variable, &atom) in basic.enumerate() {
        // Its last changers turned out never to apply, so it is carried over as it is.
        if let Some(last) = versions.variables[atom].filter(|&last| last != next(variable)) {
            for value in [true, false] {
                sheet.any(Gate::Frame, next(variable).lit(value), [last.lit(value)].into_iter());
            }
        }
    }
    spoilers.protect_derived(task, subtask.sharing, &mut sheet);

    let (period, binary_count) = (sheet.variable_count(), sheet.binaries.len());
    let (binaries, clauses, circuit) = sheet.finish();
    let start = subtask.start.clone();
    let facts = |count| {
        circuit.roles.iter().take(count).filter(|role| matches!(role, Role::Fact(_))).count()
    };
    Step {
        facts_per_block: facts(period),
        facts_per_state: facts(state_size),
        period,
        state_size,
        variables,
        start,
        actions,
        bodies,
        binaries,
        binary_count,
        clauses,
        state_clause_count,
        circuit,
    }
}

struct Builder<'a> {
    sheet: Sheet,
    versions: Versions<'a>,
    actions: Vec<(ActionId, Var)>,
    spoilers: Spoilers,
}

/// A literal of the task with the action or conditional effect that makes it true.
type Change = (Literal, Lit);

impl Builder<'_> {
    /// `final_version` gives the next state's variable for an atom that no later slice changes.
    fn slice(&mut self, slice: &[ActionId], final_version: impl Fn(AtomId) -> Option<Var>) {
        let Subtask { task, sharing, .. } = *self.versions.subtask;
        let viable = |&action: &ActionId| self.versions.may_hold(&task.preconditions[action]);
        let actions: Vec<ActionId> = slice.iter().copied().filter(viable).collect();
        let first = self.sheet.variable_count();
        for _ in &actions {
            self.sheet.fresh(Role::Action);
        }
        let order = match sharing {
            Sharing::AnyOrder => (0..actions.len()).collect(),
            Sharing::FixedOrder => disabling_order(task, &actions),
        };
        let (mut changes, mut claims) = (Vec::new(), Claims::default());
        for position in order {
            self.action(actions[position], Var::new(first + position), &mut changes, &mut claims);
        }
        claims.exclude(2 * task.atom_count(), sharing, &mut self.sheet);

        // By variable within a literal, which is the order of preference.
        changes.sort_unstable();
        for changes in changes.chunk_by(|a, b| a.0.atom() == b.0.atom()) {
            let atom = changes[0].0.atom();
            let new = final_version(atom).unwrap_or_else(|| self.sheet.fresh(Role::Fact(atom)));
            self.frame(atom, new, changes);
        }
        let changed: Vec<AtomId> =
            changes.chunk_by(|a, b| a.0.atom() == b.0.atom()).map(|run| run[0].0.atom()).collect();
        self.invariants(&changed);
    }

    fn action(
        &mut self,
        action: ActionId,
        variable: Var,
        changes: &mut Vec<Change>,
        claims: &mut Claims,
    ) {
        let Self { sheet, versions, spoilers, .. } = self;
        let (task, runs) = (versions.subtask.task, variable.positive());
        self.actions.push((action, variable));
        sheet.all(runs, versions.lits(&task.preconditions[action]));
        let conditional = task.conditional_effects[action].iter().filter(|&&effect| {
            versions.may_hold(&task.conditions[effect])
                && versions.lits(&task.consequences[effect]).next().is_some()
        });

        // No other action may change whether an effect fires, either way.
        let switches = conditional
            .clone()
            .flat_map(|&effect| &task.conditions[effect])
            .flat_map(|&literal| [literal, !literal]);
        let mut reads: smallvec::SmallVec<[Literal; 8]> =
            task.preconditions[action].iter().copied().chain(switches).collect();
        reads.sort_unstable();
        reads.dedup();
        for literal in reads.into_iter().filter(|&literal| versions.lit(literal).is_some()) {
            if task.is_derived(literal.atom()) {
                spoilers.note_need(literal, runs);
            } else {
                claims.push(literal.index(), Claim::need(runs));
            }
        }

        let mut cause = |by: Lit, literals: &[Literal]| {
            for &literal in literals.iter().filter(|&&literal| versions.lit(literal).is_some()) {
                changes.push((literal, by));
                claims.push((!literal).index(), Claim::spoil(runs, by));
                if !task.components.is_empty() {
                    spoilers.note_spoil(!literal, runs, by);
                }
            }
        };
        cause(runs, &task.effects[action]);
        for &effect in conditional {
            let fires = sheet.fresh(Role::Helper).positive();
            sheet.conjunction(
                fires,
                [runs].into_iter().chain(versions.lits(&task.conditions[effect])),
            );
            cause(fires, &task.consequences[effect]);
        }
    }

    /// Gives `atom` the variable `new`, which differs from its old one only by `changes`.
    fn frame(&mut self, atom: AtomId, new: Var, changes: &[Change]) {
        let Some(old) = self.versions.variables[atom].replace(new) else { return };
        for value in [true, false] {
            let causes = changes
                .iter()
                .filter(|(literal, _)| literal.is_positive() == value)
                .map(|&(_, by)| by);
            causes.clone().for_each(|by| self.sheet.implies(by, new.lit(value)));
            self.sheet.any(Gate::Frame, new.lit(value), [old.lit(value)].into_iter().chain(causes));
        }
    }

    /// States the invariants about the sorted atoms that have just got new variables.
    fn invariants(&mut self, changed: &[AtomId]) {
        let invariants = self.versions.subtask.invariants;
        for literal in
            changed.iter().flat_map(|&atom| [true, false].map(|value| Literal::of(atom, value)))
        {
            let Some(lit) = self.versions.lit(literal) else { continue };
            if invariants.are_mutex(literal, literal) {
                self.sheet.implies(lit, !lit);
            }
            let is_first_time =
                |other: &Literal| *other < literal || changed.binary_search(&other.atom()).is_err();
            for other in invariants
                .mutexes(literal)
                .filter(is_first_time)
                .filter_map(|other| self.versions.lit(other))
            {
                self.sheet.implies(lit, !other);
            }
        }
    }
}
