//! What `solve`, `validate` and `check` answer, and with which exit code.

use serde_json::json;

use crate::sandbox::{EASY, Sandbox};

const LAMP: &str = "domain.pddl problem.pddl";
const MODES: [&str; 3] = ["steps", "fast", "actions"];

#[test]
fn only_the_plan_goes_to_standard_output() {
    let sandbox = Sandbox::with_lamp("(wired)", "(lit)");
    for mode in MODES {
        let ran = sandbox.run(&format!("{LAMP} --mode {mode} -v")).exits(0).says("solved");
        assert_eq!(ran.stdout, "; step 1\n(switch)\n; steps = 1\n; cost = 1 (unit cost)\n");
    }
    assert_eq!(sandbox.run(&format!("solve {LAMP} -q")).exits(0).stderr, "");
}

#[test]
fn an_empty_plan_is_a_plan() {
    for mode in MODES {
        let ran = Sandbox::with_lamp("(lit)", "(lit)").run(&format!("{LAMP} --mode {mode}"));
        assert_eq!(ran.exits(0).stdout, "; steps = 0\n; cost = 0 (unit cost)\n");
    }
}

#[test]
fn json_has_the_plan_and_a_row_per_horizon() {
    let object = Sandbox::new().run(&format!("{EASY} --json")).exits(0).json("solved");
    let figures = ["steps", "actions", "cost"].map(|key| object[key].clone());
    assert_eq!(figures, [json!(7), json!(11), json!(11)]);
    assert_eq!(object["plan"].as_array().unwrap().len(), 7);
    let rows = object["stats"]["horizons"].as_array().unwrap();
    let last = rows.last().unwrap();
    assert_eq!((&last["horizon"], &last["result"]), (&json!(7), &json!("sat")));
    let decisions: u64 = rows.iter().map(|row| row["decisions"].as_u64().unwrap()).sum();
    assert_eq!(object["stats"]["decisions"], decisions);
}

#[test]
fn a_run_without_a_plan_has_its_code_its_json_and_no_file() {
    let sandbox = Sandbox::with_lamp("", "(lit)");
    sandbox.write("wrong.pddl", "(define (problem p) (:domain lamp)\n (:goal (lot)))");
    sandbox.write("timed.pddl", "(define (domain lamp) (:durative-action wait))");
    let before = sandbox.files();
    for (arguments, code, status, message) in [
        (LAMP, 11, "unsolvable", "(lit)"),
        (&format!("{EASY} --max-steps 6"), 12, "step_limit", "6 steps"),
        ("domain.pddl wrong.pddl", 31, "input_error", "wrong.pddl:2:"),
        ("domain.pddl absent.pddl", 31, "input_error", "absent.pddl"),
        ("timed.pddl problem.pddl", 34, "unsupported", "durative"),
        (&format!("{LAMP} --mode slow"), 36, "usage_error", "slow"),
        (&format!("{LAMP} --no-stages"), 36, "usage_error", "--mode fast"),
        (&format!("{EASY} --solver true"), 32, "solver_error", "no answer"),
    ] {
        let plain = sandbox.run(&format!("{arguments} -o plan")).exits(code).says(message);
        assert_eq!(plain.stdout, "");
        let object = sandbox.run(&format!("{arguments} -o plan --json")).exits(code).json(status);
        assert!(object["plan"].is_null() && object["message"].as_str().unwrap().contains(message));
        assert_eq!(sandbox.files(), before);
    }
}

#[test]
fn a_problem_alone_finds_its_domain() {
    let sandbox = Sandbox::with_lamp("(wired)", "(lit)");
    sandbox.run("problem.pddl").exits(0).prints("(switch)");
    sandbox.run("problems/gripper/p02.pddl").exits(0).prints("; steps = 7");
    sandbox.shell("satplan domain.pddl - < problem.pddl").exits(0).prints("(switch)");
    sandbox.shell("rm domain.pddl; satplan problem.pddl").exits(31).says("no domain file");
    sandbox.run("- -").exits(36).says("standard input");
    sandbox.run("chek problem.pddl").exits(36).says("`check`");
}

#[test]
fn one_thread_and_one_seed_give_identical_runs() {
    for mode in ["steps", "fast"] {
        let arguments =
            format!("problems/depots/p02.pddl --mode {mode} --threads 1 --seed 7 --json");
        let [first, second] = [(); 2].map(|()| Sandbox::new().run(&arguments).json("solved"));
        assert_eq!(first["plan"], second["plan"]);
        assert_eq!(first["stats"]["propagations"], second["stats"]["propagations"]);
    }
}

#[test]
fn anytime_writes_valid_plans_of_falling_cost() {
    let (sandbox, task) = (Sandbox::new(), "domains/transport.pddl problems/transport/p02.pddl");
    let arguments = format!("{task} --mode fast --anytime --time-limit 3s -o plan --json");
    let object = sandbox.run(&arguments).exits(0).json("solved");
    let numbered: Vec<_> = (1..sandbox.files().len()).map(|n| format!("plan.{n}")).collect();
    let cost = |file: &String| -> f64 {
        let verdict = sandbox.run(&format!("validate {task} {file}")).exits(0).stdout;
        verdict.split("cost = ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    };
    let costs: Vec<_> = numbered.iter().map(cost).collect();
    assert!(costs.is_sorted_by(|earlier, later| earlier > later), "{costs:?}");
    assert_eq!(object["cost"].as_f64(), costs.last().copied());
    assert_eq!(sandbox.read("plan"), sandbox.read(numbered.last().unwrap()));
}

#[test]
fn validate_tells_valid_from_invalid_from_unreadable() {
    let sandbox = Sandbox::with_lamp("", "(lit)");
    sandbox.run(&format!("{EASY} good")).exits(0);
    sandbox.run(&format!("validate {EASY} good")).exits(0).prints("valid: 11 actions");
    sandbox.write("bad", "0: (SWITCH)");
    sandbox.run(&format!("validate {LAMP} bad")).exits(1).prints("(wired)");
    sandbox.run(&format!("validate {LAMP} absent")).exits(31).says("absent");
}

#[test]
fn check_warns_of_slips_and_fails_on_mistakes() {
    let sandbox = Sandbox::with_lamp("", "(lit)");
    sandbox.run("check domain.pddl").exits(0).says("0 warnings");
    sandbox.run(&format!("check {EASY}")).exits(0).says("0 warnings");
    sandbox.run(&format!("check {LAMP}")).exits(0).says("`switch` can never apply");
    let sandbox = Sandbox::with_lamp("(wird)", "(lot)");
    sandbox.run(&format!("check {LAMP}")).exits(31).says("`wird`").says("`lot`");
}
