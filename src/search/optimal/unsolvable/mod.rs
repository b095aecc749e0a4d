//! Proves that a task has no plan, by property-directed reachability: it learns sets of literals
//! that no reachable state has, until those exclude the goal and no step leads into them. The
//! planning graph's mutexes are the first such sets. Given enough work, it decides every task.

mod frames;
mod step;

use self::frames::Frames;
use self::step::Step;
use crate::control::{Control, Stop};
use crate::ground::Task;

/// What setting up costs for each literal of the task, in the solver's ticks.
const SETUP_WORK_PER_LITERAL: u64 = 60;
const TINY_ATOMS: usize = 60;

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
    granted: u64,
    frames: Option<Frames>,
    finding: Finding,
}

impl<'a> Prover<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, granted: 0, frames: None, finding: Finding::Open }
    }

    /// Whether the task is so small that a finding should come soon, and merits a large share.
    pub fn is_quick_on(task: &Task) -> bool {
        task.basic_atom_count <= TINY_ATOMS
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
                None => Frames::new(self.task, Step::new(self.task, control)?),
            };
            self.finding = frames.run(allowed, control)?;
            self.frames = (self.finding == Finding::Open).then_some(frames);
        }
        Ok(self.finding.clone())
    }

    fn setup_work(&self) -> u64 {
        let (size, atoms) = (self.task.literal_count() as u64, self.task.atom_count() as u64);
        (SETUP_WORK_PER_LITERAL + atoms / 16) * size + 4 * atoms * atoms
    }
}
