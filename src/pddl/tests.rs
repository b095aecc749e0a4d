//! Each kind of sloppiness loads as the clean text does, and each kind of mistake is named where it
//! stands. Most cases are one edit of the same small task.

use super::*;
use crate::input::{Diagnostic, InputError, Source};

const DOMAIN: &str = "(define (domain ferry)
  (:requirements :strips :typing)
  (:types car port)
  (:constants home - port)
  (:predicates (at ?c - car ?p - port) (aboard ?c - car) (moored ?p - port))
  (:functions (fare ?p - port) (total-cost) - number)
  (:action board
    :parameters (?c - car ?p - port)
    :precondition (and (at ?c ?p)
                       (or (moored ?p)
                           (moored home))
                       (not (aboard ?c)))
    :effect (and (aboard ?c) (not (at ?c ?p)) (increase (total-cost) (fare ?p))))
  (:action leave
    :parameters (?c - car)
    :precondition (aboard ?c)
    :effect (at ?c home)))";

const PROBLEM: &str = "(define (problem trip)
  (:domain ferry)
  (:objects beetle - car isle - port)
  (:init (at beetle isle) (moored isle) (= (fare isle) 2))
  (:goal (at beetle home))
  (:metric minimize (total-cost)))";

fn sources(edits: &[(&str, &str)]) -> [Source; 2] {
    let mut texts = [DOMAIN.to_owned(), PROBLEM.to_owned()];
    for (old, new) in edits {
        let text = texts.iter_mut().find(|text| text.contains(old)).expect(old);
        *text = text.replacen(old, new, 1);
    }
    let [domain, problem] = texts;
    [Source::from_text("d", domain), Source::from_text("p", problem)]
}

fn edited(edits: &[(&str, &str)]) -> Result<Loaded, InputError> {
    let [domain, problem] = sources(edits);
    load(&domain, &problem)
}

/// `file:line:column: message; help`.
fn brief(found: &Diagnostic) -> String {
    let (line, column) = found.position().unwrap_or_default();
    let help = found.help().unwrap_or_default();
    format!("{}:{line}:{column}: {}; {help}", found.file(), found.message())
}

fn meaning(Loaded { domain, problem, .. }: &Loaded) -> String {
    let schemas: Vec<_> =
        domain.schemas.iter().map(|one| (&one.variables, &one.precondition, &one.effect)).collect();
    format!("{schemas:?} {:?}", (&problem.objects, &problem.members, &problem.init, &problem.goal))
}

#[test]
fn the_clean_task_has_no_warnings() {
    let Loaded { domain, problem, warnings } = edited(&[]).unwrap();
    assert_eq!(warnings, []);
    assert_eq!((domain.schemas.len(), problem.init.len(), problem.metric.is_some()), (2, 2, true));
    assert_eq!(problem.objects.iter().collect::<Vec<_>>(), ["home", "beetle", "isle"]);
}

#[test]
fn sloppiness_changes_nothing() {
    let clean = meaning(&edited(&[]).unwrap());
    for (old, new, warning) in [
        ("(aboard ?c - car)", "(ABOARD ?C - Car)", ""),
        ("(at ?c ?p)", "(at?c?p)", ""),
        ("leave\n    :parameters", "leave:parameters", ""),
        ("(:requirements :strips :typing)", "", ""),
        (":typing", ":typing :durative-actions :fluents", ""),
        ("(define (domain", "(in-package \"PDDL\") ; (\n(define (domain", ""),
        ("car port)", "car object port)", ""),
        ("(moored isle)", "(moored isle) (not (aboard beetle))", ""),
        ("(:metric", "(:constraints (and)) (:metric", ""),
        (":typing", ":typng", "did you mean `:typing`"),
        ("beetle - car", "beetle -car", "dash"),
        ("beetle - car", "beetle- car", "dash"),
        ("(?c - car)", "(?c- car)", "dash"),
        ("isle - port", "isle home - port", "`home` is declared twice"),
        ("(moored isle)", "(moored isle) (moored isle)", "only once"),
        ("(moored isle)", "(and (moored isle))", "needs no `and`"),
        ("(:domain ferry)", "(:domain boat)", "`boat`"),
        ("(:domain ferry)", "", "no `(:domain"),
        ("(total-cost) - number", "- number", "missing from `:functions`"),
        ("(:action leave", "(:types car) (:action leave", "order"),
    ] {
        let loaded = edited(&[(old, new)]).unwrap_or_else(|error| panic!("{new}: {error}"));
        assert_eq!(meaning(&loaded), clean, "{new}");
        let warnings: String = loaded.warnings.iter().map(brief).collect();
        assert!(warnings.contains(warning), "{new}: {warnings}");
        assert_eq!(warnings.is_empty(), warning.is_empty(), "{new}: {warnings}");
    }
}

