//! One horizon of a linear encoding with its solver, worked on a slice at a time.

use std::sync::Arc;
use std::time::Instant;

use crate::branch::{Guide, Support};
use crate::control::Control;
use crate::encode::linear::{CostBound, Role, Step};
use crate::encode::{KindCounts, Label};
use crate::ground::{Literal, State, Task};
use crate::sat::{self, Brancher, Budget, Config, Lit, Outcome, Solver};
use crate::search::{Branching, Effort, HorizonResult, HorizonStats, Options, Steps};

/// The work under the activity rule, relative to that under support-driven decisions.
const ACTIVITY_SHARE: f64 = 1.5;
/// Conflicts between restarts; the rule can change at each.
const RUN: u64 = 60;

/// A step, and what must hold after the last one.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub task: &'a Task,
    pub step: &'a Step,
    pub goal: Goal<'a>,
    pub options: &'a Options,
    pub seed: u64,
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub literals: &'a [Literal],
    /// One literal of each.
    pub clauses: &'a [Vec<Literal>],
    pub bound: Option<CostBound>,
}

pub enum Answer {
    Plan(Steps),
    /// There is no plan this short.
    Refuted,
    Unknown,
}

enum Steered {
    BySupport(Solver<Support>),
    ByFlags(Solver<Guide>),
}

macro_rules! with_solver {
    ($steered:expr, $solver:ident => $body:expr) => {
        match $steered {
            Steered::BySupport($solver) => $body,
            Steered::ByFlags($solver) => $body,
        }
    };
}

pub struct Rung<'a> {
    question: Question<'a>,
    pub horizon: usize,
    solver: Steered,
    /// The work done under support-driven decisions, and under the activity rule.
    work_by_rule: [u64; 2],
    result: HorizonResult,
    seconds: f64,
    flag_decisions: KindCounts,
}

impl<'a> Question<'a> {
    pub fn variable_count(&self, horizon: usize) -> usize {
        self.step.variable_count(horizon)
            + self.goal.bound.map_or(0, |bound| bound.size(self.step, horizon))
    }

    /// The work of setting up a horizon and propagating its start and goal.
    pub fn opening_work(&self, horizon: usize) -> u64 {
        3 * self.variable_count(horizon) as u64
            + (horizon * (1 + self.step.unshared_size() / 2)) as u64
    }

    pub fn expected_bytes(&self, horizon: usize) -> u64 {
        (96 * self.variable_count(horizon) + 8 * horizon * (1 + self.step.unshared_size())) as u64
    }

    pub fn open(self, horizon: usize) -> Rung<'a> {
        let started = Instant::now();
        let Self { step, goal, options, seed, .. } = self;
        let units = goal.literals.iter().map(std::slice::from_ref);
        let clauses = units.chain(goal.clauses.iter().map(Vec::as_slice));
        let clauses: Vec<Vec<Lit>> =
            clauses.filter_map(|clause| step.clause(clause, horizon)).collect();
        let config = Config { seed, engine: options.solver.engine, ..Config::light() };
        let mut solver = if options.rules.is_plain()
            && matches!(options.branching, None | Some(Branching::Support))
        {
            let support = Support::new(Arc::clone(&step.circuit), clauses.clone());
            Steered::BySupport(Solver::with_brancher(Config { restarts: false, ..config }, support))
        } else {
            let mut guide = options.guide();
            guide.extend(self.labels(horizon));
            Steered::ByFlags(Solver::with_brancher(config, guide))
        };
        with_solver!(&mut solver, solver => {
            step.unroll(horizon, solver);
            if let Some(bound) = goal.bound {
                bound.impose(self.task, step, horizon, solver);
            }
            clauses.iter().for_each(|clause| solver.add_clause(clause));
        });
        let (work_by_rule, result, flag_decisions) = Default::default();
        Rung {
            question: self,
            horizon,
            solver,
            work_by_rule,
            result,
            seconds: started.elapsed().as_secs_f64(),
            flag_decisions,
        }
    }

    fn labels(&self, horizon: usize) -> impl Iterator<Item = Label> {
        let Self { task, step, .. } = *self;
        let initial = State::initial(task);
        let block = step.circuit.roles.iter().map(move |&role| {
            let fact =
                if let Role::Fact(atom) = role { Some(Literal::of(atom, true)) } else { None };
            let initial = fact.is_some_and(|fact| initial.holds(fact));
            let goal = fact.is_some_and(|fact| task.goal.binary_search(&fact).is_ok());
            Label { kind: role.into(), level: 0, initial, goal }
        });
        let blocks = (0..=horizon as u32)
            .flat_map(move |level| block.clone().map(move |label| Label { level, ..label }));
        blocks.take(step.variable_count(horizon))
    }

    /// The model's plan, unless it leans on a cycle of derived atoms; that is then forbidden.
    fn accept<B: Brancher>(&self, solver: &mut Solver<B>, horizon: usize) -> Answer {
        let loops =
            self.step.loop_clauses(self.task, &solver.model()[..self.step.variable_count(horizon)]);
        if loops.is_empty() {
            return Answer::Plan(self.step.decode(solver.model(), horizon));
        }
        for (clause, time) in
            loops.iter().flat_map(|clause| (1..=horizon).map(move |time| (clause, time)))
        {
            let shifted: Vec<_> =
                clause.iter().map(|lit| lit.shifted(time * self.step.period)).collect();
            solver.add_clause(&shifted);
        }
        Answer::Unknown
    }
}

