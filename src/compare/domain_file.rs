//! Finds a problem's domain file by the naming habits of the planning competitions. It reads only
//! names, and a file named after the problem wins over one that the whole folder shares.

use std::path::{Path, PathBuf};

/// The extensions of compressed files.
pub const COMPRESSED: [&str; 3] = ["gz", "xz", "bz2"];

/// The domain file that belongs to `problem`, if there is one under a customary name. Either file
/// may be compressed.
pub fn find_domain(problem: &Path) -> Option<PathBuf> {
    let is_compressed = COMPRESSED.iter().any(|&it| problem.extension() == Some(it.as_ref()));
    let plain = if is_compressed { problem.with_extension("") } else { problem.to_owned() };
    let name = plain.file_name()?.to_string_lossy();
    let stem = plain.file_stem()?.to_string_lossy();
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
        .filter(|candidate| *candidate != plain)
        .flat_map(plain_and_compressed)
        .find(|candidate| candidate.is_file())
}

fn plain_and_compressed(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    let compressed = COMPRESSED.map(|extension| {
        let mut name = path.clone().into_os_string();
        name.push(format!(".{extension}"));
        PathBuf::from(name)
    });
    std::iter::once(path).chain(compressed)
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
            ("p01.pddl.gz", "domain_p01.pddl"),
            ("p01.pddl.xz", "p01-domain.pddl.xz"),
            ("p01.pddl", "domain.pddl.bz2"),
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
