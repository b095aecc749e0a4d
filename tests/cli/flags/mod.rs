//! The research flags: what they accept, what they do and what they refuse.

mod traces;

use serde_json::Value;

use crate::sandbox::{EASY, Sandbox};

fn with_formula() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("encode {EASY} --horizon 6 -o f.cnf --varf f.vars")).exits(0);
    sandbox
}

fn stats(sandbox: &Sandbox, flags: &str) -> Value {
    let object = sandbox.run(&format!("{EASY} --json {flags}")).exits(0).json("solved");
    assert_eq!(object["steps"], 7, "{flags}");
    object["stats"].clone()
}

/// The values of one column of a trace.
fn column(trace: &str, name: &str) -> Vec<f64> {
    let mut rows = trace.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let index = rows.next().unwrap().iter().position(|&title| title == name).unwrap();
    rows.map(|row| row[index].parse().unwrap()).collect()
}

#[test]
fn one_dash_two_dashes_and_a_preset_are_the_same() {
    let sandbox = Sandbox::new();
    let spellings = [
        "-fonly -dtop 1000",
        "--fonly --dtop=1000",
        "--preset fonly-top1000",
        "--preset FOnly-Top1000",
    ];
    let [first, rest @ ..] = spellings.map(|flags| stats(&sandbox, flags)["propagations"].clone());
    assert!(rest.iter().all(|other| *other == first));
    assert_ne!(stats(&sandbox, "--preset plain")["propagations"], first);
}

#[test]
fn a_kind_flag_shows_in_the_decisions() {
    let sandbox = with_formula();
    let sat = |flags| sandbox.run(&format!("sat f.cnf -varf f.vars --json {flags}")).json("unsat");
    for (flag, kind) in [("-fonly", "fact"), ("-noopy", "noop")] {
        for stats in [stats(&sandbox, flag), sat(flag)["stats"].clone()] {
            let count = |kind: &str| stats["decisions_by_kind"][kind].as_u64().unwrap();
            let all = count("fact") + count("action") + count("noop");
            assert!(2 * count(kind) > all, "{flag}: {stats}");
        }
    }
    let effort = |flags| sat(flags)["stats"]["propagations"].clone();
    assert_ne!(effort("-goalFacts -pddl problems/gripper/p02.pddl"), effort("-dtop 1"));
}

#[test]
fn the_flags_reach_mode_fast() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&format!("{EASY} --mode fast -fonly -rnk 1 ranks --json"));
    let stats = &ran.exits(0).json("solved")["stats"];
    let [facts, actions] = ["fact", "action"].map(|kind| stats["decisions_by_kind"][kind].as_u64());
    assert!(facts > actions, "{stats}");
    assert!(!column(&sandbox.read("ranks"), "mean_rank").is_empty());
}

#[test]
fn a_usage_error_names_both_flags_or_the_value() {
    let sandbox = with_formula();
    let solve = [
        ("-jw 5 1 f -dtop 9 -fmaxleveldtop", ["-jw", "-fmaxleveldtop"]),
        ("-tfvar 1 1 -tlvar 1 1", ["-tfvar", "-tlvar"]),
        ("-noopval1 -noopval3", ["-noopval1", "-noopval3"]),
        ("-actionval2 -actionval3", ["-actionval2", "-actionval3"]),
        ("-noopy -noopn", ["-noopy", "-noopn"]),
        ("-fmaxleveldtop", ["-fmaxleveldtop", "-dtop"]),
        ("-jwg", ["-jwg", "-jw"]),
        ("-lrnk 1 1", ["-lrnk", "-rnk"]),
        ("-fdlevel 9 -tdlevel 3", ["-fdlevel", "-tdlevel"]),
        ("--sweep forward -fonly", ["--sweep", "-fonly"]),
        ("--preset fonly-unl -dtop 5", ["--preset", "-dtop"]),
        ("-noise 101", ["-noise", "101"]),
        ("-dtop 0", ["-dtop", "0"]),
        ("-dtop -3", ["-dtop", "-3"]),
        ("-rnk often f", ["-rnk", "often"]),
        ("--time-limit soon", ["--time-limit", "soon"]),
        ("--memory-limit 4", ["--memory-limit", "4"]),
        ("--threads 0", ["--threads", "0"]),
        ("--encoding exists", ["--encoding exists", "--mode fast"]),
        ("--branching support", ["--branching support", "--mode fast"]),
        ("--mode fast --branching support -fonly", ["-fonly", "--branching support"]),
        ("--anytime --proof d", ["--proof", "--anytime"]),
        ("--solver true -fonly", ["-fonly", "--solver"]),
        ("--engine dpll --no-probe", ["--no-probe", "--engine dpll"]),
        ("-q -v", ["--quiet", "--verbose"]),
    ];
    let sat =
        [("-fonly", ["-fonly", "-varf"]), ("-goalFacts -varf f.vars", ["-goalFacts", "-pddl"])];
    for (command, cases) in [(EASY, &solve[..]), ("sat f.cnf", &sat)] {
        for (flags, [one, other]) in cases {
            sandbox.run(&format!("{command} {flags}")).exits(36).says(one).says(other);
        }
    }
    assert_eq!(sandbox.files(), ["f.cnf", "f.vars"]);
}

#[test]
fn a_variable_file_of_another_formula_is_refused() {
    let sandbox = with_formula();
    sandbox.run(&format!("encode {EASY} --horizon 7 -o g.cnf")).exits(0);
    sandbox.run("sat g.cnf -varf f.vars -fonly").exits(31).says("f.vars");
}

#[test]
fn a_problem_that_does_not_fit_the_variable_file_is_refused() {
    let sandbox = with_formula();
    let problem = sandbox.read("problems/gripper/p02.pddl");
    let (start, goal) = problem.split_at(problem.find("(:goal").unwrap());
    let moved = start.replace("(robot-in room1)", "(robot-in room2)");
    sandbox.write("moved.pddl", &format!("{moved}{goal}"));
    sandbox.write("fewer.pddl", &format!("{start}(:goal (lies-in ball1 room2)))"));
    for (problem, sign) in [
        ("problems/blocks/p02.pddl", "holds initially there"),
        ("problems/gripper/p01.pddl", "holds initially there"),
        ("problems/gripper/p03.pddl", "is a goal of the problem"),
        ("moved.pddl", "(robot-in room1)"),
        ("fewer.pddl", "is a goal there"),
    ] {
        let ran = sandbox.run(&format!("sat f.cnf -varf f.vars -goalFacts -pddl {problem}"));
        ran.exits(31).says(problem).says("does not fit f.vars").says(sign);
    }
}

#[test]
fn every_bundled_problem_fits_its_own_variable_file() {
    let sandbox = Sandbox::new();
    for folder in sandbox.path("problems").read_dir().unwrap() {
        let problem = folder.unwrap().path().join("p01.pddl").display().to_string();
        for horizon in [0, 2, 8] {
            sandbox.run(&format!("encode '{problem}' --horizon {horizon} -o f --varf v")).exits(0);
            let ran = sandbox.run(&format!("sat f -varf v -initFacts -pddl '{problem}'"));
            assert!(ran.stdout.contains("SATISFIABLE"), "{problem} {horizon}: {}", ran.stderr);
        }
    }
}
