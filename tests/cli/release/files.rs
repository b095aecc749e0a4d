//! Old files are still read, and new ones have all that the old ones had.

use serde_json::Value;

use super::{TASK, with_old_files};

/// Asserts that `new` has every key of `old`, at any depth, with a value of the same type.
fn assert_covers(new: &Value, old: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{path}");
    match old {
        Value::Object(fields) => fields.iter().for_each(|(key, old)| {
            let path = format!("{path}/{key}");
            assert_covers(new.get(key).unwrap_or_else(|| panic!("{path} is gone")), old, &path);
        }),
        Value::Array(items) if !items.is_empty() => {
            assert_covers(&new[0], &items[0], &format!("{path}/0"))
        }
        _ => {}
    }
}

#[test]
fn old_plans_are_valid_as_text_and_as_json() {
    let sandbox = with_old_files();
    for plan in ["old/plan.txt", "old/solve.json"] {
        let verdict = sandbox.run(&format!("validate {TASK} {plan}")).exits(0).stdout;
        assert_eq!(verdict, "valid: 5 actions, cost = 5 (unit cost)\n");
    }
    let plan = sandbox.read("old/plan-with-costs.txt");
    let cost = plan.lines().last().unwrap().trim_start_matches("; ");
    let arguments = "validate domains/transport.pddl problems/transport/p01.pddl";
    sandbox.run(&format!("{arguments} old/plan-with-costs.txt")).exits(0).prints(cost);
}

#[test]
fn json_keeps_its_version_and_every_key() {
    let sandbox = with_old_files();
    let runs = [(TASK, "solved", "old/solve.json"), ("sat old/formula.cnf", "sat", "old/sat.json")];
    for (arguments, status, file) in runs {
        let old: Value = serde_json::from_str(&sandbox.read(file)).unwrap();
        let new = sandbox.run(&format!("{arguments} --json")).json(status);
        assert_covers(&new, &old, "");
        assert_eq!(new["version"], 1);
    }
}

#[test]
fn json_without_a_plan_has_null_for_it() {
    let object = with_old_files().run(&format!("{TASK} --max-steps 2 --json")).json("step_limit");
    for key in ["plan", "steps", "actions", "cost"] {
        assert_eq!(object.get(key), Some(&Value::Null), "{key}");
    }
}

#[test]
fn the_formula_is_the_same_so_an_old_model_decodes() {
    let sandbox = with_old_files();
    sandbox.run(&format!("encode {TASK} --horizon 3 -o f.cnf --varf f.vars")).exits(0);
    assert_eq!(sandbox.read("f.cnf"), sandbox.read("old/formula.cnf"));
    assert_eq!(sandbox.read("f.vars"), sandbox.read("old/formula.vars"));
    let plan = sandbox.run(&format!("decode {TASK} --horizon 3 old/model.txt")).exits(0).stdout;
    assert_eq!(plan, sandbox.read("old/plan.txt"));
}
