//! Every public item of the library, with its type. Most of this is checked by compiling it.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::AddAssign;
use std::sync::mpsc;
use std::time::Duration;

use satplan::{
    Action, Answer, CancelToken, Cost, Diagnostic, Effort, Flaw, HorizonResult, HorizonStats,
    InputError, InternalError, KindCounts, Mode, Options, Outcome, Phase, Plan, Progress, Severity,
    Stats, Stop, Task,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sandbox::ROOT;

/// Each type has the given traits, can be cloned and printed, and may cross threads.
macro_rules! implement {
    ($($($type:ty),+: [$($bounds:tt)*];)+) => {$(
        const _: () = {
            const fn check<T: Clone + Debug + Send + Sync + 'static + $($bounds)*>() {}
            $(check::<$type>();)+
        };
    )+};
}

implement! {
    Task, Outcome: [];
    Options, CancelToken: [Default];
    Answer: [PartialEq];
    InternalError: [Error];
    InputError, Flaw: [Error + Eq];
    Stop: [Error + Copy + Eq];
    Diagnostic: [Display + Eq];
    Severity: [Copy + Eq];
    Phase: [Copy + Eq + Display];
    Progress: [Copy];
    Action: [Display + Eq + Hash + Serialize];
    Cost: [Copy + Display + PartialEq + Serialize];
    Plan: [Display + PartialEq + Serialize + std::str::FromStr<Err = InputError>];
    Mode, HorizonResult, KindCounts: [Copy + Default + Eq + Serialize + DeserializeOwned];
    Effort, KindCounts: [Copy + AddAssign];
    Effort, HorizonStats, Stats: [Default + PartialEq + Serialize + DeserializeOwned];
    InputError: [From<Diagnostic>];
}

/// Each field has the given type.
macro_rules! fields {
    ($($type:ty { $($($field:ident),+: $field_type:ty;)+ })+) => {$($($(
        const _: fn($type) -> $field_type = |value| value.$field;
    )+)+)+};
}

fields! {
    Outcome { answer: Answer; stats: Stats; }
    Action { name: String; arguments: Vec<String>; }
    Cost { value: f64; is_general: bool; }
    Progress { phase: Phase; horizon: Option<usize>; conflicts, stages: u64; elapsed: Duration; }
    KindCounts { fact, action, noop, auxiliary: u64; }
    Effort {
        decisions, conflicts, propagations, restarts, max_decision_level: u64;
        decisions_by_kind: KindCounts;
        mean_decision_level: f64;
    }
    HorizonStats {
        horizon: usize;
        result: HorizonResult;
        variables, clauses: u64;
        variables_by_kind: KindCounts;
        effort: Effort;
        seconds: f64;
    }
    Stats {
        effort: Effort;
        variables_by_kind: KindCounts;
        atoms, actions: usize;
        stages: u64;
        parse_seconds, ground_seconds, graph_seconds: f64;
        search_seconds, cleanup_seconds, total_seconds: f64;
        horizons: Vec<HorizonStats>;
    }
}

const _: [Mode; 3] = [Mode::Steps, Mode::Fast, Mode::Actions];
const _: [Stop; 3] = [Stop::Time, Stop::Memory, Stop::Cancelled];
const _: [Severity; 3] = [Severity::Warning, Severity::Error, Severity::Unsupported];
const _: [Phase; 5] = [Phase::Parse, Phase::Ground, Phase::Graph, Phase::Search, Phase::Cleanup];
const _: [HorizonResult; 3] = [HorizonResult::Sat, HorizonResult::Unsat, HorizonResult::Unknown];
const _: Answer = Answer::StepLimit;
const _: fn(Plan) -> Answer = Answer::Plan;
const _: [fn(String) -> Answer; 2] = [Answer::Unsolvable, Answer::TooLarge];
const _: fn(Stop) -> Answer = Answer::Stopped;

const _: fn(&str, &str) -> Result<Task, InputError> = Task::parse;
const _: fn(&Task) -> &[Diagnostic] = Task::warnings;
const _: fn(&Task, &Options) -> Result<Outcome, InternalError> = Task::solve;
const _: fn(&Task, &Plan) -> Result<Cost, Flaw> = Task::validate;
const _: fn(&Outcome) -> Option<&Plan> = Outcome::plan;
const _: fn(&Plan) -> &[Vec<Action>] = Plan::steps;
const _: fn(&Plan) -> Cost = Plan::cost;
const _: fn(&Flaw) -> Option<usize> = Flaw::action_index;
const _: fn(&CancelToken) = CancelToken::cancel;
const _: fn(&InputError) -> &[Diagnostic] = InputError::diagnostics;
const _: fn(&InputError) -> bool = InputError::is_unsupported;
const _: fn(&Diagnostic) -> Severity = Diagnostic::severity;
const _: [fn(&Diagnostic) -> &str; 2] = [Diagnostic::file, Diagnostic::message];
const _: fn(&Diagnostic) -> Option<(usize, usize)> = Diagnostic::position;
const _: fn(&Diagnostic) -> Option<&str> = Diagnostic::help;

#[test]
fn a_caller_can_set_every_option_and_store_the_statistics() {
    let domain = std::path::Path::new(ROOT).join("domains/gripper.pddl");
    let task = Task::load(domain, format!("{ROOT}/problems/gripper/p01.pddl")).unwrap();
    let ((sender, plans), token) = (mpsc::channel(), CancelToken::default());
    let options = Options::default()
        .mode(Mode::Steps)
        .threads(1_usize)
        .seed(7_u64)
        .max_steps(20_usize)
        .time_limit(Duration::from_secs(60))
        .memory_limit(2_u64 << 30)
        .on_progress(|_: &Progress| {})
        .cancel_token(token.clone())
        .anytime(move |plan: &Plan| {
            sender.send(plan.actions().clone().count()).unwrap();
            token.cancel();
        });
    let outcome = task.solve(&options).unwrap();
    assert_eq!(plans.try_iter().last(), outcome.plan().map(|plan| plan.actions().count()));

    let old = std::fs::read_to_string(format!("{ROOT}/tests/fixtures/release/solve.json")).unwrap();
    let old: serde_json::Value = serde_json::from_str(&old).unwrap();
    let stats: Stats = serde_json::from_value(old["stats"].clone()).unwrap();
    assert_eq!(stats.horizons.last().map(|row| row.result), Some(HorizonResult::Sat));
}
