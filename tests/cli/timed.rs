//! `solve --plan-format timed`.

use crate::sandbox::{EASY, Sandbox};

/// The time stamps of a plan that has nothing but actions before its last line.
fn times(plan: &str) -> Vec<usize> {
    let (actions, cost) = plan.trim_end().rsplit_once('\n').unwrap();
    assert!(cost.strip_prefix("; cost = ").unwrap().parse::<f64>().is_ok(), "{plan}");
    actions.lines().map(|line| line.split_once(": (").unwrap().0.parse().unwrap()).collect()
}

#[test]
fn independent_actions_share_their_steps_time() {
    let sandbox = Sandbox::new();
    let plan = sandbox.run(&format!("{EASY} --plan-format timed")).exits(0).stdout;
    assert_eq!(times(&plan), [0, 0, 1, 2, 2, 3, 4, 4, 5, 6, 6]);
    let [named, default] = ["--plan-format ipc", ""].map(|it| sandbox.run(&format!("{EASY} {it}")));
    assert_eq!(named.exits(0).stdout, default.stdout);
    sandbox.run(&format!("{EASY} --plan-format val")).exits(36).says("timed");
}

#[test]
fn every_mode_writes_a_plan_that_validates_without_a_warning() {
    let sandbox = Sandbox::new();
    for domain in ["gripper", "briefcase", "power"] {
        for mode in ["steps", "fast", "actions", "cost"] {
            let task = format!("problems/{domain}/p01.pddl");
            sandbox.run(&format!("{task} --mode {mode} --plan-format timed -o plan")).exits(0);
            assert!(times(&sandbox.read("plan")).is_sorted());
            assert_eq!(sandbox.run(&format!("validate {task} plan")).exits(0).stderr, "");
        }
    }
}

#[test]
fn a_step_whose_order_matters_takes_several_times() {
    let sandbox = Sandbox::new();
    let problem = "(define (problem p) (:domain d) (:objects a b) (:init (open a) (open b))
                     (:goal (and (passed) (shut))))";
    sandbox.write("problem.pddl", problem);
    for condition in ["(open a)", "(forall (?x) (open ?x))", "(free)"] {
        let domain = format!(
            "(define (domain d) (:constants a) (:predicates (open ?x) (free) (passed) (shut))
               (:derived (free) (open a))
               (:action pass :precondition {condition} :effect (passed))
               (:action shut :effect (and (shut) (not (open a)))))"
        );
        sandbox.write("domain.pddl", &domain);
        let ran = sandbox.run("problem.pddl --mode fast --plan-format timed --json -o plan");
        assert_eq!(ran.exits(0).json("solved")["steps"], 1);
        assert_eq!(sandbox.read("plan"), "0: (pass)\n1: (shut)\n; cost = 2\n");
    }
}

#[test]
fn every_plan_of_a_series_is_timed() {
    let sandbox = Sandbox::new();
    let task = "problems/transport/p01.pddl --mode cost --plan-format timed";
    sandbox.run(&format!("{task} --anytime -o best")).exits(0);
    sandbox.run(&format!("{task} --plans 2 -o some")).exits(0);
    for file in ["best", "best.1", "some.1", "some.2"] {
        assert_eq!(times(&sandbox.read(file))[0], 0);
        sandbox.run(&format!("validate problems/transport/p01.pddl {file}")).exits(0);
    }
    sandbox.run(&format!("{task} --plans 2")).exits(0).prints("\n; plan 2, cost = 84\n0: (");
}
