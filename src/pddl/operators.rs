//! Reads actions and `:derived` rules. No two actions share a name, as a plan could not tell them
//! apart.

use super::outline::Outline;
use super::reader::{Reader, Table, arguments};
use super::report::near_miss;
use super::tree::Expr;
use super::typed_list::declared_name;
use super::{Atom, Condition, Effect, PredicateId, Rule, Schema, SchemaId, Term, unsupported};
use crate::ids::{Id, IdVec};

const ACTION_PARTS: [&str; 3] = [":parameters", ":precondition", ":effect"];

impl<'a> Reader<'a, '_> {
    pub fn schemas(&mut self, outline: &Outline<'a>) -> IdVec<SchemaId, Schema> {
        let mut schemas = IdVec::default();
        let mut sections: Table<'a, Expr<'a>> = Table::default();
        for section in outline.sections(":action") {
            let label = section.arguments().next().unwrap_or(section);
            let Some(name) = declared_name(label.into(), "the name of the action", self.report)
            else {
                continue;
            };
            if let Some(&earlier) = sections.get(name) {
                let line = earlier.source().line_of(earlier.span().start);
                let message =
                    format!("the action {} is also defined on line {line}", label.quoted());
                if earlier.shape().eq(section.shape()) {
                    self.report.warning(label, message);
                    continue;
                }
                self.report.error(label, message);
            }
            sections.insert(name, section);
            schemas.push(self.schema(section, label));
        }
        schemas
    }

    fn schema(&mut self, section: Expr<'a>, label: Expr<'a>) -> Schema {
        let [parameters, precondition, effect] = self.action_parts(section);
        let arity = parameters.map_or(0, |list| self.bind(list.items()).len());
        let precondition = precondition.and_then(|expr| self.condition(expr));
        let effect = effect.and_then(|expr| self.effect(expr));
        Schema {
            name: label.text().to_owned(),
            span: label.span(),
            variables: self.take_variables(),
            arity,
            precondition: precondition.unwrap_or(Condition::And(Vec::new())),
            effect: effect.unwrap_or(Effect::And(Vec::new())),
        }
    }

    /// The value of each of [`ACTION_PARTS`], which may come in any order or be left out.
    fn action_parts(&mut self, section: Expr<'a>) -> [Option<Expr<'a>>; 3] {
        let mut parts = [None; 3];
        let mut items = section.arguments().skip(1).peekable();
        while let Some(key) = items.next() {
            let Some(word) = key.word() else {
                self.report.expected("`:parameters`, `:precondition` or `:effect`", key);
                continue;
            };
            let value = items.next_if(|value| !value.text().starts_with(':'));
            let Some(slot) = ACTION_PARTS.iter().position(|&part| part == word) else {
                if let Some(feature) = unsupported::keyword(word) {
                    self.report.unsupported(key, feature);
                } else {
                    let message = format!("an action has no part {}", key.quoted());
                    self.report.error_with(key, message, || near_miss(word, ACTION_PARTS));
                }
                // What follows may use variables that this part declares.
                return [None; 3];
            };
            match value {
                None => self.report.warning(key, format!("`{word}` is empty; write `{word} ()`")),
                Some(value) if !value.is_list() => {
                    self.report.expected(&format!("`(` after `{word}`"), value);
                    return [None; 3];
                }
                Some(_) if parts[slot].is_some() => {
                    self.report.error(key, format!("a second `{word}` in one action"));
                }
                Some(_) => parts[slot] = value,
            }
        }
        parts
    }

    /// Marks the heads of rules as derived, before any effect is read.
    pub fn declare_derived(&mut self, outline: &Outline<'a>) {
        for head in outline.sections(":derived").filter_map(|rule| rule.arguments().next()) {
            let Some(name) = head.head() else { continue };
            if !self.predicates.contains_key(name) {
                let message = format!("{} is missing from `:predicates`", head.first().quoted());
                self.report.warning(head.first(), message);
                self.declare_predicate(head);
            }
            if let Some(signature) = self.predicates.get_mut(name) {
                signature.is_derived = true;
            }
        }
    }

    /// A rule, and its head for messages.
    pub fn rule(&mut self, section: Expr<'a>) -> Option<(Rule, Expr<'a>)> {
        let [head, body] = self.operands(section, "an atom and a condition")?;
        let Some(name) = head.head() else {
            self.report.expected("`(predicate ?x ...)`", head);
            return None;
        };
        let terms: Vec<Term> =
            self.bind(head.arguments()).into_iter().map(Term::Variable).collect();
        let body = self.condition(body);
        let variables = self.take_variables();
        let (index, _, signature) = self.predicates.get_full(name)?;
        let arity = terms.len();
        if arity != signature.parameters.len() {
            let (name, takes) = (head.first().quoted(), arguments(signature.parameters.len()));
            self.report.error(head, format!("the predicate {name} takes {takes}, but has {arity}"));
        }
        let atom = Atom { predicate: PredicateId::new(index), terms };
        Some((Rule { variables, arity, head: atom, body: body? }, head))
    }
}
