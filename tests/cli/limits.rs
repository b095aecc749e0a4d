//! Limits and signals end a run with the right code, whatever it is doing, and leave no file.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::formulas::pigeonhole;
use crate::sandbox::{EASY, HARD, ROOT, Ran, Sandbox};

/// A task with 40^5 actions, all of which matter.
fn huge_task() -> Sandbox {
    let sandbox = Sandbox::new();
    let domain = "(define (domain d) (:predicates (p ?a ?b ?c ?d ?e) (done))
        (:action make :parameters (?a ?b ?c ?d ?e) :effect (p ?a ?b ?c ?d ?e))
        (:action use :parameters (?a ?b ?c ?d ?e) :precondition (p ?a ?b ?c ?d ?e) :effect (done)))";
    let objects: String = (0..40).map(|number| format!(" o{number}")).collect();
    let problem = format!("(define (problem p) (:domain d) (:objects{objects}) (:goal (done)))");
    sandbox.write("domain.pddl", domain);
    sandbox.write("problem.pddl", &problem);
    sandbox
}

/// Feeds more than a pipe holds, so the child has begun its work when this returns.
fn start_with_input(sandbox: &Sandbox, arguments: &str, text: &str) -> Child {
    let mut child = sandbox.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
    write!(child.stdin.take().unwrap(), "{text}{}", "\n".repeat(1 << 18)).unwrap();
    child
}

fn send(child: Child, signal: Signal) -> Ran {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
    child.wait_with_output().unwrap().into()
}

fn wait_for_file(sandbox: &Sandbox, name: &str) {
    let appears = |_| {
        std::thread::sleep(Duration::from_millis(20));
        sandbox.path(name).exists()
    };
    assert!((0..3000).any(appears), "{name} did not appear");
}

#[test]
fn the_time_limit_holds_in_the_search() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&format!("{HARD} --time-limit 1s -o plan --json")).exits(23);
    assert_eq!(ran.stderr.lines().count(), 2, "a pipe gets no progress line");
    let refuted = ran.json("out_of_time")["lower_bound"].as_u64().unwrap() - 1;
    ran.says(&format!("out of time; there is no plan of up to {refuted} steps"))
        .says("--mode fast");
    assert!(sandbox.files().is_empty());
}

#[test]
fn the_time_limit_holds_while_the_work_is_stuck() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("domains/blocks.pddl - --time-limit 0.1 --json");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let _never_closed = child.stdin.take();
    Ran::from(child.wait_with_output().unwrap()).exits(23).json("out_of_time");
}

#[test]
fn the_limits_hold_in_grounding() {
    let sandbox = huge_task();
    sandbox.run("problem.pddl --time-limit 100ms --json").exits(23).json("out_of_time");
    sandbox.run("problem.pddl --memory-limit 50M --json").exits(22).json("out_of_memory");
    sandbox.run("encode domain.pddl problem.pddl --horizon 2 -o f --memory-limit 50M").exits(22);
    sandbox.run("check domain.pddl problem.pddl --memory-limit 200M").exits(0).says("skipped");
    assert_eq!(sandbox.files(), ["domain.pddl", "problem.pddl"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_refused_allocation_is_out_of_memory() {
    let ran = huge_task().shell("ulimit -v 200000; satplan problem.pddl --json");
    ran.exits(22).json("out_of_memory");
}

#[cfg(target_os = "linux")]
#[test]
fn many_threads_fit_in_a_small_address_space() {
    for threads in [16, 64] {
        let run = format!("satplan problems/logistics/p04.pddl --mode fast --threads {threads}");
        Sandbox::new().shell(&format!("ulimit -v 512000; {run}")).exits(0).prints("; cost");
    }
}

#[test]
fn a_pipe_without_a_reader_does_not_outlast_the_time_limit() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkfifo pipe").exits(0);
    for words in ["-o pipe", "--report pipe", "-rnk 1 pipe"] {
        let ran = sandbox.run(&format!("{EASY} {words} --time-limit 1s --json"));
        ran.exits(23).says("cannot write pipe").json("out_of_time");
    }
    sandbox.run(&format!("graph {EASY} -o pipe --time-limit 1s")).exits(23);
}

#[test]
fn a_pipe_without_a_reader_does_not_outlast_a_signal_or_lose_the_plan() {
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let sandbox = Sandbox::new();
        sandbox.shell("mkfifo pipe").exits(0);
        let mut child = sandbox.command(&format!("{EASY} -o pipe -v")).spawn().unwrap();
        // The statistics come just before the plan is written.
        let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().starts_with("ground atoms")));
        let ran = send(child, signal).prints("; steps = 7");
        assert_eq!(ran.output.status.signal(), Some(signal as i32));
    }
}

