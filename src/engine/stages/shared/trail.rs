//! The paths of the lanes of long stages, for a report. The tree cannot tell them, since it keeps only
//! the first way to each state.

use rustc_hash::FxHashMap;

use crate::engine::stages::tree::NodeId;
use crate::ids::{IdVec, typed_id};
use crate::portfolio::StagePath;
use crate::task::ActionId;

typed_id!(
    /// A stage, with those before it.
    TrailId
);

#[derive(Default)]
pub struct Trails {
    /// Each with the one before, unless it begins at the start.
    stages: IdVec<TrailId, (Option<TrailId>, Vec<ActionId>)>,
    /// For the nodes that a lane may have taken over from short stages, by the tree's epoch.
    adopted: FxHashMap<(u32, NodeId), Option<TrailId>>,
}

impl Trails {
    pub fn extend(&mut self, trail: Option<TrailId>, stage: &[ActionId]) -> TrailId {
        self.stages.push((trail, stage.to_vec()))
    }

    pub fn adopt<'a>(&mut self, node: (u32, NodeId), stages: impl Iterator<Item = &'a [ActionId]>) {
        if !self.adopted.contains_key(&node) {
            let trail = stages.fold(None, |trail, stage| Some(self.extend(trail, stage)));
            self.adopted.insert(node, trail);
        }
    }

    pub fn of_adopted(&self, node: (u32, NodeId)) -> Option<TrailId> {
        self.adopted.get(&node).copied().flatten()
    }

    pub fn path(&self, end: TrailId, may_be_joined: bool) -> StagePath {
        let back = std::iter::successors(Some(end), |&trail| self.stages[trail].0);
        let mut stages: Vec<_> = back.map(|trail| self.stages[trail].1.clone()).collect();
        stages.reverse();
        StagePath { stages, may_be_joined }
    }
}
