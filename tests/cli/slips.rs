//! Command lines typed from habit either work or get the right advice.

use crate::sandbox::{EASY, Sandbox};

const DOMAIN: &str = "domains/gripper.pddl";
const PROBLEM: &str = "problems/gripper/p02.pddl";
const OTHER: &str = "problems/gripper/p01.pddl";

#[test]
fn each_slip_gets_its_tip_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("f.cnf", "c a formula\np cnf 1 1\n1 0\n");
    for (arguments, code, tip) in [
        (format!("{EASY} --fast"), 36, "write `--mode fast`"),
        (format!("solve --actions {EASY}"), 36, "write `--mode actions`"),
        (format!("--alias lama-first {EASY}"), 36, "`--mode fast`"),
        (format!("{EASY} --search 'astar(lmcut())'"), 36, "Fast Downward"),
        (format!("{EASY} --overall-time-limit=5m"), 36, "`--time-limit`"),
        (format!("-o {DOMAIN} -f {PROBLEM}"), 36, "`satplan DOMAIN PROBLEM`"),
        (DOMAIN.to_owned(), 31, "the problem is missing"),
        (format!("{PROBLEM} {OTHER}"), 31, "satplan compare"),
        (format!("{EASY} {OTHER}"), 36, "satplan compare"),
        (format!("{EASY} {OTHER} -o plan"), 36, "satplan compare"),
        (format!("{EASY} {OTHER} {OTHER} {OTHER}"), 36, "satplan compare"),
        (format!("{PROBLEM} plan.txt"), 31, "with `-o`"),
        (format!("plan {EASY}"), 36, "`satplan solve`"),
        (format!("plan {EASY} plan.txt --mode fast"), 36, "`satplan solve`"),
        (format!("-q validate {EASY} plan.txt"), 36, "put `validate` first"),
        ("f.cnf -varf f.vars -fonly".to_owned(), 36, "`satplan sat`"),
        ("f.cnf".to_owned(), 31, "satplan sat"),
        (format!("{EASY} --horizon 3"), 36, "`satplan encode`"),
        (format!("validate {EASY}"), 36, "missing: PLAN"),
        (format!("decode {EASY} --horizon 7"), 36, "missing: MODEL"),
        (format!("graph {DOMAIN}"), 36, "missing: PROBLEM"),
    ] {
        let ran = sandbox.run(&arguments).exits(code).says(tip);
        assert!(ran.stderr.matches("tip:").count() <= 1, "{}", ran.stderr);
    }
    sandbox.run(&format!("{EASY} --fast --json")).json("usage_error");
    assert_eq!(sandbox.files(), ["f.cnf"]);
}

#[test]
fn a_plan_file_called_plan_does_not_hide_the_tip() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{EASY} plan")).exits(0);
    sandbox.run(&format!("plan {EASY}")).exits(36).says("`satplan solve`");
    sandbox.shell(&format!("cp {DOMAIN} plan; satplan plan {PROBLEM}")).exits(0);
}

#[test]
fn every_command_finds_the_domain_file() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{EASY} plan")).exits(0);
    sandbox.shell(&format!("satplan encode {EASY} --horizon 7 | satplan sat - > model")).exits(10);
    sandbox.shell(&format!("cp {PROBLEM} alone.pddl")).exits(0);
    for command in [
        "check {}",
        "validate {} plan",
        "graph {}",
        "encode {} --horizon 7",
        "decode {} --horizon 7 model",
    ] {
        let run = |task| sandbox.run(&command.replace("{}", task));
        assert_eq!(run(PROBLEM).exits(0).output, run(EASY).output, "{command}");
        run("alone.pddl").exits(31).says("no domain file");
    }
}

#[test]
fn a_file_with_a_domain_and_a_problem_is_checked_as_a_domain() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("cat {EASY} > both.pddl; satplan check both.pddl")).exits(0);
}
