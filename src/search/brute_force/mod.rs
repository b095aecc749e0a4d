//! Property tests from PDDL text to a verdict: on seeded random tasks, every mode, under random
//! switches, agrees with an exhaustive search.

mod generate;
mod oracle;
mod syntax;

use std::num::NonZeroUsize;

use fastrand::Rng;

use self::generate::{Family, generate};
pub use self::oracle::Oracle;
use super::{Branching, Encoding, Mode, Options, Settings, search};
use crate::control::Control;
use crate::encode::Formula;
use crate::ground::{ActionId, GroundError, Names, ground};
use crate::input::Source;
use crate::pddl;
use crate::portfolio::{Monitor, Verdict};
use crate::sat::{Budget, Config, Outcome, Solver};
use crate::task::Objective;

const SEEDS: u64 = 150;
/// In the solver's ticks. Memory grows only with work, so this bounds both.
pub const WORK_LIMIT: u64 = 400_000_000;
/// Longer plans can hide a pigeonhole proof that takes minutes without the landmark bounds.
const MAX_PLAN_LENGTH: usize = 7;

#[test]
fn propositional_tasks() {
    check_family(Family::Propositional);
}

#[test]
fn strips_tasks() {
    check_family(Family::Strips);
}

#[test]
fn adl_tasks() {
    check_family(Family::Adl);
}

#[test]
fn tasks_with_axioms() {
    check_family(Family::Axioms);
}

fn check_family(family: Family) {
    let (mut unsolvable, mut long) = (0, 0);
    for seed in 0..SEEDS {
        let lifted = generate(family, seed);
        let (domain, problem) = (lifted.domain_text(), lifted.problem_text());
        let _report = ShownOnPanic(format!("{family:?}, seed {seed}:\n{domain}\n{problem}"));
        let oracle = Oracle::new(&lifted);
        let shortest = oracle.fewest_actions();
        if shortest > Some(MAX_PLAN_LENGTH) {
            continue;
        }
        unsolvable += u64::from(shortest.is_none());
        long += u64::from(shortest >= Some(3));
        let grounded = with_task(&domain, &problem, |names| {
            let mut case = Case { names, oracle: &oracle, shortest, rng: Rng::with_seed(seed) };
            case.check_steps(matches!(family, Family::Propositional | Family::Strips));
            case.check_actions();
            case.check_fast();
        });
        assert!(grounded.is_some() || shortest.is_none(), "the grounder lost the plan");
    }
    assert!(unsolvable.min(long) > SEEDS / 20, "too easy: {unsolvable} unsolvable, {long} long");
}

/// A search that takes some seconds of work, or much memory, is a fault.
pub fn search_within_bounds(names: Names<'_>, options: &Options) -> Verdict {
    let options = Options { work_limit: Some(WORK_LIMIT), ..options.clone() };
    search(names, &Settings::of(&options), &Monitor::default()).unwrap()
}

/// `None` if grounding already shows that there is no plan.
pub fn with_task<T>(domain: &str, problem: &str, act: impl FnOnce(Names<'_>) -> T) -> Option<T> {
    let sources = [("domain", domain), ("problem", problem)].map(|(n, t)| Source::from_text(n, t));
    let loaded = pddl::load(&sources[0], &sources[1]).unwrap_or_else(|error| panic!("{error}"));
    let (domain, problem) = (&loaded.domain, &loaded.problem);
    match ground(domain, problem, &Control::default()) {
        Err(GroundError::Unsolvable(_)) => None,
        task => Some(act(Names { domain, problem, task: &task.unwrap() })),
    }
}

/// Visits the random tasks of every family that survive grounding, each with its oracle.
pub fn for_random_tasks(seeds: u64, mut visit: impl FnMut(Names<'_>, &Oracle<'_>)) {
    for family in [Family::Propositional, Family::Strips, Family::Adl, Family::Axioms] {
        for seed in 0..seeds {
            let lifted = generate(family, seed);
            let (domain, problem) = (lifted.domain_text(), lifted.problem_text());
            let _report = ShownOnPanic(format!("{family:?}, seed {seed}:\n{domain}\n{problem}"));
            with_task(&domain, &problem, |names| visit(names, &Oracle::new(&lifted)));
        }
    }
}

struct ShownOnPanic(String);

impl Drop for ShownOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

struct Case<'a> {
    names: Names<'a>,
    oracle: &'a Oracle<'a>,
    shortest: Option<usize>,
    rng: Rng,
}