#[test]
fn each_mistake_gives_one_error_at_its_place() {
    for (old, new, place, text) in [
        ("(aboard ?c)\n", "(abaord ?c)\n", "d:16:20", "did you mean `aboard`"),
        ("(aboard ?c)\n", "(aboard ?p)\n", "d:16:27", "undeclared variable `?p`"),
        ("(aboard ?c)\n", "(aboard c)\n", "d:16:27", "did you mean `?c`"),
        ("(aboard ?c)\n", "(aboard)\n", "d:16:19", "takes 1 argument, but has 0"),
        ("(aboard ?c)\n", "(not (aboard ?c) (aboard ?c))\n", "d:16:20", "takes one condition"),
        ("(?c - car)", "(?c - cars)", "d:15:23", "did you mean `car`"),
        ("(?c - car)", "(?c ?c - car)", "d:15:21", "twice"),
        (":precondition (aboard", ":preconditions (aboard", "d:16:5", "`:precondition`?"),
        ("(:action leave", "(:actoin leave", "d:14:4", "`:action`?"),
        ("(:action leave", "(:action board", "d:14:12", "also defined on line 7"),
        ("(at ?c home)", "(or (at ?c home))", "d:17:14", "`or` is not allowed"),
        ("(fare ?p))", "-1)", "d:13:70", "negative"),
        ("(fare ?p))", "(- 1 2))", "d:13:70", "negative"),
        ("(fare ?p))", "(/ 1 0))", "d:13:70", "divides by 0"),
        ("(fare ?p))", "(/ 1))", "d:13:71", "takes two numbers"),
        ("minimize (total-cost)", "minimize (total-costs)", "p:6:22", "did you mean `total-cost`"),
        ("minimize (total-cost)", "minimize (fare home)", "p:6:21", "gives it no value"),
        ("(fare ?p))", "nan)", "d:13:70", "expected a number"),
        ("car port)", "car - van van - car port)", "d:3:4", "subtypes of each other"),
        ("beetle home", "beetle hom", "p:5:21", "did you mean `home`"),
        ("beetle - car", "beetle, - car", "p:3:13", "comma"),
        ("isle - port)", "isle - port # x)", "p:3:38", "comments start with `;`"),
        ("(fare isle) 2", "(fare isle) -2", "p:4:56", "negative"),
        ("2))", "2) (= (fare isle) 3))", "p:4:59", "already has the value 2"),
        ("(moored isle)", "(moored isle) (not (moored isle))", "p:4:41", "both true and false"),
        ("(:goal (at beetle home))", "", "p:1:9", "no `:goal`"),
        ("(define (problem", "```lisp\n(define (problem", "p:1:1", "Markdown"),
        ("(moored ?p - port)", "(moored ?p - port", "d:5:76", "missing `)`"),
        ("(aboard ?c - car)", "(aboard ?c - car", "d:5:56", "`(aboard ...)` from line 5"),
        ("(moored home))", "(moored home)", "d:11:41", "`(or ...)` from line 10"),
        ("(not (at ?c ?p))", "(not (at ?c ?p)", "d:13:45", "`(not ...)`"),
        ("(fare ?p))))", "(fare ?p)))", "d:13:81", "`(:action ...)` from line 7"),
        ("(?c - car)", "(?c - car", "d:15:26", "missing `)`"),
        ("(at beetle isle)", "(at beetle isle", "p:4:25", "`(at ...)`"),
        ("(total-cost)))", "(total-cost))", "p:6:34", "`(define ...)`"),
        ("(aboard ?c)\n", "(aboard ?c))\n", "d:16:30", "extra `)`"),
        ("(fare ?p))))", "(fare ?p)))))", "d:13:82", "extra `)`"),
        ("(total-cost)))", "(total-cost))))", "p:6:35", "closes nothing"),
    ] {
        let error = edited(&[(old, new)]).expect_err(new);
        let found: Vec<String> = error.diagnostics().iter().map(brief).collect();
        assert!(found.len() == 1 && !error.is_unsupported(), "{new}: {error}");
        assert!(found[0].starts_with(&format!("{place}:")) && found[0].contains(text), "{found:?}");
    }
}

