//! How a store is started, resumed, extended and shared.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use serde_json::json;

use crate::lab::{Lab, THREE, bundled, column, stderr, wait_until};

#[test]
fn a_killed_experiment_takes_its_planner_along_and_resumes() {
    let lab = Lab::new();
    let script = "if [ $2 = 1 ] && [ ! -e $LAB/pid ]; then echo $$ > $LAB/pid; sleep 600; fi
                  echo $2 >> $LAB/made; cp $LAB/good $1";
    let args = [THREE, &lab.planner("p", script), "--seeds", "3"];
    let mut first = lab.command(&args).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| lab.read("pid").ends_with('\n'));
    first.kill().unwrap();
    first.wait().unwrap();
    wait_until(|| !lab.is_alive("pid"));
    assert_eq!(lab.report(&["--report-only"])["summary"]["pending_runs"], 2);
    assert_eq!(column(&lab.report(&args), "status"), json!(["solved", "solved", "solved"]));
    assert_eq!(lab.read("made"), "0\n1\n2\n");
}

#[test]
fn a_store_grows_in_turns_and_refuses_what_would_not_compare() {
    let lab = Lab::new();
    let [a, b] = ["a", "b"].map(|name| lab.planner(name, &format!("printf {name}$2 >> $LAB/made")));
    lab.report(&[THREE, &a]);
    lab.report(&[&b, "--seeds", "2"]);
    assert_eq!(lab.read("made"), "a0b0a1b1");
    lab.refuses(&["--time-limit", "5s"], 36, "60 s");
    lab.refuses(&["-c", "a=--mode fast"], 36, "--discard");
    lab.refuses(&["--discard", "c"], 36, "no configuration");
    lab.report(&["--discard", "b"]);
    assert_eq!(lab.read("made"), "a0b0a1b1b0b1");
}

#[test]
fn a_suites_step_count_is_checked_and_a_changed_task_refused() {
    let lab = Lab::new();
    let problem = fs::read_to_string(THREE).unwrap();
    lab.write("my tasks/domain.pddl", &fs::read_to_string(bundled("domains/blocks.pddl")).unwrap());
    lab.write("my tasks/a.pddl", &problem);
    lab.write("my tasks/b.pddl", &problem);
    let suite = "# two\n'my tasks/domain.pddl' 'my tasks/a.pddl' 6\n'my tasks/b.pddl' 5\n";
    lab.write("suites/s.txt", suite);
    let report = lab.report(&["suites/s.txt", "my tasks"]);
    assert_eq!(column(&report, "problem"), json!(["a", "b"]));
    let expected = json!(["default on my tasks/b: 6 steps, but 5 are listed"]);
    assert_eq!(report["summary"]["warnings"], expected);
    lab.write("my tasks/a.pddl", &problem.replace("(on a b)", ""));
    lab.refuses(&["--seeds", "2"], 31, "changed");
}

#[test]
fn runs_that_only_the_store_asks_for_are_announced() {
    let lab = Lab::new();
    let [a, b] = ["a", "b"].map(|name| lab.planner(name, "true"));
    let other = bundled("problems/hanoi/p01.pddl");
    let messages = |args: &[&str]| stderr(&lab.command(args).assert().success());
    assert!(!messages(&[THREE, &a]).contains("already holds"));
    let added = messages(&[other.to_str().unwrap(), &b]);
    assert!(
        added.contains("1 run for 1 configuration that the store `comparison` already holds (`a`)"),
        "{added}"
    );
    assert!(added.contains("1 task that the store `comparison` already holds (`blocks/three`)"));
    assert!(!messages(&[THREE, &b]).contains("already holds"));
    assert!(!messages(&["--discard", "a"]).contains("already holds"));
}

#[test]
fn discarding_deletes_no_open_file() {
    let lab = Lab::new();
    lab.report(&[THREE, &lab.planner("p", "[ -e $LAB/again ] || cp $LAB/good $1")]);
    let run = lab.path("comparison/runs/t0-c0-s0");
    let lock = fs::File::open(run.join(".lock")).unwrap();
    lab.write("comparison/runs/t0-c0-s0/.nfs0001", "");
    lab.write("again", "");
    assert_eq!(column(&lab.report(&["--discard", "p"]), "status"), json!(["no_plan"]));
    assert_eq!(lock.metadata().unwrap().nlink(), 1);
    assert!(run.join(".nfs0001").exists() && !run.join("plan.txt").exists());
}

#[test]
fn a_configuration_is_redefined_while_another_call_runs_it() {
    let lab = Lab::new();
    let old = lab.planner("p", "touch $LAB/started; until [ -e $LAB/go ]; do sleep 0.05; done");
    let start = |args: &[&str], log: &str| {
        let log = fs::File::create(lab.path(log)).unwrap();
        lab.command(args).stdout(Stdio::null()).stderr(log).spawn().unwrap()
    };
    let mut first = start(&[THREE, &old, "--seeds=6"], "first");
    wait_until(|| lab.path("started").exists());
    let new = "--planner=p=sh -c 'cp $LAB/good {plan}' {problem}";
    let mut second = start(&["--discard=p", new], "second");
    wait_until(|| lab.read("second").contains("waiting for another call to finish p on"));
    lab.write("go", "");
    assert!(first.wait().unwrap().success(), "{}", lab.read("first"));
    assert!(second.wait().unwrap().success(), "{}", lab.read("second"));
    assert_eq!(column(&lab.report(&["--report-only"]), "status"), json!(vec!["solved"; 6]));
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    let lab = Lab::new();
    lab.write("lone/p.pddl", &fs::read_to_string(THREE).unwrap());
    lab.write("suite.txt", "\nmissing.pddl\n");
    lab.refuses(&[THREE, "-c", "plian"], 36, "plian");
    lab.refuses(&[THREE, "-c", "x=-dtop many"], 36, "many");
    lab.refuses(&[THREE, "--planner", "x=no-such-planner {problem}"], 36, "no-such-planner");
    lab.refuses(&["nothing/*.pddl"], 31, "nothing/*.pddl");
    lab.refuses(&["lone"], 31, "no domain file");
    lab.refuses(&["suite.txt"], 31, "suite.txt:2:1");
    lab.refuses(&[THREE, "--store", "lone"], 31, "neither a store nor empty");
    lab.refuses(&[], 31, "no store");
    assert!(!lab.path("comparison").exists());
}
