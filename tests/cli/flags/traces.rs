//! What the traces and the decision maps hold.

use serde_json::Value;

use super::{column, stats, with_formula};
use crate::sandbox::{EASY, Sandbox};

#[test]
fn the_traces_add_up() {
    let sandbox = Sandbox::new();
    let stats = stats(&sandbox, "-varlevel 2 -rnk 1 ranks -pfx 1 1 first -bInfo 3 1000000 bands");
    let decisions = stats["decisions"].as_f64().unwrap();
    let ranks = column(&sandbox.read("ranks"), "mean_rank");
    assert_eq!(ranks.len() as f64, decisions);
    assert!(ranks.contains(&2.0) && ranks.iter().all(|&rank| rank <= 2.0));

    let levels = column(&sandbox.read("ranks"), "decision_level");
    let visits = levels.iter().filter(|&&level| level == 1.0).count() as f64;
    assert_eq!(column(&sandbox.read("first"), "visits").last(), Some(&visits));

    let total = |file| -> f64 {
        let kinds = ["facts", "actions", "noops", "auxiliary"];
        kinds.iter().flat_map(|kind| column(&sandbox.read(file), kind)).sum()
    };
    assert_eq!(total("bands"), decisions);
    assert!(total("ZZLR_bands") < decisions);

    sandbox.run(&format!("{EASY} -varlevel 2 -rnk 1 ranks -lrnk 1 50")).exits(0);
    assert!(column(&sandbox.read("ranks"), "mean_rank").contains(&50.0));
    sandbox.run(&format!("{EASY} -jw 5 1 weights")).exits(0);
    let [literals, positive, negative] = ["literal", "positive_weight", "negative_weight"]
        .map(|name| column(&sandbox.read("weights"), name));
    assert!(!literals.is_empty());
    assert!((0..literals.len()).all(|i| (literals[i] > 0.0) == (positive[i] > negative[i])));
}

/// The sum of a column over the rows whose column `key` has this value.
fn sum_where(trace: &str, name: &str, key: &str, value: f64) -> f64 {
    let rows = column(trace, name).into_iter().zip(column(trace, key));
    rows.filter(|row| row.1 == value).map(|row| row.0).sum()
}

#[test]
fn the_traces_keep_their_old_columns_in_place() {
    let sandbox = Sandbox::new();
    stats(&sandbox, "-rnk 9 ranks -binfo 3 99 bands");
    let ranks = "decision mean_rank mean_heat free_facts free_actions free_noops decision_level \
                 variable kind gap_percent conflicts ";
    let bands = "decision first_decision_level last_decision_level time_level facts actions \
                 noops auxiliary ";
    for (file, old) in [("ranks", ranks), ("bands", bands), ("ZZLR_bands", bands)] {
        assert!(sandbox.read(file).starts_with(&old.replace(' ', "\t")), "{file}");
    }
}

#[test]
fn traces_and_maps_tell_horizons_initial_facts_and_goal_facts_apart() {
    let sandbox = Sandbox::new();
    let flags = "--no-bounds --no-symmetry -fonly -rnk 1 ranks -binfo 1 1000000 bands";
    let object = sandbox.run(&format!("{EASY} --json {flags}")).exits(0).json("solved");
    let (ranks, bands) = (sandbox.read("ranks"), sandbox.read("bands"));
    let rows = object["stats"]["horizons"].as_array().unwrap();
    assert!(rows.iter().filter(|row| row["decisions"] != 0).count() > 1, "{object}");
    for row in rows {
        let horizon = row["horizon"].as_f64().unwrap();
        assert_eq!(
            row["decisions_by_kind"]["fact"],
            sum_where(&bands, "facts", "horizon", horizon)
        );
        let levels = column(&ranks, "decision_level").into_iter().zip(column(&ranks, "horizon"));
        let deepest = levels.filter(|it| it.1 == horizon).map(|it| it.0).fold(0.0, f64::max);
        assert_eq!(row["max_decision_level"], deepest);
    }
    let mapped = |scope: &str, class: &str| -> f64 {
        let bands = object["decision_maps"][scope].as_array().unwrap().iter();
        bands.flat_map(|band| band[class].as_array().unwrap()).filter_map(Value::as_f64).sum()
    };
    for (class, mark) in [("initial_facts", "is_initial_fact"), ("goal_facts", "is_goal_fact")] {
        let marked: f64 = column(&ranks, mark).iter().sum();
        assert!(0.0 < marked && marked < mapped("all_horizons", "facts"), "{class}");
        assert_eq!(column(&bands, class).iter().sum::<f64>(), marked);
        assert_eq!(mapped("all_horizons", class), marked);
        let refuted = sum_where(&bands, class, "horizon", 6.0);
        assert_eq!(mapped("last_unsatisfiable_horizon", class), refuted);
    }
}

#[test]
fn only_a_run_that_studies_decisions_keeps_maps() {
    let sandbox = Sandbox::new();
    for (flags, is_kept) in [("", false), ("--mode fast", false), ("--preset plain", true)] {
        let object = sandbox.run(&format!("{EASY} --json {flags}")).exits(0).json("solved");
        assert_eq!(object["decision_maps"].is_object(), is_kept, "{flags}");
    }
}

#[test]
fn under_sat_the_problem_says_what_the_traces_count() {
    let sandbox = with_formula();
    let command = "sat f.cnf -varf f.vars -rnk 1 ranks";
    sandbox.run(command).exits(20).says("without -pddl");
    sandbox.run(&format!("{command} -goalFacts -pddl problems/gripper/p02.pddl")).exits(20);
    let ranks = sandbox.read("ranks");
    let [free, chosen] = ["free_goal_facts", "is_goal_fact"].map(|name| column(&ranks, name));
    assert!(chosen.contains(&1.0));
    assert!(free.iter().zip(chosen).all(|(&free, chosen)| (free > 0.0) == (chosen == 1.0)));
    assert!(column(&ranks, "horizon").iter().all(|&horizon| horizon == 6.0));
}