#[test]
fn unsupported_features_are_refused_by_name() {
    for (old, new, feature) in [
        ("(:action leave", "(:durative-action leave", "durative actions"),
        ("(:action leave", "(:process leave", "processes"),
        ("(:action leave", "(:event leave", "events"),
        ("(aboard ?c)\n", "(>= (fare home) 1)\n", "numeric"),
        ("(aboard ?c)\n", "(= (fare home) 1)\n", "numeric"),
        ("(at ?c home)", "(increase (fare home) 1)", "numeric"),
        ("(at ?c home)", "(decrease (total-cost) 1)", "numeric"),
        ("(fare ?p))", "(* 2 (total-cost)))", "no action may change it"),
        ("(at ?c home)", "(assign (fare home) ?c)", "object fluents"),
        ("(at ?c home)", "(oneof (at ?c home) (and))", "nondeterministic"),
        ("- number", "- number (berth) - port", "object fluents"),
        ("(at beetle home)", "(preference soon (at beetle home))", "preferences"),
        ("(:metric", "(:constraints (always (moored isle))) (:metric", "trajectory constraints"),
        ("(moored isle)", "(at 10 (moored isle))", "timed initial literals"),
        ("minimize (total-cost)", "minimize (* (total-cost) (total-time))", "metrics"),
        ("minimize (total-cost)", "minimize (- (total-time) (total-cost))", "metrics"),
        ("minimize (total-cost)", "minimize (/ 1 (total-cost))", "metrics"),
        ("minimize (total-cost)", "minimize (is-violated soon)", "preferences"),
        ("minimize", "maximize", "metrics"),
    ] {
        let error = edited(&[(old, new)]).expect_err(new);
        assert!(error.is_unsupported() && error.diagnostics().len() == 1, "{new}: {error}");
        assert!(error.to_string().contains(feature), "{new}: {error}");
    }
}

#[test]
fn all_errors_come_at_once_in_order() {
    let edits =
        [("beetle home", "bug home"), ("(moored ?p)", "(mored ?q)"), ("(?c - car)", "(?c - x)")];
    let error = edited(&edits).unwrap_err();
    let places: Vec<_> = error.diagnostics().iter().map(|one| one.position().unwrap().0).collect();
    assert_eq!(places, [10, 15, 5]);
}

#[test]
fn a_flood_of_errors_is_cut_short_but_keeps_its_refusal() {
    let flood: String = (0..5000).map(|number| format!("(moored x{number})")).collect();
    let error = edited(&[("(moored isle)", &flood), ("minimize", "maximize")]).unwrap_err();
    assert!(error.diagnostics().len() < 300 && error.is_unsupported());
    assert!(error.to_string().contains("4800 more not shown"));
}

#[test]
fn the_wrong_files_are_called_that() {
    let [domain, problem] = sources(&[]);
    let first = |result: Result<Loaded, InputError>| brief(&result.unwrap_err().diagnostics()[0]);
    assert!(first(load(&problem, &domain)).contains("swapped"));
    assert!(first(load(&domain, &domain)).contains("expected a problem"));
    assert!(first(load(&domain, &Source::from_text("p", "; nothing"))).contains("empty"));
    let foreign = edited(&[("(:domain ferry)", "(:domain zoo)"), ("(moored isle)", "(fed isle)")]);
    assert!(first(foreign).contains("for the domain `zoo`, but was given `ferry`"));
}

#[test]
fn a_negative_numeral_is_a_name_unless_it_can_be_a_type() {
    let objects = |edits: &[(&str, &str)]| {
        let Loaded { problem, warnings, .. } = edited(edits).unwrap();
        (problem.objects.iter().cloned().collect::<Vec<_>>().join(" "), warnings.len())
    };
    let numerals = ("(:objects", "(:objects -2 0 -1 -1_3 - port");
    assert_eq!(objects(&[numerals]), ("home -2 0 -1 -1_3 beetle isle".into(), 0));
    let typed = [("car port)", "car port 1 2)"), ("(:objects", "(:objects -2 0 -1")];
    assert_eq!(objects(&typed), ("home -2 0 beetle isle".into(), 1));
}

#[test]
fn one_file_may_hold_both_parts() {
    let both = Source::from_text("both", format!("{DOMAIN}\n{PROBLEM}"));
    assert_eq!(meaning(&load(&both, &both).unwrap()), meaning(&edited(&[]).unwrap()));
}

