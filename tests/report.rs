//! `solve --report` on the real binary.

use std::fs;

use std::collections::BTreeSet;

use assert_cmd::Command;
use serde_json::Value;

/// The page for the bundled task, after a run that must end with `code`.
fn page(problem: &str, flags: &[&str], code: i32) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    let mut solve = Command::new(env!("CARGO_BIN_EXE_satplan"));
    solve.current_dir(env!("CARGO_MANIFEST_DIR")).args(["solve", problem]).args(flags);
    solve.arg("--report").arg(&path).assert().code(code);
    fs::read_to_string(path).unwrap()
}

/// What the page hands to its script.
fn data(page: &str) -> Value {
    let rest = page.split_once("id=\"data\">").unwrap().1;
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[track_caller]
fn assert_has(page: &str, parts: &[&str]) {
    let body = page.split_once("<body>").unwrap().1;
    parts.iter().for_each(|part| assert!(body.contains(part), "no `{part}`"));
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
    assert!(
        page.contains("default-src 'none'")
            && !page.contains("src=")
            && !page.contains("href=\"http")
    );
}

#[test]
fn a_run_without_a_plan_reports_its_outcome() {
    let page = page("problems/gripper/p02.pddl", &["--max-steps", "5"], 12);
    assert!(page.contains("no plan within 5 steps") && !page.contains("<script"));
    assert_has(&page, &["every plan needs at least ", "(lies-in ball1 room2)"]);
}

#[test]
fn the_head_claims_only_what_the_mode_has_proved() {
    for (mode, proved) in [
        ("steps", "no plan has fewer steps"),
        ("actions", "no plan has fewer actions"),
        ("cost", "no plan is cheaper"),
        ("fast", "there may be a better one"),
    ] {
        let page = page("problems/gripper/p01.pddl", &["--mode", mode], 0);
        assert_has(&page, &[&format!("<dd>{mode}: "), proved, "(lies-in ball1 room2)</code> <a "]);
        assert_eq!(page.contains("id=\"bounds\""), mode == "cost");
        assert_eq!(page.contains("id=\"stages\""), mode == "fast");
    }
}

#[test]
fn the_changes_lead_through_states_in_which_each_need_holds_since_its_supplier() {
    for domain in ["logistics", "briefcase", "elevator", "power"] {
        let data = data(&page(&format!("problems/{domain}/p02.pddl"), &["--mode", "fast"], 0));
        let id = |value: &Value| value.as_u64().unwrap();
        let mut state: BTreeSet<_> = list(&data["initial"]).iter().map(id).collect();
        let mut changers = vec![Value::Null; list(&data["facts"]).len()];
        let (goal, mut supplied) = (serde_json::json!({ "needs": data["goal"] }), 0);
        for (place, action) in list(&data["actions"]).iter().chain([&goal]).enumerate() {
            for need in list(&action["needs"]).iter().chain(list(&action["triggers"])) {
                for support in need.get("supports").map_or(std::slice::from_ref(need), list) {
                    assert_eq!(state.contains(&id(&support[0])), support[1] == 1);
                    assert_eq!(support[2], changers[id(&support[0]) as usize]);
                    supplied += usize::from(!support[2].is_null());
                }
            }
            for (key, is_added) in [("add", true), ("del", false)] {
                for fact in list(&action[key]).iter().map(id) {
                    assert!(if is_added { state.insert(fact) } else { state.remove(&fact) });
                    changers[fact as usize] = place.into();
                }
            }
        }
        assert!(supplied >= list(&data["actions"]).len(), "{domain}");
    }
}

#[test]
fn the_stages_are_those_of_the_first_plan() {
    let flags = ["--mode", "fast", "--threads", "1"];
    let staged = page("problems/visitall/p03.pddl", &flags, 0);
    assert_has(&staged, &["was put together from", "<td>24 of 24</td>"]);
    let whole = page("problems/logistics/p01.pddl", &[&flags[..], &["--no-stages"]].concat(), 0);
    assert_has(&whole, &["was not made of stages"]);
}

#[test]
fn the_bounds_of_mode_cost_close_in_on_the_cheapest_plan() {
    let page = page("problems/transport/p01.pddl", &["--mode", "cost"], 0);
    let section = page.split_once("id=\"bounds\"").unwrap().1.split_once("</section>").unwrap().0;
    let cell = |row: &str, place| row.split("<td>").nth(place)?.split('<').next()?.parse().ok();
    let rows = section.split("<tr>").filter_map(|row| Some((cell(row, 2)?, cell(row, 3)?)));
    let rows: Vec<(u32, u32)> = rows.collect();
    assert!(rows.len() > 1 && rows.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1), "{rows:?}");
    assert_eq!(rows.last(), Some(&(84, 84)));
}

#[test]
fn names_stay_text_in_the_markup_and_in_the_script() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "x</script><!--<b>&amp'");
    let domain = format!(
        "(define (domain {name}) (:predicates ({name} ?x))
           (:action {name} :parameters (?x) :effect ({name} ?x)))"
    );
    let problem = format!(
        "(define (problem {name}) (:domain {name}) (:objects {name}) (:goal ({name} {name})))"
    );
    let path = folder.path().join("problem.pddl");
    fs::write(folder.path().join("domain.pddl"), domain).unwrap();
    fs::write(&path, problem).unwrap();
    let page = page(path.to_str().unwrap(), &["--mode", "fast"], 0);
    assert!(!page.contains("x</script>") && !page.contains("<!--"));
    assert_eq!(data(&page)["words"], serde_json::json!([name]));
}
