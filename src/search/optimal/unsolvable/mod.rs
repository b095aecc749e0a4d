//! Proves that a task has no plan, by property-directed reachability: it learns sets of literals
//! that no reachable state has, until those exclude the goal and no step leads into them. The
//! planning graph's mutexes are the first such sets. Given enough work, it decides every task.

mod frames;
mod step;

use self::frames::Frames;
use self::step::Step;
use crate::control::{Control, Stop};
use crate::graph::{Parts, PlanningGraph, Width};
use crate::ground::Task;

/// What setting up costs for each literal of the task, in the solver's ticks.
const SETUP_WORK_PER_LITERAL: u64 = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// Proved, for this reason.
    Unsolvable(String),
    /// A plan exists. Further calls cost nothing.
    Solvable,
    Open,
}

/// Does nothing, and holds no memory, until it has been given enough work to set itself up.
pub struct Prover<'a> {
    task: &'a Task,
    analysis: Option<(&'a Parts, &'a PlanningGraph)>,
    granted: u64,
    frames: Option<Frames>,
    finding: Finding,
}

impl<'a> Prover<'a> {
    /// A prover that builds its own planning graph.
    pub fn new(task: &'a Task) -> Self {
        Self { task, analysis: None, granted: 0, frames: None, finding: Finding::Open }
    }

    pub(super) fn with_graph(task: &'a Task, parts: &'a Parts, graph: &'a PlanningGraph) -> Self {
        Self { analysis: Some((parts, graph)), ..Self::new(task) }
    }

    /// Goes on for about `work` more ticks. What it overspends is taken from later calls.
    pub fn run(&mut self, work: u64, control: &Control) -> Result<Finding, Stop> {
        self.granted = self.granted.saturating_add(work);
        if self.finding == Finding::Open
            && let Some(allowed) = self.granted.checked_sub(self.setup_work())
        {
            // A stop may leave the frames half changed, and then they are dropped.
            let mut frames = match self.frames.take() {
                Some(frames) => frames,
                None => Frames::new(self.task, self.step(control)?),
            };
            self.finding = frames.run(allowed, control)?;
            self.frames = (self.finding == Finding::Open).then_some(frames);
        }
        Ok(self.finding.clone())
    }

    fn setup_work(&self) -> u64 {
        let (size, atoms) = (self.task.literal_count() as u64, self.task.atom_count() as u64);
        match self.analysis {
            Some((_, graph)) => SETUP_WORK_PER_LITERAL * size + graph.mutexes.item_count() as u64,
            None => (SETUP_WORK_PER_LITERAL + atoms / 8) * size + 4 * atoms * atoms,
        }
    }

    fn step(&self, control: &Control) -> Result<Step, Stop> {
        let task = self.task;
        if let Some((parts, graph)) = self.analysis {
            return Step::new(task, parts, graph, control);
        }
        let parts = Parts::new(task, control)?;
        let graph = PlanningGraph::new(task, &parts, Width::Sequential, control)?;
        Step::new(task, &parts, &graph, control)
    }
}
