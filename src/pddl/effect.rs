//! Reads effects. None changes a derived predicate.

use super::condition::is_empty_list;
use super::reader::Reader;
use super::tree::Expr;
use super::{Atom, Effect};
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
            Some("increase" | "decrease" | "assign" | "scale-up" | "scale-down") => {
                self.numeric_effect(expr)?
            }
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
}
