//! Finds the plan in a file that holds more: in a Markdown fence, or in the whole output of FF.

use pest::Parser;

use super::parse::{Grammar, Rule};
use crate::input::{Diagnostic, Source};
use crate::pddl::Span;

/// The part of a file that holds the plan.
pub struct Frame {
    pub span: Span,
    pub is_from_ff: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Frame {
    /// `text` is that of `source` in lower case.
    pub fn find(source: &Source, text: &str) -> Result<Self, Diagnostic> {
        let mut frame = Self { span: 0..text.len(), is_from_ff: false, warnings: Vec::new() };
        // Most plans have neither, and a search for a few bytes is much faster than the grammar.
        if text.contains("```") || text.contains("~~~") {
            frame.enter_fence(source, text)?;
        }
        if text[frame.span.clone()].contains("ff: ") {
            frame.enter_ff_output(source, text)?;
        }
        Ok(frame)
    }

    /// The parts that `rule` finds in the frame.
    fn parts(&self, rule: Rule, text: &str) -> Vec<(Rule, Span)> {
        let start = self.span.start;
        let pairs = Grammar::parse(rule, &text[self.span.clone()]).into_iter().flatten();
        pairs
            .map(|it| (it.as_rule(), start + it.as_span().start()..start + it.as_span().end()))
            .collect()
    }

    fn enter_fence(&mut self, source: &Source, text: &str) -> Result<(), Diagnostic> {
        let parts = self.parts(Rule::markdown, text);
        let spans = |wanted| parts.iter().filter(move |it| it.0 == wanted).map(|it| it.1.clone());
        let Some(fenced) = spans(Rule::fenced).next() else { return Ok(()) };
        if spans(Rule::fence).count() == 1 && text[fenced.clone()].trim().is_empty() {
            let fence = spans(Rule::fence).next().unwrap_or_default();
            return Err(source.error(fence, "this fence closes nothing"));
        }
        if let Some(second) = spans(Rule::fence).nth(2) {
            let error = source.error(second, "a second fenced block, so the plan is ambiguous");
            return Err(error.with_help("keep only the block that holds the plan"));
        }
        let prose = spans(Rule::prose).flat_map(|span| source.text()[span].lines()).map(str::trim);
        let mut lists = prose.filter(|line| line.starts_with('(') && line.ends_with(')'));
        self.warnings.extend(lists.next().map(|line| {
            source.warning(source.span_of(line), "what stands outside the fence is not read")
        }));
        self.span = fenced;
        Ok(())
    }

    fn enter_ff_output(&mut self, source: &Source, text: &str) -> Result<(), Diagnostic> {
        self.span = match self.parts(Rule::ff_output, text).pop() {
            None => return Ok(()),
            Some((Rule::ff_steps, steps)) => steps,
            Some((Rule::ff_trivial, _)) => 0..0,
            Some(_) => {
                let message = "this output of FF has no line `ff: found legal plan`";
                return Err(Diagnostic::about_file(source.name(), message));
            }
        };
        self.is_from_ff = true;
        Ok(())
    }
}
