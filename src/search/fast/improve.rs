//! Makes a plan cheaper by solving windows of it again, either for the fewest steps or under a
//! bound on their cost. The plan is valid at all times, and never gets worse.

use fastrand::Rng;

use super::context::Context;
use super::precedence::{Precedence, Reads};
use super::rung::{Answer, Goal};
use super::stage::Stage;
use super::turns::Pace;
use super::window::Window;
use crate::control::Stop;
use crate::encode::linear::{CostBound, Sharing};
use crate::graph::Distances;
use crate::ground::ActionId;
use crate::search::cleanup::{Purpose, trim};
use crate::search::{Encoding, Steps};

/// The most actions in a window, and the work on it, until such windows stop paying.
const FIRST_WINDOW: usize = 14;
const FIRST_EFFORT: u64 = 40_000;
/// How many times its own actions a window may choose from.
const FIRST_BREADTH: usize = 6;

pub struct Improver<'a> {
    context: &'a Context<'a>,
    pub best: Steps,
    order: Precedence,
    reads: Reads<'a>,
    distances: Distances,
    /// The least positive cost of an action.
    cheapest: f64,
    rng: Rng,
}

enum Attempt {
    Better,
    NoBetter,
    /// No plan at all is cheaper.
    Optimal,
}

impl<'a> Improver<'a> {
    pub fn new(context: &'a Context<'a>, steps: Steps, seed: u64) -> Self {
        let mut reads = Reads::new(context.task);
        let order = Precedence::new(&mut reads, steps.concat().into());
        let best = [order.steps(context.sharing()), steps]
            .into_iter()
            .min_by_key(Vec::len)
            .unwrap_or_default();
        let cheapest = context
            .task
            .costs
            .iter()
            .copied()
            .filter(|&cost| cost > 0.0)
            .fold(f64::INFINITY, f64::min);
        Self {
            context,
            best,
            order,
            reads,
            distances: context.distances.clone(),
            cheapest,
            rng: Rng::with_seed(seed),
        }
    }

    /// A quick pass, which ends when `budget` is spent or windows stop paying.
    pub fn polish(&mut self, budget: u64, pace: &mut Pace) -> Result<(), Stop> {
        let mut misses = 0;
        while pace.spent() < budget && misses < self.order.plan.len() {
            let size = self.rng.usize(4..=FIRST_WINDOW);
            match self.attempt(size, false, FIRST_EFFORT, pace)? {
                Attempt::Better => misses = 0,
                Attempt::NoBetter => misses += 1,
                Attempt::Optimal => break,
            }
        }
        Ok(())
    }

    /// Goes on until it is stopped or the plan is optimal, with more effort and larger windows
    /// whenever the smaller ones are exhausted.
    pub fn persist(&mut self, pace: &mut Pace) -> Result<(), Stop> {
        let (mut effort, mut largest, mut misses) = (FIRST_EFFORT, FIRST_WINDOW, 0);
        while self.cost(self.order.plan.iter()) > 0.0 {
            let size = self.rng.usize(4..=largest);
            let bounded = self.rng.bool();
            match self.attempt(size, bounded, effort, pace)? {
                Attempt::Better => {
                    self.context.monitor.improved(&self.best);
                    misses = 0;
                }
                Attempt::NoBetter => misses += size,
                Attempt::Optimal => break,
            }
            if misses > 8 * self.order.plan.len().max(largest) {
                (effort, largest, misses) = (
                    (2 * effort).min(FIRST_EFFORT.max(pace.spent())),
                    (largest + largest / 3).min(2 * self.order.plan.len() + 4),
                    0,
                );
            }
        }
        Ok(())
    }

    fn cost<'p>(&self, actions: impl IntoIterator<Item = &'p ActionId>) -> f64 {
        actions.into_iter().map(|&action| self.context.task.costs[action]).sum()
    }

    fn attempt(
        &mut self,
        size: usize,
        bounded: bool,
        effort: u64,
        pace: &mut Pace,
    ) -> Result<Attempt, Stop> {
        let Context { task, relaxation, .. } = self.context;
        let window = Window::random(&self.order, size, &mut self.rng);
        let start = self.context.start.after(task, &window.before);
        let is_whole = window.inside.len() == self.order.plan.len();
        let literals = if is_whole {
            task.goal.clone()
        } else {
            window.obligations(task, &start.after(task, &window.inside), &mut self.reads)
        };
        self.distances.measure(task, relaxation, &start);
        let replay = self.order.size() * 4 + self.order.plan.len() * task.bodies.item_count() / 8;
        pace.spend((replay + relaxation.size() / 4) as u64)?;

        let cost = self.cost(&window.inside);
        let bound = (bounded && cost > 0.0).then(|| CostBound::below(cost, self.cheapest));
        let goal = Goal { literals: &literals, clauses: &[], bound };
        let stage = Stage {
            context: self.context,
            start: &start,
            distances: &self.distances,
            goal,
            encoding: self.context.options.encoding.unwrap_or(Encoding::Exists),
            seed: self.rng.u64(..),
        };
        let replacement = match stage.solve_around(
            &window.inside,
            self.rng.usize(1..=FIRST_BREADTH + (effort / (4 * FIRST_EFFORT)) as usize),
            effort,
            pace,
        )? {
            Answer::Plan(steps) => steps.concat(),
            Answer::Refuted if is_whole => return Ok(Attempt::Optimal),
            Answer::Refuted | Answer::Unknown => {
                return Ok(Attempt::NoBetter);
            }
        };
        let (new, old) =
            ((self.cost(&replacement), replacement.len()), (cost, window.inside.len()));

        // An equally good plan is taken too: it may have better windows.
        if new > old || replacement == window.inside {
            return Ok(Attempt::NoBetter);
        }
        let mut plan = [window.before, replacement, window.after].concat();
        if new < old {
            plan = trim(
                Purpose { sharing: Sharing::FixedOrder, ..self.context.purpose() },
                plan.into_iter().map(|action| vec![action]).collect(),
                &pace.control,
            )
            .concat();
        }
        let order = Precedence::new(&mut self.reads, plan.into());
        let steps = order.steps(self.context.sharing());
        if steps.len() > self.context.schedule().last {
            return Ok(Attempt::NoBetter);
        }
        self.order = order;
        if new == old {
            return Ok(Attempt::NoBetter);
        }
        self.best = steps;
        Ok(Attempt::Better)
    }
}
