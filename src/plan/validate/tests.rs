//! Who supplies what, on written cases.

use crate::input::Source;
use crate::pddl::{self, Loaded};
use crate::plan::{Need, Support, Trace, parse, trace};

const DOMAIN: &str = "(define (domain house)
  (:predicates (on ?l) (wire ?a ?b) (lit ?l) (seen ?l) (done))
  (:derived (lit ?l) (or (on ?l) (exists (?k) (and (wire ?k ?l) (lit ?k)))))
  (:action up :parameters (?l) :precondition (not (on ?l)) :effect (on ?l))
  (:action down :parameters (?l) :precondition (on ?l) :effect (not (on ?l)))
  (:action read :parameters (?l) :precondition (lit ?l) :effect (done))
  (:action either :parameters (?a ?b) :precondition (or (on ?a) (on ?b)) :effect (done))
  (:action any :precondition (exists (?l) (on ?l)) :effect (done))
  (:action sleep :precondition (not (exists (?l) (on ?l))) :effect (done))
  (:action look :effect (and (done) (forall (?l) (when (on ?l) (seen ?l))))))";

/// For the last action of `plan`, its needs and then its triggers, as `literal<supplier`.
fn links(init: &str, plan: &str) -> String {
    let problem = format!(
        "(define (problem p) (:domain house) (:objects a b c) (:init {init}) (:goal (done)))"
    );
    let [domain, problem, plan] = [DOMAIN, &problem, plan].map(|it| Source::from_text("file", it));
    let Loaded { domain, problem, .. } = pddl::load(&domain, &problem).unwrap();
    let Trace { facts, events, .. } = trace(&domain, &problem, &parse(&plan).unwrap()).unwrap();
    let link = |it: &Support| {
        let supplier = it.supplier.map_or("start".to_owned(), |place| place.to_string());
        format!("{}<{supplier}", facts[it.fact].to_literal(it.is_positive, &domain, &problem))
    };
    let last = events.last().unwrap();
    let needs = last.needs.iter().chain(&last.triggers).map(|need| match need {
        Need::Literal(support) => link(support),
        Need::Compound { supports, is_partial, .. } => {
            assert!(!is_partial);
            format!("[{}]", supports.iter().map(link).collect::<Vec<_>>().join(" "))
        }
    });
    needs.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_supplier_is_the_action_since_which_a_literal_has_held() {
    assert_eq!(links("(done)", "(up a)"), "(not (on a))<start");
    assert_eq!(links("(done)", "(up a)(down a)(up a)"), "(not (on a))<1");
    assert_eq!(links("(done)", "(up a)(down a)(up a)(up b)(down a)"), "(on a)<2");
}

#[test]
fn a_derived_atom_comes_from_the_action_that_made_it_true() {
    assert_eq!(links("(wire a b) (wire b c)", "(up a)(up b)(down a)(read c)"), "(lit c)<0");
    assert_eq!(links("(wire a b) (on a)", "(up b)(read b)"), "(lit b)<start");
}

#[test]
fn of_several_ways_the_oldest_counts() {
    assert_eq!(links("", "(up b)(up a)(either a b)"), "[(on b)<0]");
    assert_eq!(links("(on b)", "(up a)(either a b)"), "[]");
    assert_eq!(links("", "(up c)(up a)(any)"), "[(on c)<0]");
}

#[test]
fn a_universal_condition_has_a_supplier_for_each_instance() {
    let found = links("(on a) (on c)", "(down c)(down a)(sleep)");
    assert_eq!(found, "[(not (on a))<1 (not (on c))<0]");
}

#[test]
fn only_effects_that_change_something_have_triggers() {
    assert_eq!(links("(on a) (on b) (seen a)", "(up c)(look)"), "(on b)<start (on c)<0");
}
