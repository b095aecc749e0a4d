//! The parts of PDDL beyond classical planning, by the word that introduces them, so that each is
//! refused by name and none is skipped.

pub const NUMERIC: &str = "numeric fluents other than action costs";
pub const OBJECT_FLUENTS: &str = "object fluents";
pub const TIMED_LITERALS: &str = "timed initial literals";
pub const METRICS: &str = "metrics other than the least weighted sum of costs";
pub const PREFERENCES: &str = "preferences";

const CONSTRAINTS: &str = "trajectory constraints";
const DURATIVE: &str = "durative actions";

/// The feature that a section, or a part of an action, belongs to.
pub fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        ":durative-action" | ":duration" => DURATIVE,
        ":process" => "processes",
        ":event" => "events",
        ":constraints" | ":safety" => CONSTRAINTS,
        ":task" | ":method" | ":htn" | ":expansion" => "hierarchical tasks",
        ":observe" | ":sensor" => "sensing actions",
        ":agent" | ":private" => "multi-agent tasks",
        ":axiom" => "PDDL 1.2 axioms (unlike `:derived` rules)",
        ":vars" => "PDDL 1.2 local variables (unlike `:parameters`)",
        ":extends" | ":timeless" | ":situation" | ":domain-variables" => "PDDL 1.2 extensions",
        ":goal-reward" => "rewards",
        _ => return None,
    })
}

/// The feature that the head of a condition, an effect or an initial fact belongs to.
pub fn operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "<" | "<=" | ">" | ">=" | "increase" | "decrease" | "assign" | "scale-up"
        | "scale-down" => NUMERIC,
        "preference" => PREFERENCES,
        "always" | "sometime" | "within" | "at-most-once" | "sometime-after"
        | "sometime-before" | "always-within" | "hold-during" | "hold-after" => CONSTRAINTS,
        "oneof" | "unknown" => "nondeterministic effects and states",
        "probabilistic" => "probabilistic effects",
        _ => return None,
    })
}

/// Every requirement that has a meaning, whether or not we support what it announces.
pub const REQUIREMENTS: [&str; 35] = [
    ":strips",
    ":typing",
    ":negative-preconditions",
    ":disjunctive-preconditions",
    ":equality",
    ":existential-preconditions",
    ":universal-preconditions",
    ":quantified-preconditions",
    ":conditional-effects",
    ":adl",
    ":derived-predicates",
    ":action-costs",
    ":fluents",
    ":numeric-fluents",
    ":object-fluents",
    ":durative-actions",
    ":duration-inequalities",
    ":continuous-effects",
    ":timed-initial-literals",
    ":preferences",
    ":constraints",
    ":time",
    ":domain-axioms",
    ":safety-constraints",
    ":expression-evaluation",
    ":open-world",
    ":true-negation",
    ":ucpop",
    ":non-deterministic",
    ":probabilistic-effects",
    ":rewards",
    ":hierarchy",
    ":method-preconditions",
    ":contingent",
    ":multi-agent",
];
