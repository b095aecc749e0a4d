//! The figures of the study of the decision flags, for a whole run or for one of its horizons.

use super::measures::Best::{self, Least, Neither};
use crate::branch::{Class, DecisionMap};
use crate::compare::record::Record;
use crate::encode::{Kind, KindCounts};
use crate::portfolio::Effort;

/// What was solved, and at what cost. Of another planner, only the time and the plan are known.
#[derive(Clone)]
pub struct Work {
    steps: Option<usize>,
    seconds: f64,
    variables: Option<KindCounts>,
    effort: Option<Effort>,
    pub map: Option<DecisionMap>,
}

impl Work {
    pub fn of_run(record: &Record, map: Option<DecisionMap>) -> Self {
        let stats = record.stats.as_ref();
        Self {
            steps: record.plan.map(|plan| plan.steps),
            seconds: record.usage.wall_seconds,
            // A plan from stages or from a search over states comes from no single formula.
            variables: stats.filter(|it| !it.horizons.is_empty()).map(|it| it.variables_by_kind),
            effort: record.effort(),
            map,
        }
    }

    pub fn of_last_unsatisfiable_horizon(
        record: &Record,
        map: Option<DecisionMap>,
    ) -> Option<Self> {
        let row = record.stats.as_ref()?.last_unsatisfiable()?;
        Some(Self {
            steps: Some(row.horizon),
            seconds: row.seconds,
            variables: Some(row.variables_by_kind),
            effort: record.refuting_effort(),
            map,
        })
    }

    fn variables(&self, kind: Kind) -> Option<f64> {
        Some(self.variables?[kind] as f64)
    }

    fn decisions(&self, kind: Kind) -> Option<f64> {
        Some(self.effort?.decisions_by_kind[kind] as f64)
    }

    /// Only the map tells these apart, and it leaves out the stages of mode fast.
    fn mapped(&self, class: Class) -> Option<f64> {
        let map = self.map.as_ref()?;
        (map.decisions() == self.effort?.decisions).then(|| map.total(class) as f64)
    }

    fn per_decision(&self, amount: fn(Effort) -> u64) -> Option<f64> {
        self.deciding().map(|effort| amount(effort) as f64 / effort.decisions as f64)
    }

    fn deciding(&self) -> Option<Effort> {
        self.effort.filter(|effort| effort.decisions > 0)
    }
}

pub struct Figure {
    /// Its name in JSON.
    pub key: &'static str,
    pub label: &'static str,
    pub best: Best,
    pub of: fn(&Work) -> Option<f64>,
}

const fn figure(
    key: &'static str,
    label: &'static str,
    best: Best,
    of: fn(&Work) -> Option<f64>,
) -> Figure {
    Figure { key, label, best, of }
}

#[rustfmt::skip]
pub const FIGURES: &[Figure] = &[
    figure("steps", "steps", Least, |w| Some(w.steps? as f64)),
    figure("seconds", "time, s", Least, |w| Some(w.seconds)),
    figure("fact_variables", "fact variables", Neither, |w| w.variables(Kind::Fact)),
    figure("action_variables", "action variables", Neither, |w| w.variables(Kind::Action)),
    figure("noop_variables", "no-op variables", Neither, |w| w.variables(Kind::Noop)),
    figure("auxiliary_variables", "other variables", Neither, |w| w.variables(Kind::Auxiliary)),
    figure("decisions", "decisions", Least, |w| Some(w.effort?.decisions as f64)),
    figure("fact_decisions", "decisions on facts", Neither, |w| w.decisions(Kind::Fact)),
    figure("initial_fact_decisions", "of those, on initial facts", Neither, |w| w.mapped(Class::InitialFact)),
    figure("goal_fact_decisions", "of those, on goal facts", Neither, |w| w.mapped(Class::GoalFact)),
    figure("action_decisions", "decisions on actions", Neither, |w| w.decisions(Kind::Action)),
    figure("noop_decisions", "decisions on no-ops", Neither, |w| w.decisions(Kind::Noop)),
    figure("auxiliary_decisions", "other decisions", Neither, |w| w.decisions(Kind::Auxiliary)),
    figure("conflicts", "conflicts", Least, |w| Some(w.effort?.conflicts as f64)),
    figure("conflicts_per_decision", "conflicts per decision", Neither, |w| w.per_decision(|e| e.conflicts)),
    figure("propagations", "propagations", Least, |w| Some(w.effort?.propagations as f64)),
    figure("propagations_per_decision", "propagations per decision", Neither, |w| w.per_decision(|e| e.propagations)),
    figure("mean_decision_level", "mean decision level", Neither, |w| Some(w.deciding()?.mean_decision_level)),
    figure("max_decision_level", "greatest decision level", Neither, |w| Some(w.deciding()?.max_decision_level as f64)),
];
