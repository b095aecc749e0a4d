//! One stage: a short plan from a state to a partial goal, looked for among the actions near a
//! relaxed plan, and among more of them, with more effort, each time that fails.

use super::context::Context;
use super::ladder::{Ladder, Schedule};
use super::neighbourhood::Neighbourhood;
use super::rung::{Answer, Goal, Question};
use super::turns::Pace;
use crate::control::Stop;
use crate::graph::{Distances, Invariants};
use crate::ground::{ActionId, State};
use crate::ids::IdVec;
use crate::search::Steps;
use crate::search::cleanup::{Purpose, trim};
use crate::{dbglog, knob};

pub struct Stage<'a> {
    pub context: &'a Context<'a>,
    pub start: &'a State,
    /// Measured from `start`.
    pub distances: &'a Distances,
    pub goal: Goal<'a>,
    pub seed: u64,
}

impl Stage<'_> {
    /// Gives up once about `effort` is spent.
    pub fn solve(&self, effort: u64, pace: &mut Pace) -> Result<Answer, Stop> {
        let Context { task, relaxation, .. } = self.context;
        let end = pace.spent().saturating_add(effort);
        let mut near = Neighbourhood::new(task, relaxation, self.distances, self.goal.literals);
        let depth = self.depth();
        let mut size = near.actions.len();
        loop {
            let is_everything = !near.widen(size);
            pace.spend(std::mem::take(&mut near.work))?;
            let left = end.saturating_sub(pace.spent());
            let budget = if is_everything {
                left
            } else {
                left.min(knob!("SB", 300) * (depth as u64 + 4) * near.actions.len() as u64)
            };
            let answer = self.solve_among(near.actions.clone(), depth, budget, pace)?;
            match answer {
                Answer::Plan(_) => return Ok(answer),
                _ if is_everything => return Ok(answer),
                _ if pace.spent() >= end => return Ok(Answer::Unknown),
                _ => size = knob!("WID", 3) * near.actions.len().max(1),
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
        let mut near = Neighbourhood::new(
            self.context.task,
            &self.context.relaxation,
            self.distances,
            self.goal.literals,
        );
        near.include(known);
        let is_everything = !near.widen(breadth * known.len());
        pace.spend(near.work)?;
        Ok(match self.solve_among(near.actions, self.depth(), effort, pace)? {
            Answer::Refuted if !is_everything => Answer::Unknown,
            answer => answer,
        })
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

    fn solve_among(
        &self,
        mut actions: Vec<ActionId>,
        depth: usize,
        budget: u64,
        pace: &mut Pace,
    ) -> Result<Answer, Stop> {
        let (context, task) = (self.context, self.context.task);
        actions.sort_by_key(|&action| self.distances.to_operator(action));
        let observed = [self.goal.literals, &self.goal.clauses.concat()].concat();
        let local = Invariants::compute(
            task,
            &actions,
            self.start,
            &observed,
            100_000 + 8 * budget,
            &pace.control,
        )?;
        pace.spend(local.work / 8 + task.atom_count() as u64)?;
        let invariants = if local.is_known() { &local } else { &context.invariants };
        if local.clash(self.goal.literals).is_some() {
            dbglog!("  {} actions: h2 refutes", actions.len());
            return Ok(Answer::Refuted);
        }
        let step = context.encode(
            self.start,
            &local.actions,
            self.distances,
            &observed,
            invariants,
            context.stage_encoding(),
        );
        pace.spend(2 * step.size() as u64)?;
        let first =
            if context.stage_encoding() == crate::search::Encoding::Chain { 1 } else { depth };
        // Under a cost bound, no plan needs more steps than it can afford actions.
        let last = self.goal.bound.and_then(|bound| {
            let lightest =
                local.actions.iter().map(|&action| bound.weight(task.costs[action])).min();
            bound.units.checked_div(lightest.unwrap_or(1))
        });
        let last = last.unwrap_or(usize::MAX);
        let schedule = Schedule {
            first,
            last,
            growth: knob!("SG", 1.5),
            decay: knob!("SD", 0.8),
            ..context.schedule()
        };
        let mut ladder = Ladder::new(
            Question {
                task,
                step: &step,
                goal: self.goal,
                options: context.options,
                seed: self.seed,
            },
            schedule,
        );
        let answer = ladder.climb(budget, pace, &mut |_| {});
        context.monitor.add_effort(ladder.effort());
        let answer = answer?;
        dbglog!(
            "  {} -> {} actions, depth {depth}, h2 {} {}, size {}, budget {budget}",
            actions.len(),
            local.actions.len(),
            local.is_known(),
            local.work,
            step.size()
        );
        let Answer::Plan(steps) = answer else { return Ok(answer) };
        Ok(Answer::Plan(self.tidy(steps, pace)))
    }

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
