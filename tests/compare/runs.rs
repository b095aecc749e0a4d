//! How a single run is made, limited and judged.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::lab::{Lab, THREE, bundled, column};

#[test]
fn every_way_to_end_is_a_row() {
    let lab = Lab::new();
    let planners = [
        lab.planner("good", "cp $LAB/good $1"),
        lab.planner("wrong", "head -n 2 $LAB/good > $1"),
        lab.planner("silent", "true"),
        lab.planner("crash", "echo broken >&2; kill -9 $$"),
        lab.planner("denier", "exit 11"),
        lab.planner("bounded", "exit 13"),
        "--planner=printer=sh -c 'cat $LAB/good' {problem}".to_owned(),
    ];
    let mut args = vec![THREE];
    args.extend(planners.iter().map(String::as_str));
    let report = lab.report(&args);
    let expected =
        json!(["solved", "invalid", "no_plan", "crashed", "unsolvable", "no_plan", "solved"]);
    assert_eq!(column(&report, "status"), expected);
    let warnings = report["summary"]["warnings"].to_string();
    for part in ["wrong on blocks/three: invalid", "broken", "unsolvable, but good solved it"] {
        assert!(warnings.contains(part), "{warnings}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_time_limit_ends_all_descendants_and_keeps_the_last_whole_plan() {
    let lab = Lab::new();
    let escaper = lab.planner("escaper", "(setsid sleep 600 & echo $! > $LAB/pid); sleep 600");
    let anytime = lab.planner("anytime", "cp $LAB/good $1.1; echo '(unst' > $1.2; sleep 600");
    let report = lab.report(&[THREE, &escaper, &anytime, "--time-limit", "2s", "--jobs", "2"]);
    assert_eq!(column(&report, "status"), json!(["timeout", "solved"]));
    assert!(report["runs"][0]["wall_seconds"].as_f64().unwrap() >= 2.0);
    assert!(!lab.is_alive("pid"));
}

#[test]
#[cfg(target_os = "linux")]
fn memory_and_cpu_time_are_those_of_all_processes_together() {
    let lab = Lab::new();
    // Each `dd` holds its 40 MB block for as long as nobody reads it.
    let hog = "dd if=/dev/zero bs=40M count=1 | sleep 600";
    let report =
        lab.report(&[THREE, &lab.planner("hogs", &format!("{hog} & {hog}")), "--memory-limit=64M"]);
    let run = &report["runs"][0];
    assert_eq!(run["status"], "memout");
    assert!(run["peak_memory_bytes"].as_u64().unwrap() > 64 << 20);
    assert!(run["cpu_seconds"].as_f64().unwrap() > 0.0);
}

#[test]
fn an_outside_validator_gets_our_format_and_is_taken_at_its_word() {
    let lab = Lab::new();
    let steps =
        ["unstack(c,a)", "put-down(c)", "pick-up(b)", "stack(b,c)", "pick-up(a)", "stack(a,b)"];
    let steps: String = (0..).zip(steps).map(|(n, step)| format!("STEP {n}: {step}\n")).collect();
    lab.write("steps", &steps);
    let planner = lab.planner("mpc", "cp $LAB/steps $1");
    for (store, script, status, note) in [
        ("a", "grep -v '^;' $1 | cmp - $LAB/good", "solved", ""),
        ("b", "exit 1", "invalid", "rejects a plan that ours accepts"),
        ("c", "echo 'Bad plan description!'", "invalid", "Bad plan description!"),
        ("d", "echo 'Problem in domain definition!' >&2; exit 255", "unchecked", "in domain"),
    ] {
        lab.write("val.sh", script);
        let report =
            lab.report(&[THREE, &planner, "--validator=sh ./val.sh {plan}", "--store", store]);
        assert_eq!(column(&report, "status"), json!([status]));
        assert!(column(&report, "note").to_string().contains(note), "{report}");
        assert_eq!(lab.read(&format!("{store}/runs/t0-c0-s0/plan.txt")), steps);
    }
}

#[test]
fn a_compressed_problem_is_a_task_that_other_planners_get_unpacked() {
    let lab = Lab::new();
    lab.write("set/domain.pddl", &fs::read_to_string(bundled("domains/blocks.pddl")).unwrap());
    lab.write("set/b.pddl", &fs::read_to_string(THREE).unwrap());
    for name in ["set/a.pddl.gz", "set/b.pddl.gz"] {
        let packed = Command::new("gzip").args(["-c", THREE]).output().unwrap();
        fs::write(lab.path(name), packed.stdout).unwrap();
    }
    let planner = lab.planner("p", "cmp $3 $LAB/set/b.pddl && cp $LAB/good $1");
    let report = lab.report(&["set", &planner]);
    assert_eq!(column(&report, "problem"), json!(["a", "b"]));
    assert_eq!(column(&report, "status"), json!(["solved", "solved"]));
}
