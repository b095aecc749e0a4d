//! On small tasks the complete search wins the race, so the other parts are tested on their own.

use std::num::NonZeroUsize;

use rustc_hash::FxHashSet;

use super::improvement::Improver;
use super::pdr::{self, PdrBudget};
use super::stages::{self, SubgoalPolicy};
use super::{Context, LinearConfig};
use crate::analysis::{Analyses, landmarks};
use crate::control::Control;
use crate::ids::id_range;
use crate::portfolio::{Bounds, Memory, Monitor, Refutation, Scheduler, Verdict, WorkBudget};
use crate::search::brute_force::{
    Oracle, WORK_LIMIT, for_random_tasks, search_within_bounds, with_task,
};
use crate::search::{Encoding, Mode, Options, Settings};
use crate::task::{ActionId, Literal, Names, Objective, Query, State, Steps, Task};

const GRIPPER: (&str, &str) =
    (include_str!("../../domains/gripper.pddl"), include_str!("../../problems/gripper/p04.pddl"));

fn options(encoding: Option<Encoding>) -> Options {
    Options { mode: Mode::Fast, threads: NonZeroUsize::new(1), encoding, ..Options::default() }
}

fn plan(names: Names, options: &Options) -> Option<Steps> {
    match search_within_bounds(names, options) {
        Verdict::Plan(steps) => Some(steps),
        Verdict::Unsolvable(_) | Verdict::StepLimit => None,
    }
}

fn is_valid(names: Names, oracle: &Oracle, steps: &Steps, in_any_order: bool) -> bool {
    let spell = |step: &Vec<ActionId>| step.iter().map(|&action| names.action(action)).collect();
    oracle.accepts(&steps.iter().map(spell).collect::<Vec<_>>(), in_any_order)
}

/// The states reachable from `start` without entering one where `avoided` holds.
fn reachable(task: &Task, start: &State, avoided: Option<Literal>) -> FxHashSet<State> {
    let (mut seen, mut open) = (FxHashSet::from_iter([start.clone()]), vec![start.clone()]);
    while let Some(state) = open.pop() {
        let applicable =
            task.actions().filter(|&action| state.holds_all(&task.preconditions[action]));
        let next = applicable.map(|action| state.after(task, &[action]));
        open.extend(
            next.filter(|next| {
                !avoided.is_some_and(|it| next.holds(it)) && seen.insert(next.clone())
            }),
        );
    }
    seen
}

/// Runs `engine` alone, and stops it after about `work`.
fn alone<T: Send>(
    names: Names,
    encoding: Option<Encoding>,
    work: u64,
    engine: impl FnOnce(Context, &LinearConfig, &mut WorkBudget) -> T + Send,
) -> T {
    let (task, start, monitor) = (names.task, &State::initial(names.task), &Monitor::default());
    let query = Query { task, start, goal: &task.goal, objective: Objective::Cost };
    let (analyses, bounds) = (&Analyses::new(query), &Bounds::new(query, None, monitor));
    let context = Context { query, names, analyses, bounds, monitor, memory: Memory::default() };
    let (config, mut result) = (Settings::of(&options(encoding)).linear.unwrap(), None);
    let job = |budget: &mut WorkBudget| result = Some(engine(context, &config, budget));
    Scheduler::run(vec![Box::new(job)], 1, Some(work), &bounds.until_settled);
    result.unwrap()
}

#[test]
fn stages_alone_solve_nearly_all_solvable_tasks() {
    let (mut tried, mut solved) = (0, 0);
    for_random_tasks(60, |names, oracle| {
        let [goals, landmarks] = [SubgoalPolicy::Goals, SubgoalPolicy::Landmarks];
        for (policy, encoding) in
            [(goals, None), (landmarks, None), (goals, Some(Encoding::Forall))]
        {
            if oracle.fewest_actions().is_some() {
                tried += 1;
                let plan = alone(names, encoding, 2_000_000, |context, config, budget| {
                    stages::find_plan(context, config, policy, 0, budget)
                });
                if let Ok(Some(plan)) = plan {
                    assert!(is_valid(names, oracle, &plan, encoding.is_some()));
                    solved += 1;
                }
            }
        }
    });
    assert!(tried > 100 && 10 * solved > 9 * tried, "{solved} of {tried}");
}

#[test]
fn induction_decides_every_task_and_its_cubes_are_unreachable() {
    let mut cube_count = 0;
    let mut check = |names: Names, is_solvable: bool| {
        let share = PdrBudget { least: 1.0, usual_steps: None };
        let found = alone(names, None, WORK_LIMIT, |it, _, budget| pdr::refute(it, share, budget));
        assert_eq!(found.as_ref().unwrap().is_none(), is_solvable);
        if let Ok(Some(Refutation::Induction(cubes))) = found {
            let states = reachable(names.task, &State::initial(names.task), None);
            assert!(states.iter().all(|state| !cubes.iter().any(|cube| state.holds_all(cube))));
            cube_count += cubes.len();
        }
    };
    for_random_tasks(150, |names, oracle| check(names, oracle.fewest_actions().is_some()));
    let ring = "(define (problem ring) (:domain blocks) (:objects a b c - block)
      (:init (hand-empty) (on-table a) (on-table b) (on-table c) (clear a) (clear b) (clear c))
      (:goal (and (on a b) (on b c) (on c a))))";
    with_task(include_str!("../../domains/blocks.pddl"), ring, |names| check(names, false));
    assert!(cube_count > 2, "{cube_count}");
}

