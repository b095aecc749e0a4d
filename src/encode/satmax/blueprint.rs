//! All that SAT-MAX-PLAN knows about a task whatever the horizon. It is worked out once, and then
//! only read, by any number of encoders.

use super::exclusion::Exclusions;
use crate::analysis::{Analyses, NEVER, PartId, Parts, PlanningGraph, Relevance, Width};
use crate::control::{Control, Stop};
use crate::ids::{IdVec, Lists};
use crate::task::{AtomId, Literal, Query, Task};

/// The choices that change the formula but not its plans.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub width: Width,
    /// Whether a variable carries a fact to the next level, rather than the fact itself.
    pub noops: bool,
    /// Whether interference is written in linear forms where pairs would be many.
    pub compact: bool,
}

impl Style {
    /// SAT-MAX-PLAN as published.
    pub fn plain(width: Width) -> Self {
        Self { width, noops: true, compact: false }
    }

    pub fn lean(width: Width) -> Self {
        Self { width, noops: false, compact: true }
    }
}

pub struct Blueprint<'a> {
    pub query: Query<'a>,
    pub task: &'a Task,
    pub parts: &'a Parts,
    pub graph: &'a PlanningGraph,
    pub style: Style,
    /// What is relevant under some horizon.
    pub ever: Relevance,
    /// The first level at which an atom can have a variable. Before it, the atom is false.
    pub atom_starts: IdVec<AtomId, u32>,
    /// The first level at which a part can have a variable.
    pub part_starts: IdVec<PartId, u32>,
    /// What a part implies at the next level: its effects on atoms that have variables and, in the
    /// compact style, the needs that its action leaves alone.
    pub outcomes: Lists<PartId, Literal>,
    pub(super) exclusions: Exclusions,
}

impl<'a> Blueprint<'a> {
    pub fn new(analyses: &'a Analyses<'a>, style: Style, control: &Control) -> Result<Self, Stop> {
        let graph = analyses.planning_graph(style.width, control)?;
        Self::over(analyses.query, analyses.parts(control)?, graph, style, control)
    }

    pub fn over(
        query: Query<'a>,
        parts: &'a Parts,
        graph: &'a PlanningGraph,
        style: Style,
        control: &Control,
    ) -> Result<Self, Stop> {
        let task = query.task;
        let ever = Relevance::unbounded(query, parts, graph);
        let start = |(part, &action): (PartId, &_)| {
            if ever.action_ends[action] > 0 { graph.part_levels[part] } else { NEVER }
        };
        let mut this = Self {
            part_starts: parts.owners.enumerate().map(start).collect(),
            atom_starts: IdVec::default(),
            outcomes: Lists::default(),
            exclusions: Exclusions::default(),
            query,
            task,
            parts,
            graph,
            style,
            ever,
        };
        this.atom_starts = task.atoms.ids().map(|atom| this.atom_start(atom)).collect();
        for part in parts.owners.ids() {
            control.check()?;
            let outcomes = this.outcomes_of(part);
            this.outcomes.push(outcomes);
        }
        this.exclusions = Exclusions::new(&this, control)?;
        Ok(this)
    }

    pub fn is_encoded(&self, part: PartId) -> bool {
        self.part_starts[part] != NEVER
    }

    pub fn is_relevant(&self, literal: Literal) -> bool {
        self.ever.literal_ends[literal] > 0
    }

    pub fn achievers(&self, literal: Literal) -> impl Iterator<Item = PartId> + Clone {
        self.parts.achievers[literal].iter().copied().filter(|&part| self.is_encoded(part))
    }

    /// An irrelevant atom keeps its variables if actions can contradict each other on it.
    fn atom_start(&self, atom: AtomId) -> u32 {
        let positive = Literal::of(atom, true);
        let both = [positive, !positive];
        let clashes = self.style.width == Width::Parallel
            && both.iter().all(|&literal| self.achievers(literal).next().is_some());
        if clashes || both.iter().any(|&literal| self.is_relevant(literal)) {
            self.graph.literal_levels[positive]
        } else {
            NEVER
        }
    }

    fn outcomes_of(&self, part: PartId) -> Vec<Literal> {
        if !self.is_encoded(part) {
            return Vec::new();
        }
        let parts = self.parts;
        let mut outcomes = parts.effects[part].to_vec();
        if self.style.compact {
            let action = parts.owners[part];
            // Parts are in the order of their actions.
            let falsified = |need: Literal| {
                parts.achievers[!need].binary_search_by_key(&action, |&it| parts.owners[it]).is_ok()
            };
            let kept = |&need: &Literal| !self.task.is_derived(need.atom()) && !falsified(need);
            outcomes.extend(parts.needs[part].iter().copied().filter(kept));
        }
        outcomes.retain(|literal| self.atom_starts[literal.atom()] != NEVER);
        outcomes.sort_unstable();
        outcomes.dedup();
        outcomes
    }
}
