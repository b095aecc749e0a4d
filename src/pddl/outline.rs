//! Finds the `define` of a file and its sections, in whatever order they come. Each section is
//! known, or has been reported.

use super::report::{Report, near_miss};
use super::tree::{Expr, Items, Tree};
use super::unsupported;
use crate::input::Severity;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Domain,
    Problem,
}

impl Role {
    fn word(self) -> &'static str {
        match self {
            Self::Domain => "domain",
            Self::Problem => "problem",
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Domain => Self::Problem,
            Self::Problem => Self::Domain,
        }
    }

    fn sections(self) -> [&'static str; 7] {
        match self {
            Self::Domain => [
                ":requirements",
                ":types",
                ":constants",
                ":predicates",
                ":functions",
                ":action",
                ":derived",
            ],
            Self::Problem => {
                [":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length"]
            }
        }
    }

    /// The place of a section in the standard order, where actions and rules may mix.
    fn rank(self, keyword: &str) -> Option<usize> {
        let keyword = if keyword == ":derived" { ":action" } else { keyword };
        self.sections().iter().position(|&known| known == keyword)
    }

    fn definitions<'a>(self, tree: &'a Tree<'a>) -> impl Iterator<Item = Expr<'a>> {
        tree.top_level().filter(move |form| {
            form.head() == Some("define")
                && form.arguments().next().and_then(Expr::head) == Some(self.word())
        })
    }

    /// The header of the other role's definition, if that is all the file has.
    pub fn mistaken<'a>(self, tree: &'a Tree<'a>) -> Option<Expr<'a>> {
        let other = self.other().definitions(tree).next()?.arguments().next();
        other.filter(|_| self.definitions(tree).next().is_none())
    }
}

pub struct Outline<'a> {
    /// `(domain NAME)` or `(problem NAME)`.
    pub header: Expr<'a>,
    pub name: &'a str,
    sections: Items<'a>,
}

impl<'a> Outline<'a> {
    pub fn read(tree: &'a Tree<'a>, role: Role, report: &mut Report) -> Option<Self> {
        let mut sections = find_definition(tree, role, report)?.arguments();
        let header = sections.next()?;
        let name = header.exactly().and_then(|[name]| name.word()).unwrap_or_else(|| {
            report.error(header, format!("expected `({} NAME)`", role.word()));
            ""
        });
        let outline = Self { header, name, sections };
        outline.check_sections(role, report);
        outline.check_requirements(report);
        Some(outline)
    }

    pub fn sections(&self, keyword: &'static str) -> impl Iterator<Item = Expr<'a>> + use<'a> {
        self.sections.clone().filter(move |section| section.head() == Some(keyword))
    }

    /// A section that may not be repeated.
    pub fn single(&self, keyword: &'static str, report: &mut Report) -> Option<Expr<'a>> {
        for repeat in self.sections(keyword).skip(1) {
            report.error(repeat.first(), format!("a second `{keyword}` section"));
        }
        self.sections(keyword).next()
    }

    fn check_sections(&self, role: Role, report: &mut Report) {
        let mut latest = 0;
        for section in self.sections.clone() {
            let Some(keyword) = section.head() else {
                report.expected("a section such as `(:keyword ...)`", section);
                continue;
            };
            if let Some(rank) = role.rank(keyword) {
                if rank < latest {
                    let message = format!("`{keyword}` is out of the standard order of sections");
                    report.warning(section.first(), message);
                }
                latest = latest.max(rank);
            } else if let Some(feature) = unsupported::keyword(keyword) {
                if !is_vacuous(section) {
                    report.unsupported(section, feature);
                }
            } else {
                let message = format!("unknown section {}", section.first().quoted());
                report.error_with(section.first(), message, || match role.other().rank(keyword) {
                    Some(_) => Some(format!("it belongs in the {} file", role.other().word())),
                    None => near_miss(keyword, role.sections()),
                });
            }
        }
    }

    fn check_requirements(&self, report: &mut Report) {
        for flag in self.sections(":requirements").flat_map(Expr::arguments) {
            if flag.is_list() {
                report.expected("a requirement such as `:strips`", flag);
            } else if !unsupported::REQUIREMENTS.contains(&flag.text()) {
                let message = format!("unknown requirement {}", flag.quoted());
                let help = || near_miss(flag.text(), unsupported::REQUIREMENTS);
                report.add(Severity::Warning, flag, message, help);
            }
        }
    }
}

/// Whether a section holds nothing but `()` and `(and)`, as editor templates leave it.
fn is_vacuous(section: Expr<'_>) -> bool {
    section.arguments().all(|item| item.is_list() && item.items().all(|word| word.text() == "and"))
}

/// A file may hold a domain and a problem together, and Lisp's `in-package` line.
fn find_definition<'a>(tree: &'a Tree<'a>, role: Role, report: &mut Report) -> Option<Expr<'a>> {
    let (word, other) = (role.word(), role.other().word());
    let wanted = format!("`(define ({word} NAME) ...)`");
    if let Some(header) = role.mistaken(tree) {
        report.error(header, format!("expected a {word}, but this file holds a {other}"));
        return None;
    }
    let errors_before = report.error_count();
    let mut found: Option<Expr<'a>> = None;
    let mut in_stray_text = false;
    for form in tree.top_level() {
        let header = form.arguments().next();
        let was_in_stray_text = std::mem::take(&mut in_stray_text);
        match (form.head(), header.and_then(Expr::head)) {
            (Some("in-package"), _) => {}
            (Some("define"), Some(kind)) if kind == other => {}
            (Some("define"), Some(kind)) if kind == word && found.is_none() => found = Some(form),
            (Some("define"), Some(kind)) if kind == word => {
                report.error(form.first(), format!("a second {word} in one file"));
            }
            (Some("define"), _) => {
                report.expected(&format!("`({word} NAME)`"), header.unwrap_or(form));
            }
            _ => {
                in_stray_text = true;
                match found {
                    _ if was_in_stray_text => {}
                    Some(_) => report.expected(&format!("nothing after the {word}"), form),
                    None => report.expected(&wanted, form),
                }
            }
        }
    }
    if found.is_none() && report.error_count() == errors_before {
        let message = format!("expected {wanted}, but the file is empty or all comments");
        report.fatal(tree.source().error(0..0, message));
    }
    found
}
