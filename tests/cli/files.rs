//! Outputs: where they go, and what they must never destroy.

use crate::sandbox::{EASY, HARD, Sandbox};

#[test]
fn the_three_ways_to_name_a_plan_file_agree() {
    let sandbox = Sandbox::new();
    let printed = sandbox.run(EASY).exits(0).stdout;
    for (words, file) in [("-o a", "a"), ("--plan-file b", "b"), ("c", "c"), ("--json -o d", "d")] {
        let ran = sandbox.run(&format!("{EASY} {words}")).exits(0);
        assert!(!ran.stdout.contains("; step"));
        assert_eq!(sandbox.read(file), printed);
    }
    assert_eq!(sandbox.run(&format!("{EASY} -o -")).stdout, printed);
    assert_eq!(sandbox.files(), ["a", "b", "c", "d"]);
    sandbox.run(&format!("{EASY} a -o b")).exits(36);
}

#[test]
fn an_unwritable_output_is_found_before_the_search() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    for words in ["-o no/plan", "-o .", "-o new/", "--report no/a", "-rnk 1 no/a", "--proof file"] {
        sandbox.run(&format!("{HARD} --time-limit 20s {words}")).exits(36).says("cannot write");
    }
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let sandbox = Sandbox::with_lamp("(wired)", "(lit)");
    let problem = sandbox.read("problem.pddl");
    sandbox.shell("ln -s problem.pddl link; cp problem.pddl other; cp other out.2").exits(0);
    sandbox.write("f.cnf", "p cnf 1 1\n1 0\n");
    for (arguments, reason) in [
        ("domain.pddl problem.pddl -o ./problem.pddl", "an input"),
        ("problem.pddl -o domain.pddl", "an input"),
        ("problem.pddl --report link", "an input"),
        ("domain.pddl out.2 --mode fast --anytime -o out", "an input"),
        ("domain.pddl problem.pddl other", "holds PDDL"),
        ("problem.pddl -o new --report ./new", "two outputs"),
        ("encode domain.pddl problem.pddl --horizon 1 -o new --varf new", "two outputs"),
        ("graph domain.pddl problem.pddl -o link", "an input"),
        ("sat f.cnf --proof f.cnf", "an input"),
    ] {
        sandbox.run(arguments).exits(36).says(reason);
    }
    assert!(["problem.pddl", "other", "out.2"].iter().all(|file| sandbox.read(file) == problem));
}

#[test]
fn an_old_plan_survives_a_run_that_finds_none() {
    let sandbox = Sandbox::with_lamp("", "(lit)");
    sandbox.write("plan", "(old)");
    sandbox.run("problem.pddl -o plan").exits(11);
    assert_eq!(sandbox.read("plan"), "(old)");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new();
    for arguments in [EASY, &format!("encode {EASY} --horizon 90"), &format!("graph {EASY}")] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = sandbox.command(arguments).arg("-q").stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
    let (_, closed) = std::io::pipe().unwrap();
    assert!(sandbox.command(EASY).arg("-v").stderr(closed).output().unwrap().status.success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_does_not_lose_the_plan() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&format!("{EASY} -o /dev/full"));
    ran.exits(32).says("cannot write /dev/full").prints("; steps = 7");
    sandbox.shell(&format!("satplan {EASY} > /dev/full")).exits(32).says("standard output");
    sandbox.run(&format!("{EASY} -rnk 1 /dev/full")).exits(32).says("cannot write /dev/full");
}

#[test]
fn the_report_and_the_graph_show_the_task() {
    let sandbox = Sandbox::with_lamp("(wired)", "(lit)");
    sandbox.run("problem.pddl --report page.html").exits(0);
    assert!(sandbox.read("page.html").contains("(switch)"));
    sandbox.run("graph domain.pddl problem.pddl").exits(0).prints("digraph").prints("(lit)");
}