impl Rung<'_> {
    pub fn work(&self) -> u64 {
        match &self.solver {
            Steered::BySupport(solver) => solver.work() + solver.brancher().visits,
            Steered::ByFlags(solver) => solver.work(),
        }
    }

    pub fn memory_bytes(&self) -> u64 {
        with_solver!(&self.solver, solver => solver.memory_bytes() as u64)
    }

    fn stats(&self) -> &sat::Stats {
        with_solver!(&self.solver, solver => solver.stats())
    }

    pub fn effort(&self) -> Effort {
        let decisions = match &self.solver {
            Steered::BySupport(solver) => solver.brancher().decisions,
            Steered::ByFlags(_) => self.flag_decisions,
        };
        Effort::of(self.stats(), decisions)
    }

    pub fn row(&self) -> HorizonStats {
        let (step, horizon) = (self.question.step, self.horizon);
        let (fact, action) =
            (step.fact_count(horizon) as u64, (horizon * step.actions.len()) as u64);
        let variables = step.variable_count(horizon) as u64;
        let variables_by_kind =
            KindCounts { fact, action, noop: 0, auxiliary: variables - fact - action };
        HorizonStats {
            horizon,
            result: self.result,
            variables,
            clauses: step.clause_count(horizon) as u64,
            variables_by_kind,
            effort: self.effort(),
            seconds: self.seconds,
        }
    }

    pub fn advance(&mut self, work: u64, control: &Control) -> Answer {
        let (started, before, conflicts) = (Instant::now(), self.work(), self.stats().conflicts);
        let budget = Budget::work(work).and_conflicts(RUN - conflicts % RUN);
        let answer = with_solver!(&mut self.solver, solver => match solver.solve(&[], budget, control) {
            Outcome::Sat => self.question.accept(solver, self.horizon),
            Outcome::Unsat => Answer::Refuted,
            Outcome::Paused => Answer::Unknown,
        });
        let spent = self.work() - before;
        match &mut self.solver {
            Steered::BySupport(solver) => {
                self.work_by_rule[usize::from(solver.brancher().resting)] += spent;
                if matches!(answer, Answer::Unknown)
                    && solver.stats().conflicts / RUN > conflicts / RUN
                {
                    solver.restart_now();
                    let [support, activity] = self.work_by_rule;
                    solver.brancher_mut().resting = self.question.options.branching.is_none()
                        && (activity as f64) < support as f64 * ACTIVITY_SHARE;
                }
            }
            Steered::ByFlags(solver) => {
                self.flag_decisions += solver.brancher_mut().take_decisions()
            }
        }
        self.result = match answer {
            Answer::Plan(_) => HorizonResult::Sat,
            Answer::Refuted => HorizonResult::Unsat,
            Answer::Unknown => HorizonResult::Unknown,
        };
        self.seconds += started.elapsed().as_secs_f64();
        answer
    }
}
