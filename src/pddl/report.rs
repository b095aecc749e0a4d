//! Collects the diagnostics of one reading. However bad the input, their number stays bounded, and
//! a refusal is never lost among other errors.

use rustc_hash::FxHashMap;

use super::tree::Expr;
use crate::input::{Diagnostic, InputError, Severity, quoted};

const MAX_ERRORS: usize = 200;
const MAX_WARNINGS: usize = 30;
/// How many places of one and the same error are shown. A warning is shown once.
const MAX_REPEATS: usize = 5;

/// The candidate that `word` is most likely a misspelling of, as advice.
pub fn near_miss<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST_COMPARED: usize = 100;
    const MOST_COMPARED: usize = 20_000;
    let tolerance = word.chars().count().div_ceil(3).min(3);
    let nearest = candidates
        .into_iter()
        .filter(|name| word.len() <= LONGEST_COMPARED && name.len().abs_diff(word.len()) <= 3)
        .take(MOST_COMPARED)
        .map(|name| (strsim::osa_distance(word, name), name))
        .filter(|&(distance, name)| distance <= tolerance && distance < name.len().max(word.len()))
        .min()?;
    Some(format!("did you mean {}?", quoted(nearest.1)))
}

#[derive(Default)]
pub struct Report {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    repeats: FxHashMap<String, usize>,
    error_count: usize,
    has_refusal: bool,
}

impl Report {
    /// How many errors were found so far, shown or not.
    pub fn error_count(&self) -> usize {
        self.error_count
    }

    pub fn error(&mut self, at: Expr<'_>, message: impl Into<String>) {
        self.add(Severity::Error, at, message.into(), || None);
    }

    /// `help` runs only if the error is shown, so it may search for a near miss.
    pub fn error_with(
        &mut self,
        at: Expr<'_>,
        message: impl Into<String>,
        help: impl FnOnce() -> Option<String>,
    ) {
        self.add(Severity::Error, at, message.into(), help);
    }

    pub fn expected(&mut self, what: &str, found: Expr<'_>) {
        self.error_with(found, format!("expected {what}, found {}", found.quoted()), || {
            let help = match found.head().unwrap_or(found.text()).chars().next()? {
                '`' => "remove the Markdown fence",
                '#' | '/' | '%' => "comments start with `;`",
                '\u{2010}'..='\u{2015}' | '\u{2212}' => "this is a typographic dash; write `-`",
                ':' => "a parenthesis before it may be missing or misplaced",
                _ => return None,
            };
            Some(help.to_owned())
        });
    }

    pub fn undeclared<'a>(
        &mut self,
        kind: &str,
        name: Expr<'_>,
        known: impl IntoIterator<Item = &'a str>,
    ) {
        let message = format!("undeclared {kind} {}", name.quoted());
        self.error_with(name, message, || near_miss(name.text(), known));
    }

    pub fn unsupported(&mut self, at: Expr<'_>, feature: &str) {
        self.unsupported_with(at, feature, None);
    }

    pub fn unsupported_with(
        &mut self,
        at: Expr<'_>,
        feature: &str,
        help: impl Into<Option<String>>,
    ) {
        let message = format!("{feature} are not supported: {}", at.quoted());
        self.add(Severity::Unsupported, at.first(), message, || help.into());
    }

    pub fn warning(&mut self, at: Expr<'_>, message: impl Into<String>) {
        self.add(Severity::Warning, at, message.into(), || None);
    }

    pub fn add(
        &mut self,
        severity: Severity,
        at: Expr<'_>,
        message: String,
        help: impl FnOnce() -> Option<String>,
    ) {
        let is_first_refusal = severity == Severity::Unsupported && !self.has_refusal;
        self.has_refusal |= is_first_refusal;
        self.error_count += usize::from(severity != Severity::Warning);
        let (list, most, most_repeats) = match severity {
            Severity::Warning => (&mut self.warnings, MAX_WARNINGS, 1),
            _ => (&mut self.errors, MAX_ERRORS, MAX_REPEATS),
        };
        if list.len() >= most && !is_first_refusal {
            return;
        }
        let repeats = self.repeats.entry(message.clone()).or_default();
        *repeats += 1;
        if *repeats <= most_repeats {
            let diagnostic = at.source().diagnostic(severity, at.span(), message);
            list.push(help().into_iter().fold(diagnostic, Diagnostic::with_help));
        }
    }

    /// Records an error that stops the reading of its file.
    pub fn fatal(&mut self, error: Diagnostic) {
        self.error_count += 1;
        self.errors.push(error);
    }

    /// The warnings, or else the errors: those of `first_file` first, each file's from the top.
    pub fn finish(self, first_file: &str) -> Result<Vec<Diagnostic>, InputError> {
        let hidden = self.error_count - self.errors.len();
        let mut found = if self.error_count == 0 { self.warnings } else { self.errors };
        found.sort_by_key(|one| (one.file() != first_file, one.position()));
        if let Some(last) = found.last().filter(|_| hidden > 0) {
            let message = format!("{hidden} more not shown");
            found.push(Diagnostic::about_file(last.file(), message));
        }
        if self.error_count == 0 { Ok(found) } else { Err(InputError::new(found)) }
    }
}
