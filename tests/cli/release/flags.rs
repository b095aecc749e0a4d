//! Every flag, in every spelling, on every command that took it.

use super::{TASK, with_old_files};

const COMMON: &[&str] = &["-q", "--quiet", "-v", "--verbose", "--time-limit 1m --memory-limit 1G"];

/// Written with one dash; two work as well.
const DECISIONS: &[&str] = &[
    "-branching vsids -sweep forward",
    "-branching heat -sweep backward",
    "-preset plain",
    "-preset fonly-top1000",
    "-preset fonly-top3000",
    "-preset fonly-unl",
    "-preset goal-top3000",
    "-fonly -initFacts -goalFacts -tfvar 1 2 -noopval1 -actionval1",
    "-noopy -tlvar 1 2 -noopval2 -actionval2",
    "-noopn -tflvar 1 2 -noopval3 -actionval3",
    "-tnflvar 1 2 -noise 10 -fdlevel 1 -tdlevel 9 -frlevel 0 -trlevel 9",
    "-dtop 5 -fmaxleveldtop -fheat 10",
    "-jw 3 1 weights -jwg -rsat",
    "-varlevel 2 -rnk 1 ranks -lrnk 5 5 -pfx 1 1 first -binfo 2 1 bands",
    "-bInfo 2 1 bands",
];

const SWITCHES: &[&str] = &[
    "--engine dpll",
    "--engine cdcl --lookahead 2 --seed 3",
    "--no-restarts --no-stable --no-target-phases --no-rephase --no-reuse-trail --no-tiers",
    "--no-shrink --no-vivify --no-subsume --no-eliminate --no-probe --no-hyper-binary",
    "--no-substitute",
];

fn assert_accepted(command: &str, code: i32, flag_sets: &[&[&str]]) {
    let sandbox = with_old_files();
    for flags in flag_sets.concat() {
        println!("{command} {flags}");
        sandbox.shell(&format!("satplan {command} {flags}")).exits(code);
    }
}

#[test]
fn solve_takes_its_flags() {
    let own = [
        "--mode steps --json --report page -o plan --threads 2 --max-steps 3",
        "--mode actions --output plan --proof evidence",
        "--plan-file plan --encoding satmax --no-reuse --no-symmetry --no-bounds",
        "--solver 'satplan sat'",
        "--mode fast --encoding forall --no-stages",
        "--mode fast --encoding exists --branching support",
        "--mode fast --encoding chain",
        "--mode fast --anytime --time-limit 2",
    ];
    assert_accepted(&format!("solve {TASK}"), 0, &[&own, COMMON, SWITCHES]);
}

#[test]
fn sat_takes_its_flags() {
    let own = ["--json --proof proof", "--proof proof --binary-proof"];
    assert_accepted("sat old/formula.cnf", 10, &[&own, COMMON, SWITCHES]);
}

#[test]
fn the_decision_flags_work_under_solve_and_sat_with_one_dash_or_two() {
    let sat = "sat old/formula.cnf -varf old/formula.vars -pddl problems/gripper/p01.pddl";
    let sandbox = with_old_files();
    for (command, code) in [(TASK, 0), (sat, 10)] {
        for line in DECISIONS.iter().map(|flags| format!("{command} {flags}")) {
            println!("{line}");
            sandbox.run(&line).exits(code);
            sandbox.run(&line.replace(" -", " --")).exits(code);
        }
    }
}

#[test]
fn the_other_commands_take_their_flags() {
    let outputs = ["-o out", "--output out", "-o -"];
    let encode = ["--mode steps --varf vars", "--mode actions"];
    let decode = ["--mode steps --plan-file out"];
    assert_accepted(&format!("validate {TASK} old/plan.txt"), 0, &[COMMON]);
    assert_accepted(&format!("check {TASK}"), 0, &[COMMON]);
    assert_accepted(&format!("graph {TASK}"), 0, &[COMMON, &outputs]);
    assert_accepted(&format!("encode {TASK} --horizon 3"), 0, &[COMMON, &outputs, &encode]);
    let command = format!("decode {TASK} --horizon 3 old/model.txt");
    assert_accepted(&command, 0, &[COMMON, &outputs, &decode]);
    assert_accepted("completions", 0, &[&["elvish", "powershell"]]);
    assert_accepted("", 0, &[&["-h", "-V", "help", "help sat"]]);
}

#[test]
fn compare_takes_the_spellings_that_its_own_tests_leave_out() {
    let own = [
        "problems/gripper/p01.pddl --config default -j 1 -q --format text",
        "--report-only --quiet --format markdown",
        "--report-only --format csv",
        "--report-only --format html",
    ];
    assert_accepted("compare", 0, &[&own]);
}