#[test]
fn a_reader_that_stalls_does_not_outlast_the_time_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.cnf", "p cnf 100000 1\n1 0\n");
    let encode = format!("encode {EASY} --horizon 400");
    for arguments in ["sat wide.cnf", &encode, &format!("{HARD} -rnk 1 /dev/stdout")] {
        let (_unread, pipe) = std::io::pipe().unwrap();
        let mut command = sandbox.command(&format!("{arguments} --time-limit 2s"));
        let status = command.stderr(pipe.try_clone().unwrap()).stdout(pipe).status().unwrap();
        assert_eq!(status.code(), Some(23), "{arguments}");
    }
}

#[test]
fn a_late_reader_gets_everything() {
    let (sandbox, encode) = (Sandbox::new(), format!("encode {EASY} --horizon 90"));
    let late = format!("mkfifo pipe; (sleep 1; cat pipe) & satplan {encode} -o pipe; wait");
    assert_eq!(sandbox.shell(&late).stdout, sandbox.run(&encode).exits(0).stdout);
}

#[test]
fn a_signal_stops_the_run_cleanly() {
    let sandbox = Sandbox::new();
    let problem = std::fs::read_to_string(format!("{ROOT}/problems/tiles/p05.pddl")).unwrap();
    let start = || start_with_input(&sandbox, "domains/tiles.pddl - -o plan --json", &problem);
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let ran = send(start(), signal);
        ran.json("interrupted");
        assert_eq!(ran.output.status.signal(), Some(signal as i32));
    }
    send(start(), Signal::SIGXCPU).exits(23).json("out_of_time");
    assert!(sandbox.files().is_empty());
}

#[test]
fn a_stopped_sat_run_is_unknown_and_leaves_no_proof() {
    let (sandbox, formula) = (Sandbox::new(), pigeonhole(16));
    let ran = send(start_with_input(&sandbox, "sat - --proof p", &formula), Signal::SIGTERM);
    assert_eq!(ran.stdout, "s UNKNOWN\n");
    sandbox.write("f.cnf", &formula);
    sandbox.run("sat f.cnf --proof p --time-limit 0.3s").exits(0).prints("s UNKNOWN");
    sandbox.run("sat f.cnf --time-limit 0.1s --json").exits(0).json("unknown");
    assert_eq!(sandbox.files(), ["f.cnf"]);
}

#[test]
fn a_signal_ends_an_external_solver_too() {
    let sandbox = Sandbox::new();
    sandbox.write("solver.sh", "echo $$ > new; mv new pid; exec sleep 100");
    let child = sandbox.command("problems/gripper/p02.pddl --solver 'sh solver.sh'").spawn();
    wait_for_file(&sandbox, "pid");
    send(child.unwrap(), Signal::SIGTERM).says("interrupted");
    let solver = Pid::from_raw(sandbox.read("pid").trim().parse().unwrap());
    assert!(kill(solver, None).is_err());
    assert_eq!(sandbox.files(), ["pid", "solver.sh"]);
}

#[test]
fn a_signal_ends_anytime_with_its_best_plan() {
    let (sandbox, task) = (Sandbox::new(), "domains/transport.pddl problems/transport/p03.pddl");
    let child = sandbox.command(&format!("{task} --mode fast --anytime -o plan")).spawn();
    wait_for_file(&sandbox, "plan.1");
    send(child.unwrap(), Signal::SIGINT).exits(0);
    sandbox.run(&format!("validate {task} plan")).exits(0);
    assert!(sandbox.files().iter().all(|name| name.starts_with("plan")));
}
