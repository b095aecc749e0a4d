//! One stage: a short plan from a state to a partial goal, looked for among the actions near a
//! relaxed plan, and among more of them, with more effort, each time that fails.

use super::context::Context;
use super::ladder::{Ladder, Schedule};
use super::neighbourhood::Neighbourhood;
use super::rung::{Answer, Goal, Question};
use super::turns::Pace;
use crate::control::Stop;
use crate::graph::{Distances, Invariants};
use crate::ground::{ActionId, Literal, State};
use crate::ids::IdVec;
use crate::search::cleanup::{Purpose, trim};
use crate::search::{Encoding, Steps};

/// How many times more actions each try has than the one before.
const WIDENING: usize = 3;
/// For a try that does not have all actions yet.
const WORK_PER_ACTION_AND_STEP: u64 = 300;
/// A wider try is not begun unless this much is left for it.
const SETUP_WORK_PER_ACTION: u64 = 100;
const INVARIANT_WORK_PER_ACTION: u64 = 4000;
/// Favours short horizons more than the complete search does, for the sake of short plans.
const GROWTH: f64 = 1.5;
const DECAY: f64 = 0.8;

pub struct Stage<'a> {
    pub context: &'a Context<'a>,
    pub start: &'a State,
    /// Measured from `start`.
    pub distances: &'a Distances,
    pub goal: Goal<'a>,
    pub encoding: Encoding,
    pub seed: u64,
}

