//! Solves a task in stages. The `search` asks `targets` what to reach next, and each `stage` puts
//! that to a formula over the `neighbourhood` of a relaxed plan only.

mod neighbourhood;
mod search;
mod stage;
mod targets;

pub use stage::{Stage, StageContext};
pub use targets::SubgoalPolicy;

use super::{Context, LinearConfig};
use crate::control::Stop;
use crate::portfolio::WorkBudget;
use crate::task::Steps;
use crate::transform::{Precedence, Reads};

/// The work that the other engines get before the search by landmarks, whose plans are longer.
const HEAD_START: u64 = 1_500_000;

/// `None` if the plan has more steps than the user allows. Each lane has its own seed.
pub fn find_plan(
    context: Context<'_>,
    config: &LinearConfig,
    policy: SubgoalPolicy,
    lane: u64,
    budget: &mut WorkBudget,
) -> Result<Option<Steps>, Stop> {
    let context = StageContext::new(context, config, &budget.control)?;
    if policy == SubgoalPolicy::Landmarks {
        budget.spend(HEAD_START + 8 * context.relaxation.size() as u64)?;
    }
    let (seed, shared) = (config.seed.wrapping_add(lane), context.shared);
    let plan = search::StageSearch::new(&context, policy, seed, &budget.control)?.run(budget)?;
    let steps = Precedence::new(&mut Reads::new(context.task), plan.into()).steps(config.sharing());
    Ok((steps.len() <= shared.bounds.max_steps).then_some(steps))
}