#[test]
fn anytime_ends_with_a_shortest_plan() {
    for_random_tasks(20, |names, oracle| {
        for encoding in [None, Some(Encoding::Forall)] {
            let steps = plan(names, &Options { anytime: true, ..options(encoding) });
            assert_eq!(steps.as_ref().map(|steps| steps.concat().len()), oracle.fewest_actions());
            assert!(steps.iter().all(|steps| is_valid(names, oracle, steps, encoding.is_some())));
        }
    });
}

#[test]
fn invariants_landmarks_and_dead_end_clauses_hold_in_the_state_space() {
    let (mut mutexes, mut found_landmarks, mut dead_ends) = (0, 0, 0);
    for_random_tasks(100, |Names { task, .. }, _| {
        let start = State::initial(task);
        let analyses = Analyses::new(Query {
            task,
            start: &start,
            goal: &task.goal,
            objective: Objective::Cost,
        });
        let (relaxation, mut distances) = (analyses.relaxation(), analyses.distances().clone());
        let invariants = analyses.invariants(&Control::default()).unwrap();
        let can_finish = |state: &State, avoided| {
            reachable(task, state, avoided).iter().any(|end| end.holds_all(&task.goal))
        };
        if task.goal.iter().all(|&goal| distances.reaches(goal)) {
            for landmark in landmarks(relaxation, &distances, &task.goal) {
                assert!(!can_finish(&start, Some(landmark)));
                found_landmarks += 1;
            }
        }
        let states = reachable(task, &start, None);
        let mut clauses = FxHashSet::default();
        for state in &states {
            let holding: Vec<_> =
                id_range(task.atom_count()).map(|atom| state.literal(atom)).collect();
            assert_eq!(invariants.clash(&holding), None);
            mutexes += holding.iter().flat_map(|&literal| invariants.mutexes(literal)).count();
            distances.measure(task, relaxation, state);
            let lost = task.goal.iter().filter(|&&goal| !distances.reaches(goal));
            clauses.extend(lost.map(|&goal| distances.dead_end_clause(relaxation, goal)));
        }
        for clause in clauses {
            let mut excluded =
                states.iter().filter(|state| !clause.iter().any(|&literal| state.holds(literal)));
            assert!(excluded.all(|state| !can_finish(state, None)));
            dead_ends += 1;
        }
    });
    assert!(
        mutexes.min(found_landmarks).min(dead_ends) > 10,
        "{mutexes} {found_landmarks} {dead_ends}"
    );
}

#[test]
fn windows_make_a_robot_use_both_hands() {
    with_task(GRIPPER.0, GRIPPER.1, |names| {
        alone(names, None, WORK_LIMIT, |context, config, budget| {
            let one_by_one = stages::find_plan(context, config, SubgoalPolicy::Goals, 0, budget);
            let one_by_one = one_by_one.unwrap().unwrap();
            context.bounds.offer(one_by_one.clone());
            let improver = Improver::new(context, config, 0, &budget.control);
            improver.unwrap().unwrap().polish(budget).unwrap();
            let better = context.bounds.incumbent().unwrap().concat();
            assert!(better.len() < one_by_one.concat().len());
            assert!(context.query.start.after(names.task, &better).holds_all(&names.task.goal));
        });
    })
    .unwrap();
}

#[test]
fn one_thread_and_one_seed_give_one_plan() {
    with_task(GRIPPER.0, GRIPPER.1, |names| {
        let plans: Vec<_> =
            (0..4).map(|_| plan(names, &Options { seed: 7, ..options(None) }).unwrap()).collect();
        assert!(plans.iter().all(|other| *other == plans[0]));
    })
    .unwrap();
}

#[test]
fn the_step_limit_is_kept_or_refuted() {
    for_random_tasks(40, |names, oracle| {
        let Some(fewest) = plan(names, &Options::default()).map(|plan| plan.len()) else { return };
        let within = |max_steps| {
            plan(names, &Options { max_steps: Some(max_steps), ..options(Some(Encoding::Forall)) })
        };
        let steps = within(fewest).expect("mode steps has a plan of that many steps");
        assert!(steps.len() <= fewest && is_valid(names, oracle, &steps, true));
        assert!(within(0).is_none() || fewest == 0);
    });
}

#[test]
fn an_anytime_run_of_an_optimal_mode_proves_the_same_optimum() {
    for_random_tasks(30, |names, oracle| {
        for mode in [Mode::Steps, Mode::Actions] {
            let [plain, anytime] = [false, true]
                .map(|anytime| plan(names, &Options { mode, anytime, ..Options::default() }));
            assert_eq!(anytime.as_ref().map(Vec::len), plain.as_ref().map(Vec::len));
            assert!(anytime.iter().all(|steps| is_valid(names, oracle, steps, true)));
        }
    });
}

#[test]
fn a_disjunct_that_stays_true_lets_mode_fast_keep_a_limit_of_one_step() {
    let domain = "(define (domain lamps) (:predicates (left) (right) (mains) (cell) (read) (fed))
      (:action read :precondition (or (left) (right)) :effect (and (read) (not (mains))))
      (:action feed :precondition (or (mains) (cell)) :effect (and (fed) (not (left))))
      (:action smash :effect (and (read) (not (fed)) (not (right)) (not (cell)))))";
    let problem = "(define (problem both) (:domain lamps)
      (:init (left) (right) (mains) (cell)) (:goal (and (read) (fed))))";
    let steps = with_task(domain, problem, |names| {
        plan(names, &Options { max_steps: Some(1), ..options(None) })
    });
    assert_eq!(steps.flatten().map(|steps| steps.len()), Some(1));
}
