//! What short stages need to know of the task. The first lane to make some works it out for all.

use super::SharedTree;
use super::frontier::Frontier;
use super::novelty::Novelty;
use crate::analysis::{ActionIndex, LandmarkCount, Stocks, Walk};
use crate::control::{Control, Stop};
use crate::engine::Context;
use crate::ids::Id;

pub struct Groundwork {
    pub walk: Option<Walk>,
    /// Without the walk's moves, and with the agent's cell left out of the preconditions.
    pub index: ActionIndex,
    /// What applying an action costs, in the solver's ticks.
    pub work_per_action: usize,
}

impl Groundwork {
    /// Also gives the tree its frontier.
    pub fn lay(shared: &SharedTree<'_>, seed: u64, control: &Control) -> Result<Self, Stop> {
        let Context { query, analyses, .. } = shared.context;
        let (task, invariants) = (query.task, analyses.invariants(control)?);
        let walk = Walk::find(task, &invariants.actions, invariants);
        let actions = walk.as_ref().map_or(&invariants.actions, |walk| &walk.others);
        let is_cell = |literal| walk.as_ref().is_some_and(|walk| walk.cell_of(literal).is_some());
        let index = ActionIndex::new(task, actions, invariants, is_cell);

        // Where a walk happens to end is no news.
        let cells = walk.iter().flat_map(Walk::atoms).map(Id::index);
        let novelty = Novelty::new(query.start.words().len(), cells);
        let (landmarks, stocks) =
            (LandmarkCount::new(analyses, control)?, Stocks::find(query, invariants));
        shared.search().frontier =
            Some(Frontier::new(landmarks, novelty, stocks, query.start, seed));
        let literals = task.literal_count() / task.action_count().max(1);
        Ok(Self { walk, index, work_per_action: 3 + literals / 3 + task.bodies.item_count() / 16 })
    }
}
