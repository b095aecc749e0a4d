//! A lane of short stages: takes a node from the frontier, expands it outside the lock, and puts
//! the new ends into the tree. Together the lanes make a best-first search over states.

use super::SharedTree;
use super::expansion::{Expander, Harvest};
use super::frontier::{Frontier, Turn};
use super::groundwork::Groundwork;
use super::shared::Search;
use crate::control::Stop;
use crate::engine::Context;
use crate::portfolio::WorkBudget;
use crate::task::{ActionId, Query, State};

/// The share of all these lanes together, at first and once they have done [`RAMP_WORK`]. What the
/// other engines solve at all, they mostly solve early, and their ticks take longer.
const SHARES: [f64; 2] = [0.5, 23.0];
const RAMP_WORK: f64 = 9e7;
/// The most that they get while long stages make the progress.
const FOLLOWING_SHARE: f64 = 2.0;
/// A lane looks at the memory, and reports, whenever it has done this much more.
const WORK_PER_LOOK: u64 = 200_000;
/// What a lane waits for while the others hold all open nodes.
const IDLE_WORK: u64 = 100_000;

enum Next {
    /// With the tree's epoch.
    Turn(Turn, u32),
    Plan(Vec<ActionId>),
    Wait,
    Exhausted,
}

/// `None` if no node is left.
pub fn find_plan(
    shared: &SharedTree<'_>,
    seed: u64,
    budget: &mut WorkBudget,
) -> Result<Option<Vec<ActionId>>, Stop> {
    let Context { query, analyses, bounds, memory, monitor, .. } = shared.context;
    let (base, lanes) = (budget.share, shared.short_lanes as f64);
    budget.spend(4 * analyses.relaxation().size() as u64)?;
    let groundwork =
        shared.groundwork.get_or_try_init(|| Groundwork::lay(shared, seed, &budget.control))?;
    let (mut expander, mut end) = (Expander::new(shared, groundwork), query.start.clone());
    let (mut next_look, mut added) = (0, 0);
    loop {
        if budget.spent() >= next_look {
            next_look = budget.spent() + WORK_PER_LOOK;
            let ramp = (lanes * budget.spent() as f64 / RAMP_WORK).min(1.0);
            let share = SHARES[0] + ramp * (SHARES[1] - SHARES[0]);
            monitor.add_stages(std::mem::take(&mut added));
            expander.sieve = bounds.lessons.sieve();
            let mut search = shared.search();
            let follows = search.frontier.as_ref().is_some_and(Frontier::is_led_by_long_stages);
            budget.share = base * if follows { share.min(FOLLOWING_SHARE) } else { share } / lanes;
            // A vector that grows needs its own size once more.
            if search.tree.is_full() || !memory.can_spare(search.bytes()) {
                search.cut_back(query.start);
            }
        }
        let next = take_turn(&mut shared.search(), query, &mut expander.state);
        let (turn, epoch) = match next {
            Next::Turn(turn, epoch) => (turn, epoch),
            Next::Plan(plan) => return Ok(Some(plan)),
            Next::Exhausted => {
                bounds.lessons.suspect();
                return Ok(None);
            }
            Next::Wait => {
                budget.spend(IDLE_WORK)?;
                continue;
            }
        };
        expander.expand(turn, &budget.control);

        let (mut search, harvest) = (shared.search(), &expander.harvest);
        search.busy -= 1;
        let mut work = harvest.work;
        if search.epoch == epoch {
            if let Some((stage, ..)) = harvest.solution.and_then(|it| harvest.stages().nth(it)) {
                return Ok(Some([&search.tree.plan(turn.node), stage].concat()));
            }
            let known = search.tree.len();
            work = end_turn(&mut search, query, turn, harvest, &mut end);
            added += (search.tree.len() - known) as u64;
        }
        drop(search);
        budget.spend(work)?;
    }
}

/// `state` becomes that of the turn's node.
fn take_turn(search: &mut Search, query: Query<'_>, state: &mut State) -> Next {
    let Search { tree, frontier: Some(frontier), busy, epoch, .. } = search else {
        return Next::Exhausted;
    };
    frontier.catch_up(query.task, tree);
    let Some(turn) = frontier.next() else {
        return if *busy == 0 { Next::Exhausted } else { Next::Wait };
    };
    state.load(tree.words(turn.node));
    if state.holds_all(query.goal) {
        return Next::Plan(tree.plan(turn.node));
    }
    *busy += 1;
    Next::Turn(turn, *epoch)
}

/// Returns the work of the whole turn. `end` is scratch.
fn end_turn(
    search: &mut Search,
    query: Query<'_>,
    turn: Turn,
    harvest: &Harvest,
    end: &mut State,
) -> u64 {
    let Search { tree, frontier: Some(frontier), .. } = search else { return harvest.work };
    frontier.catch_up(query.task, tree);
    for (stage, words, rating) in harvest.stages() {
        end.load(words);
        let (node, _) = tree.insert(turn.node, stage, end);
        frontier.add(tree, turn, node, rating);
    }
    frontier.finish(tree, turn, harvest.estimate, harvest.cursor, harvest.work)
}
