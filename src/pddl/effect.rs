//! Reads effects. None changes a derived predicate, and the only number that changes is
//! `total-cost`, upwards.

use super::condition::is_empty_list;
use super::number::{MAX_NUMBER, Number};
use super::reader::Reader;
use super::tree::Expr;
use super::{Atom, CostTerm, Effect, unsupported};
use crate::ids::Id;

impl<'a> Reader<'a, '_> {
    pub fn effect(&mut self, expr: Expr<'a>) -> Option<Effect> {
        Some(match self.connective(expr) {
            None if is_empty_list(expr) => Effect::And(Vec::new()),
            Some("and") => {
                let mut parts = Vec::with_capacity(expr.arguments().count());
                parts.extend(expr.arguments().filter_map(|part| self.effect(part)));
                Effect::And(parts)
            }
            Some("not") => {
                let [atom] = self.operands(expr, "one atom")?;
                Effect::Delete(self.basic_atom(atom, "an effect")?)
            }
            Some("when") => {
                let [condition, effect] = self.operands(expr, "a condition and an effect")?;
                let (condition, effect) = (self.condition(condition), self.effect(effect));
                Effect::When(condition?, Box::new(effect?))
            }
            Some("forall") => {
                let (variables, body) = self.quantified(expr, Self::effect)?;
                Effect::Forall(variables, body)
            }
            Some("increase") => Effect::Cost(self.cost(expr)?),
            _ => Effect::Add(self.basic_atom(expr, "an effect")?),
        })
    }

    /// An atom that `place` may set.
    pub fn basic_atom(&mut self, expr: Expr<'a>, place: &str) -> Option<Atom> {
        let atom = self.atom(expr)?;
        if self.predicates[atom.predicate.index()].is_derived {
            let name = expr.first();
            let message = format!("{place} cannot set the derived predicate {}", name.quoted());
            self.report.error(name, message);
        }
        Some(atom)
    }

    fn cost(&mut self, expr: Expr<'a>) -> Option<CostTerm> {
        let [target, amount] = self.operands(expr, "`(total-cost)` and an amount")?;
        if !is_total_cost(target) {
            self.function_term(target)?;
            self.report.unsupported(expr, unsupported::NUMERIC);
            return None;
        }
        if !self.functions.contains_key("total-cost") {
            self.report.warning(target, "`(total-cost)` is missing from `:functions`");
        }
        if is_total_cost(amount) || matches!(amount.head(), Some("+" | "-" | "*" | "/")) {
            self.report.unsupported(amount, unsupported::COST_EXPRESSIONS);
            return None;
        }
        if amount.is_list() || self.functions.contains_key(amount.text()) {
            let (function, terms) = self.function_term(amount)?;
            self.functions[function.index()].is_cost = true;
            return Some(CostTerm::Function(function, terms));
        }
        self.number(amount, true).map(CostTerm::Number)
    }

    pub fn number(&mut self, expr: Expr<'a>, is_cost: bool) -> Option<Number> {
        match Number::parse(expr.text()) {
            Some(value) if is_cost && value.is_negative() => {
                self.report.error(expr, format!("the action cost {} is negative", expr.quoted()));
            }
            Some(value) if value.to_f64().abs() <= MAX_NUMBER => return Some(value),
            Some(_) => self.report.expected(&format!("a number up to {MAX_NUMBER:e}"), expr),
            None => self.report.expected("a number", expr),
        }
        None
    }
}

pub fn is_total_cost(expr: Expr<'_>) -> bool {
    expr.first().text() == "total-cost" && expr.arguments().next().is_none()
}
