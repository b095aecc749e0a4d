//! The sections that declare names: objects, predicates and functions. Types, predicates,
//! functions, actions and objects each have a namespace of their own.

use super::reader::{Reader, Signature, Table, arguments};
use super::report::Report;
use super::tree::Expr;
use super::typed_list::{declared_name, groups};
use super::types::root;
use super::unsupported;

impl<'a> Reader<'a, '_> {
    /// Reads `:constants` or `:objects`. An object declared again is the same object.
    pub fn declare_objects(&mut self, section: Expr<'a>) {
        for group in groups(section.arguments(), |word| self.types.contains(word), self.report) {
            let listed = self.types.listed(group.declared_type, self.report);
            for token in group.items {
                let Some(name) = declared_name(token, "the name of an object", self.report) else {
                    continue;
                };
                let types = self.objects.entry(name).or_default();
                let known = types.len();
                for &type_id in &listed {
                    if known == 0 || type_id != root() && !types[..known].contains(&type_id) {
                        types.push(type_id);
                    }
                }
                if known > 0 {
                    let outcome = if types.len() > known { ", and has both types" } else { "" };
                    let message = format!("{} is declared twice{outcome}", token.expr.quoted());
                    self.report.warning(token.expr, message);
                }
            }
        }
    }

    pub fn declare_predicates(&mut self, section: Expr<'a>) {
        section.arguments().for_each(|declaration| self.declare_predicate(declaration));
    }

    pub fn declare_predicate(&mut self, declaration: Expr<'a>) {
        match self.signature(declaration, "`(predicate ?x ...)`") {
            Some(("and" | "or" | "not", _)) => {
                let name = declaration.first();
                self.report.error(name, format!("{} cannot name a predicate", name.quoted()));
            }
            Some(entry) => insert(&mut self.predicates, entry, declaration, self.report),
            None => {}
        }
    }

    /// Declaring a numeric function is harmless; it is refused where it is more than a cost.
    pub fn declare_functions(&mut self, section: Expr<'a>) {
        for group in groups(section.arguments(), |_| false, self.report) {
            let result = group.declared_type;
            let is_object = result.is_some_and(|result| {
                self.types.contains(result.text) && result.text != "number" || result.expr.is_list()
            });
            if let Some(result) = result.filter(|result| !is_object && result.text != "number") {
                self.report.undeclared("type", result.expr, ["number"]);
            }
            for token in group.items {
                if is_object {
                    self.report.unsupported(token.expr, unsupported::OBJECT_FLUENTS);
                }
                if let Some(entry) = self.signature(token.expr, "`(function ?x ...)`") {
                    insert(&mut self.functions, entry, token.expr, self.report);
                }
            }
        }
    }

    /// Declares a function that PDDL lets a task use undeclared. Returns whether it was declared.
    pub fn declare_builtin(&mut self, name: &'static str) -> bool {
        let is_declared = self.functions.contains_key(name);
        let implied = Signature { parameters: Vec::new(), is_derived: false };
        self.functions.entry(name).or_insert(implied);
        is_declared
    }

    fn signature(&mut self, declaration: Expr<'a>, form: &str) -> Option<(&'a str, Signature)> {
        if let Some(feature) = declaration.head().and_then(unsupported::keyword) {
            self.report.unsupported(declaration, feature);
            return None;
        }
        if declaration.head().is_none_or(|head| head.starts_with(':')) {
            self.report.expected(form, declaration);
            return None;
        }
        let name = declared_name(declaration.first().into(), "a name", self.report)?;
        let variables = self.typed_variables(declaration.arguments());
        let parameters = variables.into_iter().map(|(_, type_id)| type_id).collect();
        Some((name, Signature { parameters, is_derived: false }))
    }
}

fn insert<'a>(
    table: &mut Table<'a, Signature>,
    (name, signature): (&'a str, Signature),
    declaration: Expr<'a>,
    report: &mut Report,
) {
    let Some(earlier) = table.get_mut(name) else {
        table.insert(name, signature);
        return;
    };
    let twice = format!("{} is declared twice", declaration.first().quoted());
    let (before, now) = (earlier.parameters.len(), signature.parameters.len());
    if before != now {
        return report.error(declaration, format!("{twice}, with {before} and {}", arguments(now)));
    }
    report.warning(declaration, twice);
    for (known, new) in earlier.parameters.iter_mut().zip(signature.parameters) {
        if *known != new {
            *known = root();
        }
    }
}
