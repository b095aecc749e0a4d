//! What `graph` draws.

use crate::sandbox::Sandbox;

const BLOCKS: &str = "problems/blocks/three.pddl";

fn graph(arguments: &str) -> String {
    Sandbox::new().run(&format!("graph {arguments}")).exits(0).stdout
}

/// The labels of the actions, column by column.
fn actions(dot: &str) -> Vec<&str> {
    let nodes = dot.lines().filter(|line| line.starts_with("    a"));
    nodes.filter_map(|line| line.split_once("label=\"")?.1.split('"').next()).collect()
}

#[test]
fn the_default_is_one_way_to_the_goal_under_labelled_levels() {
    let dot = graph(BLOCKS);
    let way = "(unstack c a)(put-down c)(pick-up b)(stack b c)(pick-up a)(stack a b)";
    assert_eq!(actions(&dot).concat(), way);
    assert!((0..=6).all(|level| dot.contains(&format!("<b>Level {level}</b>"))));
    assert!(graph("problems/logistics/p02.pddl").len() < 50_000);
}

#[test]
fn each_scope_draws_more_than_the_one_before() {
    let counts = ["support", "relevant", "all"]
        .map(|scope| actions(&graph(&format!("{BLOCKS} --show {scope}"))).len());
    assert!(counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");
}

#[test]
fn mutexes_are_counted_listed_or_drawn() {
    let [count, lists, arcs] = ["count", "lists", "arcs"]
        .map(|style| graph(&format!("{BLOCKS} --show all --levels 1 --mutexes {style}")));
    assert!(count.contains("mutex pairs: 11<"));
    let pairs = [&count, &lists, &arcs].map(|dot| dot.matches(" -> ").count());
    assert_eq!(pairs, [0, 0, 11]);
    let hand = lists.lines().find(|line| line.contains("(hand-empty)")).unwrap();
    assert!(hand.contains(">6-8<") && lists.contains("<b>7</b>  (holding b)"), "{lists}");
}

#[test]
fn a_range_of_levels_is_a_cut_of_the_whole_picture() {
    let cut = |range: &str| actions(&graph(&format!("{BLOCKS} --levels {range}"))).concat();
    assert_eq!(cut("2..4"), "(pick-up b)(stack b c)");
    assert_eq!(cut("..1"), "(unstack c a)");
    assert_eq!([cut("5.."), cut("5..99")], ["(stack a b)"; 2]);
    for (range, message) in [("7", "levels 0 to 6"), ("4..2", "comes after"), ("2-4", "such as")] {
        Sandbox::new().run(&format!("graph {BLOCKS} --levels {range}")).exits(36).says(message);
    }
}

#[test]
fn support_leads_through_derived_facts_and_conditional_effects() {
    let sandbox = Sandbox::with_lamp("", "(bright)");
    let domain = "(define (domain lamp) (:predicates (lit) (wired) (bright))
                    (:derived (bright) (lit))
                    (:action wire :effect (wired))
                    (:action switch :effect (when (wired) (lit))))";
    sandbox.write("domain.pddl", domain);
    let dot = sandbox.run("graph problem.pddl").exits(0).prints("style=dotted").stdout;
    assert_eq!(actions(&dot), ["(wire)", "(switch)"]);
}
