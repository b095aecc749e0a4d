//! Reads preconditions, goals, effect conditions and rule bodies, keeping their structure.

use super::reader::Reader;
use super::tree::{Expr, Items};
use super::{Condition, unsupported};

impl<'a> Reader<'a, '_> {
    pub fn condition(&mut self, expr: Expr<'a>) -> Option<Condition> {
        Some(match self.connective(expr) {
            None if is_empty_list(expr) => Condition::And(Vec::new()),
            Some("and") => Condition::And(self.conditions(expr.arguments())),
            Some("or") => Condition::Or(self.conditions(expr.arguments())),
            Some("not") => {
                let [inner] = self.operands(expr, "one condition")?;
                Condition::Not(Box::new(self.condition(inner)?))
            }
            Some("imply") => {
                let operands = self.operands(expr, "two conditions")?;
                let [premise, conclusion] = operands.map(|operand| self.condition(operand));
                Condition::Or(vec![Condition::Not(Box::new(premise?)), conclusion?])
            }
            Some("exists") => {
                let (variables, body) = self.quantified(expr, Self::condition)?;
                Condition::Exists(variables, body)
            }
            Some("forall") => {
                let (variables, body) = self.quantified(expr, Self::condition)?;
                Condition::Forall(variables, body)
            }
            Some("=") => self.equality(expr)?,
            _ => Condition::Atom(self.atom(expr)?),
        })
    }

    fn conditions(&mut self, items: Items<'a>) -> Vec<Condition> {
        let mut parts = Vec::with_capacity(items.clone().count());
        parts.extend(items.filter_map(|item| self.condition(item)));
        parts
    }

    fn equality(&mut self, expr: Expr<'a>) -> Option<Condition> {
        let operands = self.operands(expr, "two objects or variables")?;
        let is_numeric = |operand: &Expr<'a>| {
            let head = operand.first().text();
            let is_value =
                self.functions.contains_key(head) || matches!(head, "+" | "-" | "*" | "/");
            is_value && (operand.is_list() || !self.objects.contains_key(head))
        };
        if operands.iter().any(is_numeric) {
            self.report.unsupported(expr, unsupported::NUMERIC);
            return None;
        }
        let [left, right] = operands.map(|operand| self.term(operand));
        Some(Condition::Equal(left?, right?))
    }
}

pub fn is_empty_list(expr: Expr<'_>) -> bool {
    expr.is_list() && expr.items().next().is_none()
}
