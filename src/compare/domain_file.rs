//! Finds a problem's domain file by the naming habits of the planning competitions. It reads only
//! names, and a file named after the problem wins over one that the whole folder shares.

use std::path::{Path, PathBuf};

/// The domain file that belongs to `problem`, if there is one under a customary name.
pub fn find_domain(problem: &Path) -> Option<PathBuf> {
    let name = problem.file_name()?.to_string_lossy();
    let stem = problem.file_stem()?.to_string_lossy();
    let first_word = stem.split(['-', '_']).next()?;
    let beside = [
        format!("{stem}-domain.pddl"),
        format!("{stem}_domain.pddl"),
        format!("domain_{name}"),
        format!("domain-{name}"),
        format!("{first_word}-domain.pddl"),
        "domain.pddl".to_owned(),
    ];
    beside
        .into_iter()
        .map(|candidate| problem.with_file_name(candidate))
        .chain(in_domains_folder(problem))
        .find(|candidate| candidate != problem && candidate.is_file())
}

/// `problems/NAME/x.pddl` belongs to `domains/NAME.pddl`.
fn in_domains_folder(problem: &Path) -> Option<PathBuf> {
    let sibling = |path: &Path| {
        let folder = path.parent()?;
        let problems = folder.parent().filter(|parent| parent.ends_with("problems"))?;
        let name = format!("{}.pddl", folder.file_name()?.to_string_lossy());
        Some(problems.with_file_name("domains").join(name))
    };
    // The path as typed reads better in messages, but may not spell out both folders.
    sibling(problem).or_else(|| sibling(&problem.canonicalize().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(problem: &str, others: &[&str]) -> Option<String> {
        let root = tempfile::tempdir().unwrap();
        for name in others.iter().chain([&problem]) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let domain = find_domain(&root.path().join(problem))?;
        Some(domain.strip_prefix(root.path()).unwrap().display().to_string())
    }

    #[test]
    fn knows_each_habit() {
        for (problem, domain) in [
            ("p01.pddl", "domain.pddl"),
            ("p01.pddl", "p01-domain.pddl"),
            ("p01.pddl", "domain_p01.pddl"),
            ("p01.pddl", "domain-p01.pddl"),
            ("p06-airport2-p2.pddl", "p06-domain.pddl"),
            ("problems/blocks/three.pddl", "domains/blocks.pddl"),
        ] {
            assert_eq!(found(problem, &[domain]).as_deref(), Some(domain));
        }
    }

    #[test]
    fn prefers_the_problems_own_domain() {
        let own = found("p01.pddl", &["domain.pddl", "domain_p01.pddl"]);
        assert_eq!(own.as_deref(), Some("domain_p01.pddl"));
    }

    #[test]
    fn takes_neither_another_problems_domain_nor_the_file_itself() {
        assert_eq!(found("p100.pddl", &["p10-domain.pddl"]), None);
        assert_eq!(found("domain.pddl", &[]), None);
    }
}
