//! The tables and heat maps for each domain's hardest commonly solved task.

use serde_json::{Value, json};

use crate::lab::{Lab, THREE, bundled, row};

const PLAIN: &str = "plain=--preset plain --branching heat --no-symmetry --no-bounds --no-reuse";
const FACTS: &str = "facts=-fonly --no-symmetry --no-bounds";

fn gripper(problem: &str) -> String {
    bundled(&format!("problems/gripper/{problem}.pddl")).display().to_string()
}

#[test]
fn the_hardest_task_is_the_slowest_of_those_that_all_solve() {
    let lab = Lab::new();
    let tasks = ["p01", "p02", "p03"].map(gripper);
    // The third task needs more steps than the second configuration allows.
    let flags = ["-c", "fast=--mode fast", "-c", "short=--max-steps 7"];
    lab.report(&[&tasks.each_ref().map(String::as_str)[..], &flags].concat());
    lab.set_seconds("t2-c0-s0", 50.0);
    for (run, seconds, expected) in [("t0-c1-s0", 30.0, "p01"), ("t1-c0-s0", 40.0, "p02")] {
        lab.set_seconds(run, seconds);
        let report = lab.report(&["--report-only"]);
        assert_eq!(report["summary"]["hardest_tasks"]["gripper"]["problem"], expected);
    }
    let text = lab.printed(&["--study"]);
    assert!(text.contains("There are no heat maps"));
    // The two modes refute different horizons, so neither is the best at it.
    let refuted = text.split("\n\n").find(|it| it.starts_with("gripper/p02: last")).unwrap();
    assert!(refuted.contains("conflicts") && !refuted.contains('*'), "{refuted}");
}

#[test]
fn figures_and_heat_maps_agree_with_the_runs() {
    let lab = Lab::new();
    let report = lab.report(&[&gripper("p02"), "-c", PLAIN, "-c", FACTS, "--seeds=2"]);
    let hardest = &report["summary"]["hardest_tasks"]["gripper"];
    let runs = report["runs"].as_array().unwrap();
    let refuted = |run: &Value| {
        let rows = run["stats"]["horizons"].as_array().unwrap();
        rows.iter().find(|row| row["horizon"] == 6).unwrap().clone()
    };
    let scopes = [("whole_run", true), ("last_unsatisfiable_horizon", false)];
    for (scope, is_whole) in scopes {
        let stats = |run: &Value| if is_whole { run["stats"].clone() } else { refuted(run) };
        for (key, pointer) in [
            ("noop_variables", "/variables_by_kind/noop"),
            ("fact_decisions", "/decisions_by_kind/fact"),
            ("decisions", "/decisions"),
            ("conflicts", "/conflicts"),
            ("propagations", "/propagations"),
            ("max_decision_level", "/max_decision_level"),
        ] {
            let of = |run: usize| stats(&runs[run]).pointer(pointer).unwrap().as_f64().unwrap();
            let means = json!([(of(0) + of(2)) / 2.0, (of(1) + of(3)) / 2.0]);
            assert_eq!(hardest[scope]["figures"][key], means, "{scope} {key}");
        }
    }

    // Each map on the page has every decision of both seeds in one cell of one kind.
    let page = lab.read("comparison/report.html");
    let drawn = page.split("<div class=\"heat\"").skip(1).map(|map| {
        let panels = map.split("<caption>").skip(1);
        let kinds = panels.filter(|it| !it.starts_with("initial") && !it.starts_with("goal"));
        let cells =
            kinds.flat_map(|it| it.split("</table>").next().unwrap().split("title=").skip(1));
        cells.map(|cell| cell.split('>').next().unwrap().parse::<f64>().unwrap()).sum::<f64>() / 2.0
    });
    let decisions = scopes.map(|(scope, _)| hardest[scope]["figures"]["decisions"].clone());
    assert_eq!(json!(drawn.collect::<Vec<_>>().chunks(2).collect::<Vec<_>>()), json!(decisions));

    assert!(!lab.printed(&[]).contains("hardest"));
    let text = lab.printed(&["--study"]);
    assert_eq!(row(&text, "gripper/p02: whole run", "steps"), ["7", "7"]);
    assert_eq!(row(&text, "gripper/p02: last unsatisfiable horizon", "steps"), ["6", "6"]);
    assert!(text.contains("goal facts") && text.contains("2-3 |"), "{text}");
    assert!(lab.read("comparison/report.tex").contains(r"\band{2-3}"));
}

#[test]
fn a_damaged_map_is_named_and_a_discarded_one_is_gone() {
    let lab = Lab::new();
    lab.report(&[THREE, "-c", "plain"]);
    lab.write("comparison/runs/t0-c0-s0/decisions.json", "{\n7");
    lab.refuses(&["--report-only"], 31, "decisions.json:2:");
    let report = lab.report(&["--discard=plain", "-c", "plain=--mode steps"]);
    let maps = &report["summary"]["hardest_tasks"]["blocks"]["whole_run"]["decision_maps"];
    assert_eq!(*maps, json!([null]));
}

#[test]
fn another_solver_is_not_credited_with_no_work() {
    let lab = Lab::new();
    let outside = format!("outside=--solver '\"{}\" sat'", env!("CARGO_BIN_EXE_satplan"));
    lab.report(&[&gripper("p02"), "-c", PLAIN, "-c", &outside]);
    let text = lab.printed(&["--study"]);
    for title in ["Plans and effort", "gripper/p02: whole run", "gripper/p02: last"] {
        let conflicts = row(&text, title, "conflicts");
        assert!(conflicts[0] != "-" && conflicts[1] == "-", "{title}: {conflicts:?}");
        assert_ne!(row(&text, title, "fact variables")[1], "-");
    }
}
