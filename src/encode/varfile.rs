//! The variable file that goes with a formula. After a header with the format's version, it has a
//! line per variable, in order: number, kind, time level and, but for an auxiliary, name.

use std::io::{self, Write};

use super::{Kind, Label, Meaning, VarMap};
use crate::ids::Id;
use crate::input::{Diagnostic, InputError, Source, quoted};
use crate::task::Names;

const MAGIC: &str = "satplan-variables";
const VERSION: &str = "1";
/// Whoever reads the labels may keep something per level.
const MAX_LEVEL: u32 = 1_000_000;

pub fn write_variables(vars: &VarMap, names: Names<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{MAGIC} {VERSION}")?;
    for (var, meaning, level) in vars.iter() {
        write!(out, "{} ", var.index() + 1)?;
        match meaning {
            Meaning::Fact(atom) => writeln!(out, "fact {level} {}", names.atom(atom)),
            Meaning::Action(action) => writeln!(out, "action {level} {}", names.action(action)),
            Meaning::Noop(atom) => writeln!(out, "noop {level} {}", names.atom(atom)),
            Meaning::Auxiliary => writeln!(out, "auxiliary {level}"),
        }?;
    }
    Ok(())
}

/// The label of each variable, in order. The two tests get a fact's name in the form `(on a b)`.
pub fn read_variables(
    source: &Source,
    is_initial: impl Fn(&str) -> bool,
    is_goal: impl Fn(&str) -> bool,
) -> Result<Vec<Label>, InputError> {
    let label = |(kind, level, name)| {
        let name = (kind == Kind::Fact).then(|| canonical(name));
        let name = name.as_deref();
        Label {
            kind,
            level,
            initial: name.is_some_and(&is_initial),
            goal: name.is_some_and(&is_goal),
        }
    };
    Ok(read_lines(source)?.map(|line| line.map(label)).collect::<Result<_, _>>()?)
}

/// A fact or no-op, with its atom in the form `(on a b)`.
pub struct NamedVariable {
    pub kind: Kind,
    pub level: u32,
    pub name: String,
}

/// The facts and no-ops, in order.
pub fn named_variables(source: &Source) -> Result<Vec<NamedVariable>, InputError> {
    let mut variables = Vec::new();
    for line in read_lines(source)? {
        if let (kind @ (Kind::Fact | Kind::Noop), level, name) = line? {
            variables.push(NamedVariable { kind, level, name: canonical(name) });
        }
    }
    Ok(variables)
}

/// A variable's kind, level and name.
type Line<'a> = (Kind, u32, &'a str);

fn read_lines(
    source: &Source,
) -> Result<impl Iterator<Item = Result<Line<'_>, Diagnostic>>, Diagnostic> {
    let content = source.text().lines().map(str::trim);
    let mut lines = content.filter(|line| !line.is_empty() && !line.starts_with(';'));
    check_header(source, lines.next().unwrap_or(source.text()))?;
    Ok(lines.zip(1..).map(|(line, number)| read_line(source, line, number)))
}

fn check_header(source: &Source, line: &str) -> Result<(), Diagnostic> {
    let message = match split_word(line) {
        (MAGIC, VERSION) => return Ok(()),
        (MAGIC, version) => {
            format!(
                "the variable file has version {}; this satplan reads {VERSION}",
                quoted(version)
            )
        }
        _ => format!("not a variable file: expected `{MAGIC} {VERSION}`"),
    };
    Err(source.error(source.span_of(line), message).with_help("`satplan encode --varf` writes one"))
}

fn read_line<'a>(source: &Source, line: &'a str, expected: usize) -> Result<Line<'a>, Diagnostic> {
    let unexpected = |found: &str, wanted: &str| {
        let shown = if found.is_empty() { "the end of the line".into() } else { quoted(found) };
        source.error(source.span_of(found), format!("expected {wanted}, found {shown}"))
    };
    let (number, rest) = split_word(line);
    let (kind, rest) = split_word(rest);
    let (level, name) = split_word(rest);
    if number.parse() != Ok(expected) {
        return Err(unexpected(number, &format!("variable {expected}")));
    }
    let kind = match kind {
        "fact" => Kind::Fact,
        "action" => Kind::Action,
        "noop" => Kind::Noop,
        "auxiliary" => Kind::Auxiliary,
        _ => return Err(unexpected(kind, "`fact`, `action`, `noop` or `auxiliary`")),
    };
    let Some(level) = level.parse().ok().filter(|&level| level <= MAX_LEVEL) else {
        return Err(unexpected(level, &format!("a time level from 0 to {MAX_LEVEL}")));
    };
    if kind != Kind::Auxiliary && !(name.starts_with('(') && name.ends_with(')')) {
        return Err(unexpected(name, "a name in parentheses"));
    }
    Ok((kind, level, name))
}

/// The first word and the rest. Both are slices of `text`, even when empty.
fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (word, &rest[rest.len() - rest.trim_start().len()..])
}

fn canonical(name: &str) -> String {
    let words: Vec<_> = name[1..name.len() - 1].split_whitespace().collect();
    format!("({})", words.join(" ").to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Label>, String> {
        let source = Source::from_text("v", text);
        read_variables(&source, |name| name == "(on a b)", |name| name == "(p)")
            .map_err(|error| error.to_string())
    }

    #[test]
    fn only_facts_are_initial_or_goal() {
        let text = "satplan-variables 1\n1 fact 2 ( ON a  b)\n\n2 noop 2 (p)\n3 fact 3 (p)\n\
                    ; a comment\n4 auxiliary 0";
        let seen: Vec<_> =
            read(text).unwrap().iter().map(|it| (it.kind, it.level, it.initial, it.goal)).collect();
        let expected = [
            (Kind::Fact, 2, true, false),
            (Kind::Noop, 2, false, false),
            (Kind::Fact, 3, false, true),
            (Kind::Auxiliary, 0, false, false),
        ];
        assert_eq!(seen, expected);
    }

    #[test]
    fn a_mistake_is_named_with_its_place() {
        for (text, expected) in [
            ("", "v:1:1: not a variable file"),
            ("p cnf 1 1", "v:1:1: not a variable file"),
            ("satplan-variables 2", "has version"),
            ("satplan-variables 1\n9999999999 fact 0 (p)", "v:2:1: expected variable 1"),
            ("satplan-variables 1\n1 fct 0 (p)", "v:2:3: expected `fact`"),
            ("satplan-variables 1\n1 fact 4000000000 (p)", "v:2:8: expected a time level"),
            ("satplan-variables 1\n1 fact 0", "found the end of the line"),
            ("satplan-variables 1\n1 fact 0 (", "expected a name"),
        ] {
            let error = read(text).unwrap_err();
            assert!(error.contains(expected), "{error}");
        }
    }
}
