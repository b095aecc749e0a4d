//! Likely modelling slips that only grounding reveals.

use super::prune::Possible;
use super::{GroundError, LostGoal, instantiate};
use crate::control::Control;
use crate::ids::IdVec;
use crate::pddl::{Domain, Problem, SchemaId};

#[derive(Debug, PartialEq, Eq)]
pub enum Lint {
    /// No instance of the action applies in any reachable state.
    NeverApplies(SchemaId),
    /// The task is unsolvable, for this reason.
    UnreachableGoal(LostGoal),
}

pub fn lints(
    domain: &Domain,
    problem: &Problem,
    control: &Control,
) -> Result<Vec<Lint>, GroundError> {
    let draft = instantiate::draft(domain, problem, control)?;
    let possible = Possible::of(&draft.task);
    let mut applies = IdVec::filled(false, domain.schemas.len());
    possible.actions.iter().for_each(|&action| applies[draft.task.schemas[action]] = true);
    let goal = draft.impossible_goal.or_else(|| possible.lost_goal(&draft.task));
    let idle = applies.ids().filter(|&schema| !applies[schema]).map(Lint::NeverApplies);
    Ok(idle.chain(goal.map(Lint::UnreachableGoal)).collect())
}
