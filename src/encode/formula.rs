//! The plain SAT-MAX-PLAN formula of one horizon, in memory, for solvers and checkers outside. The
//! same task and horizon always give the same formula, so a model can be decoded by a later run.

use std::io::{self, Write};

use super::VarMap;
use super::satmax::{Blueprint, Clauses, SatMax, Span, Style, decode};
use crate::analysis::{Analyses, Width};
use crate::control::{Control, Stop};
use crate::ids::Id;
use crate::sat::{Lit, Var, dimacs};
use crate::task::{Objective, Query, State, Steps, Task};

/// An assignment that is not a model of the formula.
#[derive(Debug, thiserror::Error)]
#[error("the assignment falsifies clause {clause} of the formula for horizon {horizon}")]
pub struct ModelError {
    clause: usize,
    horizon: u32,
}

pub struct Formula {
    pub horizon: u32,
    pub vars: VarMap,
    clauses: Clauses,
}

impl Formula {
    /// Satisfiable exactly if a plan of at most `horizon` steps exists.
    pub fn new(
        task: &Task,
        horizon: u32,
        objective: Objective,
        control: &Control,
    ) -> Result<Self, Stop> {
        let start = &State::initial(task);
        let analyses = Analyses::new(Query { task, start, goal: &task.goal, objective });
        let style = Style::plain(Width::of(objective));
        let blueprint = Blueprint::new(&analyses, style, control)?;
        Self::from_blueprint(&blueprint, horizon, control)
    }

    pub fn from_blueprint(
        blueprint: &Blueprint<'_>,
        horizon: u32,
        control: &Control,
    ) -> Result<Self, Stop> {
        let (mut encoder, mut clauses) =
            (SatMax::new(blueprint, Span::OneHorizon), Clauses::default());
        encoder.write(horizon, &mut clauses, control)?;
        Ok(Self { horizon, vars: encoder.into_vars(), clauses })
    }

    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.clauses.iter()
    }

    /// A stop request ends the writing with an error that wraps the `Stop`.
    pub fn write_dimacs(&self, control: &Control, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = dimacs::Writer::new(out, self.vars.len(), self.clauses().len())?;
        for clause in self.clauses() {
            control.check().map_err(io::Error::other)?;
            writer.clause(clause);
        }
        writer.finish()
    }

    /// Checks `model`, a value per variable, and returns its steps without the empty ones.
    pub fn decode(&self, model: &[bool]) -> Result<Steps, ModelError> {
        let is_true = |var: Var| model.get(var.index()) == Some(&true);
        let holds = |lit: &Lit| is_true(lit.var()) == lit.is_positive();
        match self.clauses().position(|clause| !clause.iter().any(holds)) {
            Some(index) => Err(ModelError { clause: index + 1, horizon: self.horizon }),
            None => Ok(decode(&self.vars, is_true)),
        }
    }
}
