//! Makes the incumbent better by solving windows of it again, either for the fewest steps or under
//! a bound on their cost. This is large-neighbourhood search, after Siddiqui and Haslum.
//!
//! A replacement gives the rest of the plan all that it needs, so the plan is valid at all times.

mod window;

use fastrand::Rng;

use self::window::Window;
use super::horizons::Answer;
use super::stages::{Stage, StageContext};
use super::{Context, LinearConfig, StepRule};
use crate::analysis::{Distances, Sharing};
use crate::control::{Control, Stop};
use crate::encode::CostBound;
use crate::portfolio::WorkBudget;
use crate::task::{ActionId, Objective, Query};
use crate::transform::{Precedence, Reads, trim};

/// Some hundredths of a second. A plan that was hard to find gets more, in proportion.
const POLISH_WORK: u64 = 1_500_000;
/// The most actions in a window, and the work on it, until such windows stop paying.
const FIRST_WINDOW: usize = 14;
const FIRST_EFFORT: u64 = 40_000;
/// How many times its own actions a window may choose from.
const FIRST_BREADTH: usize = 6;

pub struct Improver<'a> {
    context: StageContext<'a>,
    /// The plan at hand, which is the incumbent or an equally good one, and the objective's value.
    order: Precedence,
    value: u64,
    reads: Reads<'a>,
    distances: Distances,
    rng: Rng,
}

#[derive(PartialEq)]
enum Attempt {
    Better,
    NoBetter,
    /// No plan at all weighs less.
    Optimal,
}

impl<'a> Improver<'a> {
    /// `None` if there is no incumbent.
    pub fn new(
        shared: Context<'a>,
        config: &'a LinearConfig,
        seed: u64,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        control.check()?;
        let Some(plan) = shared.bounds.incumbent() else { return Ok(None) };
        let mut reads = Reads::new(shared.query.task);
        let order = Precedence::new(&mut reads, plan.concat().into());
        shared.bounds.offer(order.steps(config.sharing()));
        Ok(Some(Self {
            context: StageContext::new(shared, config, control)?,
            order,
            value: shared.query.value(&plan),
            reads,
            distances: shared.analyses.distances().clone(),
            rng: Rng::with_seed(seed),
        }))
    }

    /// A quick pass, which ends when its work is spent or windows stop paying.
    pub fn polish(&mut self, budget: &mut WorkBudget) -> Result<(), Stop> {
        let (end, mut misses) = (budget.spent() + POLISH_WORK + budget.spent() / 8, 0);
        while budget.spent() < end && misses < self.order.plan.len() {
            let size = self.rng.usize(4..=FIRST_WINDOW);
            match self.attempt(size, false, FIRST_EFFORT, budget)? {
                Attempt::Better => misses = 0,
                Attempt::NoBetter => misses += 1,
                Attempt::Optimal => break,
            }
        }
        Ok(())
    }

    /// Goes on until it is stopped or no plan weighs less, with more effort and larger windows
    /// whenever the smaller ones are exhausted.
    pub fn persist(&mut self, budget: &mut WorkBudget) -> Result<(), Stop> {
        let (mut effort, mut largest, mut misses) = (FIRST_EFFORT, FIRST_WINDOW, 0);
        let started = budget.spent();
        while self.value > 0 {
            let (size, bounded) = (self.rng.usize(4..=largest), self.rng.bool());
            match self.attempt(size, bounded, effort, budget)? {
                Attempt::Better => misses = 0,
                Attempt::NoBetter => misses += size,
                Attempt::Optimal => break,
            }
            if misses > 8 * self.order.plan.len().max(largest) {
                effort = (2 * effort).min(FIRST_EFFORT.max(budget.spent() - started));
                largest = (largest + largest / 3).min(2 * self.order.plan.len() + 4);
                misses = 0;
            }
        }
        Ok(())
    }

    /// Goes on from the incumbent, if another engine has found a better one.
    fn catch_up(&mut self) {
        let Context { query, bounds, .. } = self.context.shared;
        if bounds.upper() < Some(self.value)
            && let Some(plan) = bounds.incumbent()
        {
            self.value = query.value(&plan);
            self.order = Precedence::new(&mut self.reads, plan.concat().into());
        }
    }

    fn attempt(
        &mut self,
        size: usize,
        bounded: bool,
        effort: u64,
        budget: &mut WorkBudget,
    ) -> Result<Attempt, Stop> {
        self.catch_up();
        if self.order.plan.len() == 0 {
            return Ok(Attempt::Optimal);
        }
        let StageContext { task, relaxation, config, shared, .. } = self.context;
        let window = Window::random(&self.order, size, &mut self.rng);
        let start = &shared.query.start.after(task, &window.before);
        let is_whole = window.inside.len() == self.order.plan.len();
        let goal = &match is_whole {
            true => shared.query.goal.to_vec(),
            false => window.obligations(
                shared.query,
                &start.after(task, &window.inside),
                &mut self.reads,
            ),
        };
        self.distances.measure(task, relaxation, start);
        let replay = self.order.size() * 4 + self.order.plan.len() * task.bodies.item_count() / 8;
        budget.spend((replay + relaxation.size() / 4) as u64)?;

        let query = self.context.query(start, goal);
        let weight = query.total(&window.inside);
        let stage = Stage {
            context: &self.context,
            start,
            distances: &self.distances,
            goal,
            clauses: &[],
            bound: (bounded && weight > 0).then(|| CostBound::below(weight)),
            rule: config.step_rule.unwrap_or(StepRule::Exists),
            seed: self.rng.u64(..),
        };
        let breadth = self.rng.usize(1..=FIRST_BREADTH + (effort / (4 * FIRST_EFFORT)) as usize);
        Ok(match stage.solve_around(&window.inside, breadth, effort, budget)? {
            Answer::Plan(steps) => self.replace(query, window, steps.concat(), &budget.control),
            // A stage leaves out the actions that can only make others cheaper.
            Answer::Refuted if is_whole && query.reductions().trimming => {
                if query.objective != Objective::Steps {
                    shared.bounds.raise(weight);
                }
                Attempt::Optimal
            }
            Answer::Refuted | Answer::Unknown => Attempt::NoBetter,
        })
    }

    /// `query` is the window's. An equally good plan is taken too: it may have better windows.
    fn replace(
        &mut self,
        query: Query<'_>,
        window: Window,
        replacement: Vec<ActionId>,
        control: &Control,
    ) -> Attempt {
        let Context { query: whole, bounds, .. } = self.context.shared;
        let [new, old] = [&replacement, &window.inside].map(|it| (query.total(it), it.len()));
        if new > old || replacement == window.inside {
            return Attempt::NoBetter;
        }
        let mut plan = [window.before, replacement, window.after].concat();
        if new < old {
            let steps = plan.into_iter().map(|action| vec![action]).collect();
            plan = trim(whole, Sharing::FixedOrder, steps, control).concat();
        }
        let order = Precedence::new(&mut self.reads, plan.into());
        let steps = order.steps(self.context.config.sharing());
        let value = whole.value(&steps);
        if steps.len() > bounds.max_steps || value > self.value {
            return Attempt::NoBetter;
        }
        let is_better = new < old || value < self.value;
        (self.order, self.value) = (order, value);
        if is_better {
            bounds.offer(steps);
        }
        if is_better { Attempt::Better } else { Attempt::NoBetter }
    }
}
