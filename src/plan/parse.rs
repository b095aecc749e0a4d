//! Reads plans in the styles of `grammar/plan.pest`, and in our own JSON. Within the plan only
//! comments, labels and durations are skipped: any other text is an action or an error.

use pest::Parser;
use pest::iterators::Pair;

use super::frame::Frame;
use super::model::{Origin, Place};
use super::{Action, Plan};
use crate::input::{Diagnostic, InputError, MAX_TASK_BYTES, Source, quoted};
use crate::pddl::{Span, fold_case};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/plan.pest"]
pub(super) struct Grammar;

pub fn parse(source: &Source) -> Result<Plan, InputError> {
    if source.text().len() > MAX_TASK_BYTES {
        let message = format!("a plan file is limited to {} MiB", MAX_TASK_BYTES >> 20);
        return Err(Diagnostic::about_file(source.name(), message).into());
    }
    let text = fold_case(source.text());
    let Frame { span, is_from_ff, warnings } = Frame::find(source, &text)?;
    if text[span.clone()].trim_start().starts_with('{') {
        return parse_json(source, span);
    }
    let positions = Positions { text: &text, offset: 0, line: 1, column: 1 };
    let mut reader = Reader {
        source,
        positions,
        steps: Vec::new(),
        grouping: Grouping::None,
        line: Line::Empty,
        has_heading: false,
    };
    reader.read(&text, span)?;
    let mut steps = reader.steps;
    steps.retain(|step| !step.actions.is_empty());
    // Temporal planners list actions in any order, and their times say when each runs.
    if steps.iter().all(|step| step.time.is_some()) {
        steps.sort_by(|one, other| one.time.unwrap_or(0.0).total_cmp(&other.time.unwrap_or(0.0)));
    }
    let places = steps.iter_mut().flat_map(|step| std::mem::take(&mut step.places)).collect();
    let mut plan = Plan::new(steps.into_iter().map(|step| step.actions).collect());
    plan.origin = Some(Origin { file: source.name().to_owned(), places, is_from_ff, warnings });
    Ok(plan)
}

fn parse_json(source: &Source, span: Span) -> Result<Plan, InputError> {
    #[derive(serde::Deserialize)]
    struct Output {
        plan: Option<Vec<Vec<String>>>,
    }
    let refusal = |message: String| Diagnostic::about_file(source.name(), message);
    let output: Output = serde_json::from_str(&source.text()[span])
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

struct Step {
    time: Option<f64>,
    actions: Vec<Action>,
    places: Vec<Place>,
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

/// What the current line has shown so far.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    Empty,
    Labelled,
    Unlabelled,
}

struct Reader<'a> {
    source: &'a Source,
    positions: Positions<'a>,
    steps: Vec<Step>,
    grouping: Grouping<'a>,
    line: Line,
    has_heading: bool,
}

impl<'a> Reader<'a> {
    /// pest keeps all tokens of a call, so it is asked for one item at a time.
    fn read(&mut self, text: &'a str, mut rest: Span) -> Result<(), Diagnostic> {
        while !rest.is_empty() {
            let items = Grammar::parse(Rule::item, &text[rest.clone()]);
            let item =
                items.ok().and_then(|mut items| items.next()).expect("`stray` fits anything");
            let start = rest.start + item.as_span().start();
            rest.start += item.as_span().end();
            let span = start..start + item.as_str().trim_end().len();
            self.take(item, span)?;
        }
        Ok(())
    }

    fn take(&mut self, item: Pair<'a, Rule>, span: Span) -> Result<(), Diagnostic> {
        let allows_bare = self.line == Line::Labelled || self.has_heading;
        match item.as_rule() {
            Rule::comment | Rule::duration | Rule::EOI => {}
            Rule::line_end => self.line = Line::Empty,
            Rule::heading => self.has_heading = true,
            Rule::step_comment => self.begin_step(Grouping::Comment, None),
            Rule::timed | Rule::numbered => self.label(item),
            Rule::list | Rule::call | Rule::priced => self.action(item, span)?,
            Rule::plain if self.line == Line::Empty => self.action(item, span)?,
            Rule::plain | Rule::bare if allows_bare => self.action(item, span)?,
            Rule::unclosed => {
                let open = span.start + item.as_str().find('(').unwrap_or(0);
                let error = self.source.error(open..open + 1, "missing `)`: this is not closed");
                return Err(error.with_help("an action is a flat list, such as `(stack a b)`"));
            }
            _ => {
                let found = quoted(&self.source.text()[span.clone()]);
                let error = self.source.error(span, format!("expected an action, found {found}"));
                let help = "write actions as `(stack a b)`, and start comments with `;`";
                return Err(error.with_help(help));
            }
        }
        Ok(())
    }

    fn begin_step(&mut self, grouping: Grouping<'a>, time: Option<f64>) {
        self.grouping = grouping;
        // Most steps hold one action, and a vector that grows by itself starts with room for four.
        let (actions, places) = (Vec::with_capacity(1), Vec::with_capacity(1));
        self.steps.push(Step { time, actions, places });
    }

    fn label(&mut self, label: Pair<'a, Rule>) {
        let is_time = label.as_rule() == Rule::timed;
        let number = label.into_inner().as_str();
        if self.grouping != Grouping::Label(number) {
            self.begin_step(Grouping::Label(number), number.parse().ok().filter(|_| is_time));
        }
        self.line = Line::Labelled;
    }

    fn action(&mut self, item: Pair<'a, Rule>, span: Span) -> Result<(), Diagnostic> {
        let words = item.into_inner().filter(|it| matches!(it.as_rule(), Rule::name | Rule::word));
        let action = from_words(words.map(|word| word.as_str()))
            .ok_or_else(|| self.source.error(span.clone(), "`()` is no action"))?;
        if self.line != Line::Labelled {
            self.line = Line::Unlabelled;
            if self.grouping != Grouping::Comment {
                self.begin_step(Grouping::None, None);
            }
        }
        let step = self.steps.last_mut().expect("a step was begun");
        step.actions.push(action);
        step.places.push(Place { position: self.positions.of(span.start), span, time: step.time });
        Ok(())
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| next.is_whitespace() || next == ',').filter(|word| !word.is_empty())
}

fn from_words<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<Action> {
    let mut words = words.into_iter().map(str::to_owned);
    Some(Action { name: words.next()?, arguments: words.collect() })
}
