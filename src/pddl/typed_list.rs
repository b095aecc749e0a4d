//! Lists such as `a b - block c`, and the names in them. A dash glued to a neighbour is split off
//! only where no other reading exists.

use super::report::Report;
use super::tree::{Expr, Items};

/// A word or list, with its text less any glued dash.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub expr: Expr<'a>,
    pub text: &'a str,
}

impl<'a> From<Expr<'a>> for Token<'a> {
    fn from(expr: Expr<'a>) -> Self {
        Self { expr, text: expr.text() }
    }
}

/// Items that share a type.
pub struct Group<'a> {
    pub items: Vec<Token<'a>>,
    pub declared_type: Option<Token<'a>>,
}

/// Splits `items` at the dashes. `is_type` tells `a- block` from two names.
pub fn groups<'a>(
    mut items: Items<'a>,
    is_type: impl Fn(&str) -> bool,
    report: &mut Report,
) -> Vec<Group<'a>> {
    let mut groups = Vec::new();
    let mut pending = Vec::new();
    while let Some(expr) = items.next() {
        let word = expr.word().unwrap_or_default();
        let type_follows =
            || items.clone().next().is_some_and(|next| is_type(next.text()) || next.is_list());
        // `-1` is a name, unless there is a type `1` and something to give it to.
        let is_numeral = |text: &str| {
            text.starts_with(|first: char| first.is_ascii_digit())
                && (pending.is_empty() || !is_type(text))
        };
        let declared_type = if word == "-" {
            items.next().map(Token::from)
        } else if let Some(text) = word.strip_prefix('-').filter(|text| !is_numeral(text)) {
            Some(Token { expr, text })
        } else if let Some(text) = word.strip_suffix('-').filter(|_| type_follows()) {
            pending.push(Token { expr, text });
            items.next().map(Token::from)
        } else {
            pending.push(expr.into());
            continue;
        };
        if declared_type.is_none() {
            report.error(expr, "expected a type after `-`");
        } else if word != "-" {
            report.warning(expr, "the dash before a type should have a space on both sides");
        }
        groups.push(Group { items: std::mem::take(&mut pending), declared_type });
    }
    if !pending.is_empty() {
        groups.push(Group { items: pending, declared_type: None });
    }
    groups
}

/// The name that `token` declares, unless it is plainly not meant as one.
pub fn declared_name<'a>(token: Token<'a>, what: &str, report: &mut Report) -> Option<&'a str> {
    let Token { expr, text } = token;
    let is_usual = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_';
    if text.bytes().all(is_usual) {
        return Some(text);
    }
    if expr.is_list()
        || text.starts_with(['?', ':', '#', '%', '/', '`', '\u{2013}', '\u{2014}', '\u{2212}'])
        || text.contains(char::is_control)
        || !text.contains(char::is_alphanumeric)
    {
        report.expected(what, expr);
        return None;
    }
    if text.contains(',') {
        let help = || Some("separate names with spaces".to_owned());
        report.error_with(expr, format!("a comma in the name {}", expr.quoted()), help);
        // It is still declared, so that its uses raise no further errors.
        return Some(text.trim_matches(','));
    }
    report.warning(expr, "standard PDDL names have only the letters A to Z, digits, `-` and `_`");
    Some(text)
}
