//! `solve --report` on the real binary.

use std::fs;

use assert_cmd::Command;

/// The page for the bundled task, after a run that must end with `code`.
fn page(problem: &str, flags: &[&str], code: i32) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let mut solve = Command::new(env!("CARGO_BIN_EXE_satplan"));
    solve.current_dir(env!("CARGO_MANIFEST_DIR")).args(["solve", problem]).args(flags);
    solve.arg("--report").arg(&path).assert().code(code);
    fs::read_to_string(path).unwrap()
}

#[test]
fn each_action_stands_in_its_step_with_its_changes() {
    let page = page("problems/gripper/p01.pddl", &[], 0);
    let steps: Vec<_> = page.split("<li id=\"step-").skip(1).collect();
    let actions: Vec<_> = steps.iter().map(|step| step.matches("<code>").count()).collect();
    assert_eq!(actions, [2, 1, 2]);
    for part in ["(move room1 room2)", "+ (robot-in room2)", "\u{2212} (robot-in room1)"] {
        assert!(steps[1].contains(part), "{}", steps[1]);
    }
    assert!(page.contains("Effort per horizon"));
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("href=\"http"));
}

#[test]
fn a_run_without_a_plan_reports_its_outcome() {
    let page = page("problems/gripper/p02.pddl", &["--max-steps", "5"], 12);
    assert!(page.contains("no plan within 5 steps") && !page.contains("Timeline"));
}
