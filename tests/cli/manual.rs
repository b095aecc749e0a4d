//! The manual stays true: its examples run and print what it shows, its links lead somewhere, and
//! it knows every flag. CONTRIBUTING.md says how a page marks its examples.

use std::path::Path;

use crate::sandbox::{ROOT, Sandbox};

fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{name}")).unwrap()
}

/// The targets of the Markdown links in `text`, in order.
fn links(text: &str) -> impl Iterator<Item = &str> {
    text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0))
}

/// Runs the fenced blocks of a page in order, in one folder.
fn run_examples(name: &str) -> Sandbox {
    let (sandbox, text) = (Sandbox::new(), page(name).replace("\\\n", ""));
    let (parts, mut commands) = (text.split("```").collect::<Vec<_>>(), 0);
    for pair in parts.chunks_exact(2) {
        let (prose, (language, block)) = (pair[0], pair[1].split_once('\n').unwrap());
        match language {
            "sh" => {
                for command in block.lines().filter(|it| it.starts_with("satplan ")) {
                    run(&sandbox, command);
                    commands += 1;
                }
            }
            "console" => {
                for exchange in format!("\n{block}").split("\n$ ").skip(1) {
                    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    let printed = run(&sandbox, command);
                    assert!(shows(shown, &printed), "{name} shows:\n{shown}\nand not:\n{printed}");
                    commands += 1;
                }
            }
            "lisp" => save_example(&sandbox, prose, block),
            _ => {}
        }
    }
    assert!(commands > 0, "{name} has no examples");
    sandbox
}

/// Returns both streams, as a terminal shows them. The command must succeed, unless it ends with a
/// comment such as `# exits 10`.
fn run(sandbox: &Sandbox, command: &str) -> String {
    println!("{command}");
    let code = command.rsplit_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap());
    sandbox.shell(&format!("exec 2>&1\n{command}")).exits(code).stdout
}

/// Saves `block` as the reader would, if the paragraph before it links to an example file.
fn save_example(sandbox: &Sandbox, prose: &str, block: &str) {
    let paragraph = prose.trim_end().rsplit("\n\n").next().unwrap();
    if let Some(file) = links(paragraph).filter(|it| it.starts_with("examples/")).last() {
        assert_eq!(block, page(&format!("docs/{file}")), "the page differs from {file}");
        sandbox.write(file.rsplit('/').next().unwrap(), block);
    }
}

/// Whether the lines have the same words. Any decimal number may be a time, and so matches any
/// other. A line `...` stands for any lines.
fn shows(shown: &str, printed: &str) -> bool {
    fn lines(text: &str) -> Vec<Vec<&str>> {
        let is_time = |word: &str| word.contains('.') && word.parse::<f64>().is_ok();
        let words = text.lines().map(str::split_whitespace);
        words.map(|it| it.map(|word| if is_time(word) { "0.0" } else { word }).collect()).collect()
    }
    fn agree(shown: &[Vec<&str>], printed: &[Vec<&str>]) -> bool {
        match shown {
            [] => printed.is_empty(),
            [gap, rest @ ..] if gap == &["..."] => {
                (0..=printed.len()).any(|skipped| agree(rest, &printed[skipped..]))
            }
            [line, rest @ ..] => printed.first() == Some(line) && agree(rest, &printed[1..]),
        }
    }
    agree(&lines(shown), &lines(printed))
}

#[test]
fn only_times_and_marked_gaps_may_differ_from_the_page() {
    let printed = "4 actions after 0.25 s\n(go)\n(take)\n";
    assert!(shows("4 actions after 0.00 s\n...\n(take)", printed));
    assert!(!shows("5 actions after 0.25 s\n...", printed));
    assert!(!shows("4 actions after 0.25 s\n(go)", printed));
    assert!(!shows("...\n(take)\n(go)", printed));
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    run_examples("docs/tutorial.md");
}

#[test]
fn the_worked_example_prints_what_it_shows() {
    let name = "docs/worked-example.md";
    let (formula, text) = (run_examples(name).read("door.cnf"), page(name));
    let is_clause = |code: &&str| {
        code.ends_with(" 0") && code.split(' ').all(|word| word.parse::<i32>().is_ok())
    };
    let quoted: Vec<_> = text.split('`').filter(is_clause).collect();
    assert!(!quoted.is_empty());
    for clause in quoted {
        assert!(formula.lines().any(|line| line == clause), "the formula lacks `{clause}`");
    }
}

#[test]
fn the_examples_of_the_modes_and_the_solver_run() {
    for name in ["docs/fast.md", "docs/cost.md", "docs/solver.md"] {
        run_examples(name);
    }
}

fn docs() -> Vec<String> {
    let entries = std::fs::read_dir(format!("{ROOT}/docs")).unwrap();
    let names = entries.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    names.filter(|name| name.ends_with(".md")).collect()
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for name in docs().into_iter().chain(["README.md".into(), "CONTRIBUTING.md".into()]) {
        let path = Path::new(ROOT).join(&name);
        let prose: String = page(&name).split("```").step_by(2).collect();
        for link in links(&prose).filter(|it| !it.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_section = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == section)
            };
            if !target.exists() || !(section.is_empty() || has_section()) {
                broken.push(format!("{name}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = page("README.md");
    for name in docs() {
        assert!(readme.contains(&format!("]({name}) |")), "{name}");
    }
}

#[test]
fn the_readme_examples_run() {
    run_examples("README.md");
}

#[test]
fn the_command_line_examples_run() {
    run_examples("docs/cli.md");
}

#[test]
fn the_examples_without_a_plan_run() {
    run_examples("docs/unsolvable.md");
}

#[test]
fn the_heuristics_examples_run() {
    run_examples("docs/heuristics.md");
}

#[test]
fn every_flag_is_in_the_manual_and_the_man_page() {
    let sandbox = Sandbox::new();
    let manual = page("docs/cli.md") + &page("docs/heuristics.md");
    let man_page = sandbox.run("man").exits(0).stdout.replace("\\-", "-");
    for command in ["solve", "explain", "validate", "check", "encode", "decode", "sat", "graph"] {
        let help = sandbox.run(&format!("{command} --help")).exits(0).stdout;
        let flags = help.split_whitespace().filter_map(|word| word.strip_prefix("--"));
        for flag in flags.map(|flag| format!("-{flag}")) {
            assert!(manual.contains(&flag) && man_page.contains(&flag), "{flag}");
        }
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&format!("completions {shell}")).exits(0);
        script.prints("validate").prints("time-limit").prints("goalFacts");
    }
}

#[test]
fn help_starts_with_examples() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("--help").exits(0).stdout.starts_with("Examples:"));
    sandbox.run("").exits(36).says("Examples:");
    sandbox.run("--version").exits(0).prints(env!("CARGO_PKG_VERSION"));
}
