//! The bundled domains and problems, and their generator.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use satplan::{Options, Task};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn every_problem_loads_without_a_warning_and_each_first_one_is_solved() {
    for domain in entries(&Path::new(ROOT).join("domains")) {
        let folder = Path::new(ROOT).join("problems").join(domain.file_stem().unwrap());
        for problem in entries(&folder) {
            let task = Task::load(&domain, &problem).unwrap();
            assert!(task.warnings().is_empty(), "{}", task.warnings()[0]);
        }
        let task = Task::load(&domain, folder.join("p01.pddl")).unwrap();
        let outcome = task.solve(&Options::default()).unwrap();
        assert!(outcome.plan().is_some_and(|plan| !plan.steps().is_empty()), "{domain:?}");
    }
}

#[test]
fn the_generator_writes_the_bundled_problems() {
    let fresh = tempfile::tempdir().unwrap();
    let mut generate = Command::new("python3");
    generate.current_dir(ROOT).args(["-B", "scripts/generate.py", "--all"]).arg(fresh.path());
    generate.assert().success();
    let problems: Vec<_> = entries(fresh.path()).flat_map(|folder| entries(&folder)).collect();
    assert_eq!(problems.len(), 5 * entries(&Path::new(ROOT).join("domains")).count());
    for problem in problems {
        let name = problem.strip_prefix(fresh.path()).unwrap();
        let bundled = fs::read(Path::new(ROOT).join("problems").join(name)).unwrap();
        assert!(fs::read(&problem).unwrap() == bundled, "{name:?} differs");
    }
}