impl Case<'_> {
    /// With ADL, the grounder's simplifications can let more actions share a step than the oracle
    /// does. The count is then pinned down by the plain formulas.
    fn check_steps(&mut self, is_exact: bool) {
        let steps = self.solve(&Options::default(), true).map(|plan| plan.len());
        let expected = self.oracle.fewest_steps();
        assert!(if is_exact { steps == expected } else { steps <= expected }, "{steps:?} steps");
        for _ in 0..3 {
            let options = self.switches(Mode::Steps);
            assert_eq!(self.solve(&options, true).map(|plan| plan.len()), steps, "{options:?}");
        }
        self.check_formulas(Objective::Steps, steps);
        if let Some(fewer) = steps.and_then(|steps| steps.checked_sub(1)) {
            let options = Options { max_steps: Some(fewer), ..self.switches(Mode::Steps) };
            assert!(matches!(self.verdict(&options), Verdict::StepLimit));
        }
    }

    fn check_actions(&mut self) {
        for options in
            [Options { mode: Mode::Actions, ..Options::default() }, self.switches(Mode::Actions)]
        {
            let length = self.solve(&options, true).map(|plan| plan.concat().len());
            assert_eq!(length, self.shortest, "{options:?}");
        }
        self.check_formulas(Objective::Actions, self.shortest);
    }

    fn check_fast(&mut self) {
        let encodings = [Encoding::Forall, Encoding::Exists, Encoding::Chain];
        for encoding in [None, self.rng.choice(encodings)] {
            let options =
                Options { encoding, staged: self.rng.bool(), ..self.switches(Mode::Fast) };
            self.solve(&options, false);
        }
    }

    /// What `encode` writes is satisfiable from the optimum on, and `decode` reads a plan from it.
    fn check_formulas(&self, objective: Objective, optimum: Option<usize>) {
        let control = Control::default();
        for horizon in 0..optimum.unwrap_or(2) + 2 {
            let formula =
                Formula::new(self.names.task, horizon as u32, objective, &control).unwrap();
            let mut solver = Solver::new(Config::light());
            solver.add_vars(formula.vars.len());
            formula.clauses().for_each(|clause| solver.add_clause(clause));
            let has_model = solver.solve(&[], Budget::UNLIMITED, &control) == Outcome::Sat;
            assert_eq!(
                has_model,
                optimum.is_some_and(|it| it <= horizon),
                "{objective:?} {horizon}"
            );
            if has_model {
                let plan = self.spell(&formula.decode(solver.model()).unwrap());
                assert!(self.oracle.accepts(&plan, true), "{objective:?} {horizon}: {plan:?}");
            }
        }
    }

    fn switches(&mut self, mode: Mode) -> Options {
        let rng = &mut self.rng;
        let mut options = Options {
            mode,
            encoding: (mode != Mode::Fast && rng.u8(..3) == 0).then_some(Encoding::Satmax),
            branching: [None, None, Some(Branching::Vsids), Some(Branching::Heat)][rng.usize(..4)],
            threads: NonZeroUsize::new(if rng.u8(..8) == 0 { 3 } else { 1 }),
            seed: rng.u64(..4),
            reuse: rng.bool(),
            symmetry: rng.u8(..4) > 0,
            bounds: rng.u8(..4) > 0,
            solver: if rng.bool() { Config::light() } else { Config::default() },
            ..Options::default()
        };
        // Models that are full of needless actions put the exclusions to the test.
        options.solver.default_phase = rng.bool();
        options
    }

    fn verdict(&self, options: &Options) -> Verdict {
        search_within_bounds(self.names, options)
    }

    fn solve(&self, options: &Options, in_any_order: bool) -> Option<Vec<Vec<String>>> {
        let plan = match self.verdict(options) {
            Verdict::Plan(steps) => Some(self.spell(&steps)),
            Verdict::Unsolvable(_) => None,
            Verdict::StepLimit => panic!("there is no step limit"),
        };
        assert_eq!(plan.is_some(), self.shortest.is_some(), "{options:?}");
        let is_valid = plan.iter().all(|plan| self.oracle.accepts(plan, in_any_order));
        assert!(is_valid, "{plan:?} under {options:?}");
        plan
    }

    fn spell(&self, steps: &[Vec<ActionId>]) -> Vec<Vec<String>> {
        steps.iter().map(|step| step.iter().map(|&it| self.names.action(it)).collect()).collect()
    }
}