impl Stage<'_> {
    /// Gives up once about `effort` is spent.
    pub fn solve(&self, effort: u64, pace: &mut Pace) -> Result<Answer, Stop> {
        let task = self.context.task;
        let end = pace.spent().saturating_add(effort);
        let mut near = self.neighbourhood();
        let depth = self.depth();
        let (mut size, mut tried) = (near.actions.len(), None);
        loop {
            let is_everything = !near.widen(size);
            size = WIDENING * near.actions.len().max(1);
            pace.spend(std::mem::take(&mut near.work))?;
            let left = end.saturating_sub(pace.spent());
            let local = self.analyse(near.actions.clone(), left, pace)?;
            let count = local.actions.len();
            let answer = if local.clash(self.goal.literals).is_some() {
                Answer::Refuted
            } else if is_everything {
                self.solve_among(&local, depth, usize::MAX, left, pace)?
            } else if tried.is_none_or(|tried| count > tried + tried / 4) {
                tried = Some(count);
                let budget = left.min(WORK_PER_ACTION_AND_STEP * (depth as u64 + 4) * count as u64);
                self.solve_among(&local, depth, depth + 2 * count, budget, pace)?
            } else {
                Answer::Unknown
            };
            if is_everything || matches!(answer, Answer::Plan(_)) {
                return Ok(answer);
            }
            if pace.spent() + SETUP_WORK_PER_ACTION * size.min(task.action_count()) as u64 >= end {
                return Ok(Answer::Unknown);
            }
        }
    }

    /// One try among `known` actions, which reach the goal, and `breadth` times as many near them.
    /// `Refuted` means that no plan at all meets the bound.
    pub fn solve_around(
        &self,
        known: &[ActionId],
        breadth: usize,
        effort: u64,
        pace: &mut Pace,
    ) -> Result<Answer, Stop> {
        let mut near = self.neighbourhood();
        near.include(known);
        let is_everything = !near.widen(breadth * known.len());
        pace.spend(near.work)?;
        let local = self.analyse(near.actions, effort, pace)?;
        Ok(match self.solve_among(&local, self.depth(), usize::MAX, effort, pace)? {
            Answer::Refuted if !is_everything => Answer::Unknown,
            answer => answer,
        })
    }

    fn neighbourhood(&self) -> Neighbourhood<'_> {
        let Context { task, relaxation, .. } = self.context;
        Neighbourhood::new(task, relaxation, self.distances, self.goal.literals, self.seed)
    }

    /// The steps that the relaxed plan takes, as a guess at the horizon.
    fn depth(&self) -> usize {
        let relaxation = &self.context.relaxation;
        let mut depths = IdVec::filled(0, relaxation.node_count());
        let plan = self.distances.relaxed_plan(relaxation, self.goal.literals);
        let supported =
            plan.into_iter().filter_map(|node| Some((node, self.distances.supporter(node)?)));
        let depth = supported.map(|(node, operator)| {
            let before = relaxation.needs[operator].iter().map(|&need| depths[need]).max();
            depths[node] = before.unwrap_or(0) + relaxation.delay(operator, node) as usize;
            depths[node]
        });
        depth.max().unwrap_or(0).max(1)
    }

    fn observed(&self) -> Vec<Literal> {
        [self.goal.literals, &self.goal.clauses.concat()].concat()
    }

    /// What `actions` alone can do from the start. Their invariants are stronger than the task's,
    /// and often show at once that more actions are needed.
    fn analyse(
        &self,
        mut actions: Vec<ActionId>,
        effort: u64,
        pace: &mut Pace,
    ) -> Result<Invariants, Stop> {
        let task = self.context.task;
        fastrand::Rng::with_seed(self.seed).shuffle(&mut actions);
        actions.sort_by_key(|&action| self.distances.to_operator(action));
        let budget = (INVARIANT_WORK_PER_ACTION * actions.len() as u64).min(4 * effort) + 100_000;
        let (observed, control) = (self.observed(), &pace.control);
        let local = Invariants::compute(task, &actions, self.start, &observed, budget, control)?;
        pace.spend(local.work / 8 + task.atom_count() as u64 / 4)?;
        Ok(local)
    }

    fn solve_among(
        &self,
        local: &Invariants,
        depth: usize,
        longest: usize,
        budget: u64,
        pace: &mut Pace,
    ) -> Result<Answer, Stop> {
        let Self { context, start, distances, goal, encoding, seed } = *self;
        let (Context { task, options, .. }, observed) = (context, self.observed());
        let invariants = if local.is_known() { local } else { &context.invariants };
        let step =
            context.encode(start, &local.actions, distances, &observed, invariants, encoding);
        pace.spend(step.size() as u64)?;
        let first = if self.encoding == Encoding::Chain { 1 } else { depth };
        // Under a cost bound, no plan needs more steps than it can afford actions.
        let last = self.goal.bound.and_then(|bound| {
            let lightest =
                local.actions.iter().map(|&action| bound.weight(task.costs[action])).min();
            bound.units.checked_div(lightest.unwrap_or(1))
        });
        let last = last.unwrap_or(longest);
        let whole = context.schedule();
        let memory_bytes = whole.memory_bytes / context.threads.max(2) as u64;
        let schedule =
            Schedule { first, last, growth: GROWTH, decay: DECAY, memory_bytes, ..whole };
        let mut ladder = Ladder::new(Question { task, step: &step, goal, options, seed }, schedule);
        let answer = ladder.climb(budget, pace, &mut |_| {});
        context.monitor.add_effort(ladder.effort());
        Ok(match answer? {
            Answer::Plan(steps) => Answer::Plan(self.tidy(steps, pace)),
            failure => failure,
        })
    }

    /// Without needless actions, unless the goal's clauses need them.
    fn tidy(&self, steps: Steps, pace: &Pace) -> Steps {
        let purpose = Purpose {
            task: self.context.task,
            start: self.start,
            goal: self.goal.literals,
            sharing: self.context.sharing(),
        };
        let tidied = trim(purpose, steps.clone(), &pace.control);
        let end = self.start.after(purpose.task, tidied.iter().flatten());
        let is_alive =
            self.goal.clauses.iter().all(|clause| clause.iter().any(|&literal| end.holds(literal)));
        if is_alive { tidied } else { steps.into_iter().filter(|step| !step.is_empty()).collect() }
    }
}