#[test]
fn a_domain_may_use_the_problems_objects_but_not_alone() {
    let [domain, problem] = sources(&[("(moored home)", "(moored isle)")]);
    assert!(load(&domain, &problem).unwrap().warnings[0].message().contains("not a constant"));
    assert!(load_domain(&domain).unwrap_err().to_string().contains("undeclared object `isle`"));
}

#[test]
fn types_cover_their_subtypes_and_alternatives() {
    let Loaded { domain, problem, .. } = edited(&[
        ("car port)", "duck - car duck - boat boat car - vehicle port)"),
        ("beetle - car", "beetle - car donald - duck"),
        ("(?c - car)", "(?c - (either port boat))"),
    ])
    .unwrap();
    let members = |name: &str| {
        let (id, _) = domain.types.enumerate().find(|(_, one)| one.name == name).expect(name);
        problem.members[id].iter().map(|&object| &*problem.objects[object]).collect::<Vec<_>>()
    };
    assert_eq!(members("vehicle"), ["beetle", "donald"]);
    assert_eq!(members("(either boat port)"), ["home", "donald", "isle"]);
    assert_eq!(members("object").len(), 4);
}

fn with_rules(rules: &str) -> Result<Domain, InputError> {
    let text = format!("(define (domain d) (:predicates (a) (b) (c) (d) (exists ?x)) {rules})");
    load_domain(&Source::from_text("d", text)).map(|(domain, _)| domain)
}

#[test]
fn strata_rise_only_at_negations() {
    let rules =
        "(:derived (a) (imply (b) (a))) (:derived (b) (not (not (c)))) (:derived (c) (or (b) (d)))";
    let domain = with_rules(rules).unwrap();
    let strata: Vec<_> = domain.predicates.iter().map(|predicate| predicate.stratum).collect();
    assert_eq!(strata, [Some(1), Some(0), Some(0), None, None]);
    assert_eq!(domain.derived_groups.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn derived_predicates_are_stratified_and_never_set() {
    let refusal = |rules| with_rules(rules).unwrap_err().to_string();
    assert!(refusal("(:derived (a) (not (b))) (:derived (b) (a))").contains("negation of `b`"));
    assert!(refusal("(:derived (a) (imply (a) (b)))").contains("its own negation"));
    assert!(
        refusal("(:action x :effect (a)) (:derived (a) (b))").contains("derived predicate `a`")
    );
}

#[test]
fn a_predicate_may_be_named_like_a_quantifier() {
    let domain = with_rules("(:derived (a) (exists (?x) (exists ?x)))").unwrap();
    let body = &domain.rules[0].body;
    assert!(matches!(body, Condition::Exists(_, inner) if matches!(**inner, Condition::Atom(_))));
}

#[test]
fn nesting_is_read_up_to_its_limit() {
    let nested = |depth| format!("(:derived (a) {}(b){})", "(or ".repeat(depth), ")".repeat(depth));
    assert_eq!(with_rules(&nested(tree::MAX_DEPTH - 3)).unwrap().rules.len(), 1);
    for depth in [tree::MAX_DEPTH - 2, 1_000_000] {
        assert!(with_rules(&nested(depth)).unwrap_err().to_string().contains("limited to 500"));
    }
}

#[test]
fn long_lines_and_comments_survive_being_read_in_pieces() {
    let filler = format!("{} ; {}\n", "() ".repeat(9000), "(moored nowhere) ".repeat(2000));
    let loaded = edited(&[("(moored isle)", &format!("{filler}{filler}(moored isle)"))]).unwrap();
    assert_eq!(meaning(&loaded), meaning(&edited(&[]).unwrap()));
}

#[test]
fn likely_slips_are_warned_of() {
    let lints = |edits: &[(&str, &str)]| {
        let [domain, problem] = sources(edits);
        let loaded = load(&domain, &problem).unwrap();
        let found = lint(&domain, &problem, &loaded.domain, &loaded.problem);
        loaded.warnings.iter().chain(&found).map(brief).collect::<String>()
    };
    assert_eq!(lints(&[]), "");
    assert_eq!(lints(&[("(at beetle home)", "(and (moored isle) (not (at beetle isle)))")]), "");
    assert!(lints(&[("car port)", "car port van)")]).contains("d:3:20: the type `van` has no"));
    assert!(lints(&[("(at beetle home)", "(moored home)")]).contains("no action adds"));
    assert!(lints(&[("(at beetle home)", "(not (moored isle))")]).contains("no action deletes"));
    assert!(lints(&[("(at beetle isle)", "(at isle beetle)")]).contains("expects the type `car`"));
}
