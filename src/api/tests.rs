//! The library as a caller sees it.

use std::sync::mpsc;
use std::time::Duration;

use crate::{Answer, CancelToken, Mode, Options, Phase, Stop, Task};

fn bounded() -> Options {
    Options::default().time_limit(Duration::from_secs(60)).memory_limit(4 << 30)
}

fn task(domain: &str, problem: &str) -> Task {
    let problem = format!("problems/{domain}/{problem}.pddl");
    Task::load(format!("domains/{domain}.pddl"), problem).unwrap()
}

#[test]
fn each_limit_gives_its_answer_and_spares_the_next_run() {
    let (hard, easy) = (task("tiles", "p05"), task("gripper", "p02"));
    let timed = bounded().time_limit(Duration::from_millis(50));
    assert_eq!(hard.solve(&timed).unwrap().answer, Answer::Stopped(Stop::Time));
    let cramped = bounded().memory_limit(1 << 20);
    assert_eq!(hard.solve(&cramped).unwrap().answer, Answer::Stopped(Stop::Memory));
    assert_eq!(easy.solve(&bounded().max_steps(6)).unwrap().answer, Answer::StepLimit);
    let outcome = easy.solve(&timed.time_limit(Duration::MAX).mode(Mode::Actions)).unwrap();
    assert_eq!(outcome.plan().unwrap().steps().len(), 11);
}

/// The test runs itself as a child with little address space, where a refused allocation aborts.
#[cfg(target_os = "linux")]
#[test]
fn a_run_without_a_limit_stops_before_the_memory_runs_out() {
    const CHILD: &str = "SATPLAN_TEST_CHILD";
    if std::env::var_os(CHILD).is_none() {
        let script = "ulimit -v 600000; exec \"$0\" a_run_without_a_limit_stops";
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).env(CHILD, "1");
        let output = shell.output().unwrap();
        return assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    }
    let domain = "(define (domain d) (:predicates (p ?a ?b ?c ?d) (done))
        (:action make :parameters (?a ?b ?c ?d) :effect (and (p ?a ?b ?c ?d) (done))))";
    let objects: String = (0..50).map(|number| format!(" o{number}")).collect();
    let problem = format!("(define (problem p) (:domain d) (:objects{objects}) (:goal (done)))");
    let options = Options::default().time_limit(Duration::from_secs(60));
    let outcome = Task::parse(domain, &problem).unwrap().solve(&options).unwrap();
    assert_eq!(outcome.answer, Answer::Stopped(Stop::Memory));
}

#[test]
fn progress_passes_through_the_phases() {
    let (sender, reports) = mpsc::channel();
    let options = bounded().on_progress(move |it| sender.send(it.phase).unwrap());
    task("gripper", "p02").solve(&options).unwrap();
    let mut phases: Vec<_> = reports.try_iter().collect();
    phases.dedup();
    assert_eq!(phases, [Phase::Ground, Phase::Graph, Phase::Search, Phase::Cleanup]);
}

#[test]
fn a_cancelled_anytime_run_answers_with_its_last_plan() {
    let ((sender, plans), token) = (mpsc::channel(), CancelToken::default());
    let options = bounded().cancel_token(token.clone()).anytime(move |plan| {
        sender.send(plan.clone()).unwrap();
        token.cancel();
    });
    let outcome = task("transport", "p02").solve(&options).unwrap();
    assert_eq!(outcome.answer, Answer::Plan(plans.try_iter().last().unwrap()));
}
