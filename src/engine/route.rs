//! Turns a path of states into actions. From each state a short stage, a formula over the actions
//! that can run there and are cheap enough, finds the action that leads to the next.

use crate::analysis::{DeadEnds, Space, Ways};
use crate::control::Control;
use crate::encode::short_stage::{MAX_OFFERS, Offer, Origin, ShortStage};
use crate::portfolio::SearchError;
use crate::task::{ActionId, Query, State};

pub struct Router<'a> {
    query: Query<'a>,
    space: &'a Space,
    formula: ShortStage,
    no_dead_ends: DeadEnds,
}

impl<'a> Router<'a> {
    pub fn new(query: Query<'a>, space: &'a Space) -> Self {
        let task = query.task;
        Self { query, space, formula: ShortStage::new(task), no_dead_ends: DeadEnds::new(task) }
    }

    /// An action that costs at most `cost`, and leads from `state` to `end` on all atoms that are read.
    pub fn step(
        &mut self,
        state: &State,
        end: &State,
        cost: u64,
        control: &Control,
    ) -> Result<ActionId, SearchError> {
        let Self { query, space, formula, no_dead_ends } = self;
        let (mut offers, mut stage) = (Vec::new(), Vec::new());
        space.index.applicable(state, |action| {
            let is_affordable = query.weight_in(state, action) <= cost;
            offers.extend(is_affordable.then_some(Offer { cell: None, action: Some(action) }));
        });
        let origin = Origin { task: query.task, state, walk: None };
        let found = offers.chunks(MAX_OFFERS).find_map(|offers| {
            formula.encode(origin, offers, no_dead_ends);
            formula.require_end(origin, offers, end, |atom| !space.groups.places[atom].is_empty());
            formula.work += query.task.basic_atom_count as u64 / 4;
            formula.next(offers, &Ways::default(), &mut stage, control).and_then(|_| stage.pop())
        });
        control.check()?;
        found.ok_or_else(|| SearchError::Internal("no action leads along a path of states".into()))
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.formula.work)
    }
}
