//! On small tasks the complete search wins the race, so the other parts are tested on their own.

use std::num::NonZeroUsize;

use rustc_hash::FxHashSet;

use super::context::Context;
use super::improve::Improver;
use super::search;
use super::staged::Staged;
use super::targets::Gait;
use super::turns::{Pace, Turns};
use crate::control::{Control, Stop};
use crate::graph::landmarks;
use crate::ground::{ActionId, Literal, Names, State, Task};
use crate::ids::id_range;
use crate::search::brute_force::{Oracle, for_random_tasks, with_task};
use crate::search::{Encoding, Mode, Monitor, Options, Steps, Verdict};

const GRIPPER: (&str, &str) = (
    include_str!("../../../domains/gripper.pddl"),
    include_str!("../../../problems/gripper/p04.pddl"),
);

fn options(encoding: Option<Encoding>) -> Options {
    Options { mode: Mode::Fast, threads: NonZeroUsize::new(1), encoding, ..Options::default() }
}

fn plan(names: Names, options: &Options) -> Option<Steps> {
    match search(names, options, &Monitor::default()).unwrap() {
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

/// Gives `act` a pace that stops it after about `work`.
fn with_work<T>(work: u64, act: impl FnOnce(&mut Pace) -> T) -> T {
    let (turns, control) = (Turns::new(2, 1), Control::default());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut timer = turns.join(1, 1.0, control.clone());
            timer.spend(work).ok();
            control.stop(Stop::Time);
        });
        act(&mut turns.join(0, 1.0, control.clone()))
    })
}

#[test]
fn stages_alone_solve_nearly_all_solvable_tasks() {
    let (mut tried, mut solved) = (0, 0);
    for_random_tasks(60, |names, oracle| {
        for (gait, encoding) in
            [(Gait::Goals, None), (Gait::Landmarks, None), (Gait::Goals, Some(Encoding::Forall))]
        {
            let (options, monitor) = (options(encoding), Monitor::default());
            let context = Context::new(names.task, &options, &monitor).unwrap();
            if oracle.fewest_actions().is_some() {
                tried += 1;
                if let Ok(plan) =
                    with_work(400_000, |pace| Staged::new(&context, gait, 0).run(pace))
                {
                    assert!(is_valid(names, oracle, &vec![plan], false));
                    solved += 1;
                }
            }
        }
    });
    assert!(tried > 100 && 10 * solved > 9 * tried, "{solved} of {tried}");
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
fn invariants_landmarks_and_escape_clauses_hold_in_the_state_space() {
    let (mut mutexes, mut found_landmarks, mut escapes) = (0, 0, 0);
    for_random_tasks(100, |Names { task, .. }, _| {
        let (options, monitor) = (options(None), Monitor::default());
        let Context { start, relaxation, mut distances, invariants, .. } =
            Context::new(task, &options, &monitor).unwrap();
        let can_finish = |state: &State, avoided| {
            reachable(task, state, avoided).iter().any(|end| end.holds_all(&task.goal))
        };
        if task.goal.iter().all(|&goal| distances.reaches(goal)) {
            for landmark in landmarks(&relaxation, &distances, &task.goal) {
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
            distances.measure(task, &relaxation, state);
            let lost = task.goal.iter().filter(|&&goal| !distances.reaches(goal));
            clauses.extend(lost.map(|&goal| distances.escape_clause(&relaxation, goal)));
        }
        for clause in clauses {
            let mut excluded =
                states.iter().filter(|state| !clause.iter().any(|&literal| state.holds(literal)));
            assert!(excluded.all(|state| !can_finish(state, None)));
            escapes += 1;
        }
    });
    assert!(
        mutexes.min(found_landmarks).min(escapes) > 10,
        "{mutexes} {found_landmarks} {escapes}"
    );
}

#[test]
fn windows_make_a_robot_use_both_hands() {
    with_task(GRIPPER.0, GRIPPER.1, |names| {
        let (options, monitor) = (options(None), Monitor::default());
        let context = Context::new(names.task, &options, &monitor).unwrap();
        let pace = &mut Pace::alone(Control::default());
        let one_by_one = Staged::new(&context, Gait::Goals, 0).run(pace).unwrap();
        let mut improver = Improver::new(&context, vec![one_by_one.clone()], 0);
        improver.polish(u64::MAX, pace).unwrap();
        let better = improver.best.concat();
        assert!(better.len() < one_by_one.len());
        assert!(context.start.after(names.task, &better).holds_all(&names.task.goal));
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
        let Some(fewest) = oracle.fewest_steps().filter(|_| names.task.is_strips()) else { return };
        let within = |max_steps| {
            plan(names, &Options { max_steps: Some(max_steps), ..options(Some(Encoding::Forall)) })
        };
        assert!(within(fewest).is_some_and(|steps| steps.len() <= fewest));
        assert!(within(0).is_none() || fewest == 0);
    });
}
