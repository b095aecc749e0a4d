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
    sandbox
        .shell("ln -s problem.pddl link; cp problem.pddl other; cp other out.2; ln -s new dangling")
        .exits(0);
    sandbox.write("f.cnf", "p cnf 1 1\n1 0\n");
    for (arguments, reason) in [
        ("domain.pddl problem.pddl -o ./problem.pddl", "an input"),
        ("problem.pddl -o domain.pddl", "an input"),
        ("problem.pddl --report link", "an input"),
        ("domain.pddl out.2 --mode fast --anytime -o out", "an input"),
        ("domain.pddl problem.pddl other", "holds PDDL"),
        ("problem.pddl -o new --report ./new", "two outputs"),
        ("problem.pddl -o dangling --report new", "two outputs"),
        ("problem.pddl --mode fast --anytime -o new --report new.1", "two outputs"),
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
    sandbox.run("problem.pddl -o plan").exits(11).says("warning: plan is from an earlier run");
    sandbox.run(&format!("{HARD} plan --time-limit 0.1")).exits(23).says("earlier run");
    assert_eq!(sandbox.read("plan"), "(old)");
    sandbox.write("empty", "");
    for words in ["-o new", "-o empty", "-o /dev/null", "-o plan -q", "-o domain.pddl"] {
        assert!(!sandbox.run(&format!("problem.pddl {words}")).stderr.contains("earlier run"));
    }
    assert!(!sandbox.run(&format!("{EASY} plan")).exits(0).stderr.contains("earlier run"));
}

#[test]
fn a_file_past_the_size_limit_is_an_error_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    for (arguments, file) in [
        (format!("{EASY} -o plan"), "plan"),
        (format!("{EASY} --report page"), "page"),
        (format!("{EASY} --mode fast --anytime -o best"), "best"),
        (format!("encode {EASY} --horizon 7 -o f"), "f"),
    ] {
        let ran = sandbox.shell(&format!("ulimit -f 0; satplan {arguments}"));
        ran.exits(32).says(&format!("cannot write {file}"));
        assert_eq!(sandbox.files(), [""; 0]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_in_shared_memory_is_an_ordinary_one() {
    let (sandbox, folder) = (Sandbox::new(), tempfile::tempdir_in("/dev/shm").unwrap());
    let plan = folder.path().join("plan").display().to_string();
    let anytime = format!("{EASY} --mode fast --anytime --time-limit 1s");
    sandbox.run(&format!("{anytime} -o {plan}")).exits(0);
    sandbox.run(&format!("validate {EASY} {plan}.1")).exits(0);
    sandbox.run(&format!("{EASY} -o {plan} --report {plan}")).exits(36).says("two outputs");
    for device in ["/dev/null", "/dev/stdout"] {
        sandbox.run(&format!("{anytime} -o {device}")).exits(36).says("ordinary file");
    }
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
