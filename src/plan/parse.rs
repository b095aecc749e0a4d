//! Reads plans as planners print them. Only comments, labels and durations are skipped: any other
//! text is an action or an error.

use super::model::Origin;
use super::{Action, Plan};
use crate::input::{Diagnostic, InputError, Source, quoted};
use crate::pddl::fold_case;

const MAX_BYTES: usize = 128 << 20;

/// Reads `(a b)`, `0: (a b) [1]`, `STEP 0: a(b) c(d)`, `0: A B`, `a b (1)` and our own JSON.
pub fn parse(source: &Source) -> Result<Plan, InputError> {
    if source.text().len() > MAX_BYTES {
        let message = format!("a plan file is limited to {} MiB", MAX_BYTES >> 20);
        return Err(Diagnostic::about_file(source.name(), message).into());
    }
    if source.text().trim_start().starts_with('{') {
        return parse_json(source);
    }
    let text = fold_case(source.text());
    let mut scanner = Scanner { source, rest: &text, steps: Vec::new(), grouping: Grouping::None };
    scanner.scan()?;
    let mut steps = scanner.steps;
    steps.retain(|step| !step.actions.is_empty());
    let mut positions = Positions { text: &text, offset: 0, line: 1, column: 1 };
    let mut located: Vec<_> = steps
        .into_iter()
        .map(|step| {
            let actions = step.actions.into_iter().map(|(action, at)| (action, positions.of(at)));
            (step.time, actions.unzip::<_, _, Vec<_>, Vec<_>>())
        })
        .collect();
    // Temporal planners list actions in any order, and their times say when each runs.
    if located.iter().all(|(time, _)| time.is_some()) {
        located.sort_by(|(one, _), (other, _)| one.unwrap_or(0.0).total_cmp(&other.unwrap_or(0.0)));
    }
    let (steps, positions): (Vec<_>, Vec<_>) = located.into_iter().map(|(_, step)| step).unzip();
    let mut plan = Plan::new(steps);
    plan.origin = Some(Origin { file: source.name().to_owned(), positions: positions.concat() });
    Ok(plan)
}

fn parse_json(source: &Source) -> Result<Plan, InputError> {
    #[derive(serde::Deserialize)]
    struct Output {
        plan: Option<Vec<Vec<String>>>,
    }
    let refusal = |message: String| Diagnostic::about_file(source.name(), message);
    let output: Output = serde_json::from_str(source.text())
        .map_err(|error| refusal(format!("not the output of `solve --json`: {error}")))?;
    let action = |text: &String| {
        let folded = fold_case(text);
        let inner = folded.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let action = inner.and_then(|inner| from_words(words(inner)));
        action.ok_or_else(|| refusal(format!("expected an action, found {}", quoted(text))))
    };
    let steps = output.plan.ok_or_else(|| refusal("the JSON object holds no plan".to_owned()))?;
    let steps = steps.iter().map(|step| step.iter().map(action).collect());
    Ok(Plan::new(steps.collect::<Result<_, _>>()?))
}

/// Turns ascending offsets into lines and columns, in one pass over the text.
struct Positions<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    column: usize,
}

impl Positions<'_> {
    fn of(&mut self, offset: usize) -> (usize, usize) {
        for character in self.text[self.offset..offset].chars() {
            (self.line, self.column) =
                if character == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        self.offset = offset;
        (self.line, self.column)
    }
}

#[derive(Default)]
struct Step {
    time: Option<f64>,
    /// Each with its offset.
    actions: Vec<(Action, usize)>,
}

/// What holds the next action in the current step.
#[derive(Clone, Copy, PartialEq)]
enum Grouping<'a> {
    None,
    /// A `; step N` comment, until the next.
    Comment,
    /// A label, for its line and later lines with the same label.
    Label(&'a str),
}

struct Scanner<'a> {
    source: &'a Source,
    rest: &'a str,
    steps: Vec<Step>,
    grouping: Grouping<'a>,
}

impl<'a> Scanner<'a> {
    fn offset(&self) -> usize {
        self.source.text().len() - self.rest.len()
    }

