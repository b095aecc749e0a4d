//! Text that stays text in LaTeX.

use std::collections::BTreeSet;

use crate::report::printable;

/// Makes no command, comment, column or ligature, and no argument of a `\\` before it.
pub fn text(text: &str) -> String {
    let (mut latex, mut previous) = (String::new(), None);
    for character in printable(text).chars() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => latex.extend(['\\', character]),
            '[' | ']' | '*' => latex.extend(['{', character, '}']),
            // A rule of `booktabs` looks for an argument in round brackets, too.
            '(' if previous.is_none() => latex += "{(}",
            '-' | ',' | '\'' if previous == Some(character) => latex.extend(['{', '}', character]),
            '\\' => latex += r"\textbackslash{}",
            '^' => latex += r"\textasciicircum{}",
            '~' => latex += r"\textasciitilde{}",
            '`' => latex += r"\textasciigrave{}",
            '<' => latex += r"\textless{}",
            '>' => latex += r"\textgreater{}",
            '|' => latex += r"\textbar{}",
            _ => latex.push(character),
        }
        previous = Some(character);
    }
    latex
}

/// pdfLaTeX stops at a character that it has no glyph for. These lines make it print the code
/// point of each such character in `body`.
pub fn fallbacks(body: &str) -> String {
    let foreign: BTreeSet<_> = body.chars().filter(|character| !character.is_ascii()).collect();
    let fallback = |character: char| {
        let code = u32::from(character);
        format!(
            "\\ifPDFTeX\\ifcsname u8:\\detokenize{{{character}}}\\endcsname\\else\
             \\DeclareUnicodeCharacter{{{code:04X}}}{{{{[U+{code:04X}]}}}}\\fi\\fi\n"
        )
    };
    foreign.into_iter().map(fallback).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(
            text(r"[\input{a_b}] 5% & --x"),
            r"{[}\textbackslash{}input\{a\_b\}{]} 5\% \& -{}-x"
        );
        assert_eq!(text("^^5c\n\n$"), r"\textasciicircum{}\textasciicircum{}5c  \$");
        assert_eq!(fallbacks("a 積 積").matches("DeclareUnicodeCharacter{7A4D}").count(), 1);
    }
}
