//! The library as a caller sees it.

use std::sync::mpsc;
use std::time::Duration;

use crate::{Answer, CancelToken, Mode, Options, Phase, Stop, Task};

fn task(domain: &str, problem: &str) -> Task {
    let problem = format!("problems/{domain}/{problem}.pddl");
    Task::load(format!("domains/{domain}.pddl"), problem).unwrap()
}

#[test]
fn each_limit_gives_its_answer_and_spares_the_next_run() {
    let (hard, easy) = (task("tiles", "p05"), task("gripper", "p02"));
    let timed = Options::default().time_limit(Duration::from_millis(50));
    assert_eq!(hard.solve(&timed).unwrap().answer, Answer::Stopped(Stop::Time));
    let cramped = Options::default().memory_limit(1 << 20);
    assert_eq!(hard.solve(&cramped).unwrap().answer, Answer::Stopped(Stop::Memory));
    assert_eq!(easy.solve(&Options::default().max_steps(6)).unwrap().answer, Answer::StepLimit);
    let outcome = easy.solve(&timed.time_limit(Duration::MAX).mode(Mode::Actions)).unwrap();
    assert_eq!(outcome.plan().unwrap().steps().len(), 11);
}

#[test]
fn progress_passes_through_the_phases() {
    let (sender, reports) = mpsc::channel();
    let options = Options::default().on_progress(move |it| sender.send(it.phase).unwrap());
    task("gripper", "p02").solve(&options).unwrap();
    let mut phases: Vec<_> = reports.try_iter().collect();
    phases.dedup();
    assert_eq!(phases, [Phase::Ground, Phase::Graph, Phase::Search, Phase::Cleanup]);
}

#[test]
fn a_cancelled_anytime_run_answers_with_its_last_plan() {
    let ((sender, plans), token) = (mpsc::channel(), CancelToken::default());
    let options = Options::default().cancel_token(token.clone()).anytime(move |plan| {
        sender.send(plan.clone()).unwrap();
        token.cancel();
    });
    let outcome = task("transport", "p02").solve(&options).unwrap();
    assert_eq!(outcome.answer, Answer::Plan(plans.try_iter().last().unwrap()));
}