    /// The text up to the first of `ends`.
    fn until(&self, ends: &[char]) -> &'a str {
        &self.rest[..self.rest.find(ends).unwrap_or(self.rest.len())]
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }

    fn scan(&mut self) -> Result<(), Diagnostic> {
        // unified-planning's form, in which an action without arguments is a bare name.
        let listing = self.rest.trim_start().strip_prefix("sequentialplan:");
        self.rest = listing.unwrap_or(self.rest);
        let mut is_labelled = false;
        while let Some(next) = self.rest.chars().next() {
            let start = self.offset();
            let action = match next {
                _ if next.is_whitespace() || next == ',' => {
                    is_labelled &= next != '\n';
                    self.skip(next.len_utf8());
                    continue;
                }
                ';' => {
                    self.comment();
                    continue;
                }
                '[' => {
                    self.duration()?;
                    continue;
                }
                '(' => {
                    let words = self.parenthesised()?;
                    from_words(words)
                        .ok_or_else(|| self.source.error(start..start + 1, "`()` is no action"))?
                }
                _ if !is_labelled && self.label() => {
                    is_labelled = true;
                    continue;
                }
                _ => self.unparenthesised(is_labelled || listing.is_some())?,
            };
            if !is_labelled && self.grouping != Grouping::Comment {
                self.begin_step(Grouping::None, None);
            }
            self.steps.last_mut().expect("a step was begun").actions.push((action, start));
        }
        Ok(())
    }

    fn begin_step(&mut self, grouping: Grouping<'a>, time: Option<f64>) {
        self.grouping = grouping;
        self.steps.push(Step { time, actions: Vec::new() });
    }

    fn comment(&mut self) {
        let comment = self.until(&['\n']);
        let number = comment.trim_start_matches([';', ' ']).strip_prefix("step ");
        if number.is_some_and(|number| number.trim().parse::<u64>().is_ok()) {
            self.begin_step(Grouping::Comment, None);
        }
        self.skip(comment.len());
    }

    fn duration(&mut self) -> Result<(), Diagnostic> {
        let inside = self.until(&[']', '\n', '(']);
        if !self.rest[inside.len()..].starts_with(']') || !inside.contains(char::is_numeric) {
            return Err(self.unexpected(inside));
        }
        self.skip(inside.len() + 1);
        Ok(())
    }

    /// Reads `3:`, `0.5 :`, `step 3:`, `3.` or `3)`, if one is next.
    fn label(&mut self) -> bool {
        let after_word =
            self.rest.strip_prefix("step").map(|rest| rest.trim_start_matches([' ', '\t']));
        let text = after_word.unwrap_or(self.rest);
        let after_number =
            text.trim_start_matches(|next: char| next.is_ascii_digit() || next == '.');
        let number = &text[..text.len() - after_number.len()];
        let after_mark = after_number.trim_start_matches([' ', '\t']).strip_prefix([':', ')']);
        let is_enumerated = number.ends_with('.') && after_number.starts_with([' ', '\t', '(']);
        let (Ok(time), Some(rest)) =
            (number.parse::<f64>(), after_mark.or(is_enumerated.then_some(after_number)))
        else {
            return false;
        };
        if self.grouping != Grouping::Label(number) {
            let is_time = after_word.is_none() && !is_enumerated;
            self.begin_step(Grouping::Label(number), is_time.then_some(time));
        }
        self.rest = rest;
        true
    }

    /// Reads from `(` to `)`, which may be lines apart.
    fn parenthesised(&mut self) -> Result<Vec<&'a str>, Diagnostic> {
        let start = self.offset();
        self.skip(1);
        let mut found = Vec::new();
        loop {
            let inside = self.until(&['(', ')', ';']);
            found.extend(words(inside));
            self.skip(inside.len());
            if self.rest.starts_with(')') {
                self.skip(1);
                return Ok(found);
            }
            if !self.rest.starts_with(';') {
                let error = self.source.error(start..start + 1, "missing `)`: this is not closed");
                return Err(error.with_help("an action is a flat list, such as `(stack a b)`"));
            }
            self.skip(self.until(&['\n']).len());
        }
    }

    /// Reads `a(b, c)`, `a b c (cost)`, or, if `allows_bare`, `a b c`.
    fn unparenthesised(&mut self, allows_bare: bool) -> Result<Action, Diagnostic> {
        let line = self.until(&['(', ')', '[', ';', '\n']);
        let after = &self.rest[line.len()..];
        let has_list = after.starts_with('(');
        let is_call = has_list && !line.contains(char::is_whitespace);
        let unexpected =
            |scanner: &Self| scanner.unexpected(if line.is_empty() { ")" } else { line });
        let has_cost = has_list
            && after[1..].split_once(')').is_some_and(|(cost, _)| cost.parse::<f64>().is_ok());
        if !(is_call || has_cost || allows_bare && !has_list) || line.contains(':') {
            return Err(unexpected(self));
        }
        let mut action = from_words(words(line)).ok_or_else(|| unexpected(self))?;
        self.skip(line.len());
        if has_list {
            let list = self.parenthesised()?;
            action.arguments.extend(list.into_iter().filter(|_| is_call).map(str::to_owned));
        }
        Ok(action)
    }

    /// `text` is next.
    fn unexpected(&self, text: &str) -> Diagnostic {
        let span = self.offset()..self.offset() + text.trim_end().len();
        let found = quoted(&self.source.text()[span.clone()]);
        self.source
            .error(span, format!("expected an action, found {found}"))
            .with_help("write actions as `(stack a b)`, and start comments with `;`")
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| next.is_whitespace() || next == ',').filter(|word| !word.is_empty())
}

fn from_words<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<Action> {
    let mut words = words.into_iter().map(str::to_owned);
    Some(Action { name: words.next()?, arguments: words.collect() })
}
