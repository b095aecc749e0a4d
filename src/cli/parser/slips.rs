//! Advice for the command lines that people type from habit, most of them other planners'.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Command, Error};

use crate::cli::content::Content;

/// What people put first when they mean `solve`.
const WORDS_FOR_SOLVE: [&str; 5] = ["plan", "planner", "run", "search", "find"];

const DOWNWARD: &str = "that is Fast Downward's flag; here `--mode fast` finds a good plan soon, \
                        and `--mode actions` the shortest";

/// Replaces clap's guess at an unknown flag where we know better.
pub fn advise(mut error: Error, words: &[OsString], definition: &Command) -> Error {
    let flag = match (error.kind(), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) => flag.clone(),
        _ => return error,
    };
    let command = words.get(1).and_then(|word| definition.find_subcommand(word));
    let is_solve = command.is_none_or(|command| command.get_name() == "solve");
    let tip = is_solve.then(|| tip_for_solve(&flag).or_else(|| owners(&flag, definition)));
    if let Some(tip) = tip.flatten() {
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn tip_for_solve(flag: &str) -> Option<String> {
    let tip = match flag {
        "--fast" | "--steps" | "--actions" => {
            return Some(format!("write `--mode {}`", flag.trim_start_matches('-')));
        }
        "--optimal" => {
            "`--mode steps` proves the fewest steps, and `--mode actions` the fewest actions"
        }
        "--alias" | "--search" | "--heuristic" | "--evaluator" | "--portfolio" => DOWNWARD,
        "--overall-time-limit" | "--search-time-limit" | "--timeout" => "write `--time-limit`",
        "--overall-memory-limit" | "--search-memory-limit" => "write `--memory-limit`",
        "-f" | "--domain" | "--problem" => {
            "name the files without flags: `satplan DOMAIN PROBLEM`; unlike FF's, our `-o` names \
             the plan file"
        }
        _ => return None,
    };
    Some(tip.to_owned())
}

/// Names the other commands that have `flag`.
fn owners(flag: &str, definition: &Command) -> Option<String> {
    let name = flag.strip_prefix("--")?;
    let has_flag = |it: &&Command| it.get_arguments().any(|flag| flag.get_long() == Some(name));
    let mut owners: Vec<_> = definition.get_subcommands().filter(has_flag).collect();
    // `--varf` is an input of `sat`, which is the likelier to be left out, and an output of `encode`.
    owners.sort_by_key(|owner| owner.get_name() != "sat");
    let calls: Vec<_> = owners.iter().map(|it| format!("`satplan {}`", it.get_name())).collect();
    (!calls.is_empty())
        .then(|| format!("it is a flag of {}; put the command first", calls.join(" and ")))
}

/// Refuses a first file of `solve` that is no PDDL and looks like a command.
pub fn check_first_file(file: &Path, commands: &[String]) -> Result<(), Error> {
    let Some(word) = file.to_str() else { return Ok(()) };
    let mut names = commands.iter();
    let message = if WORDS_FOR_SOLVE.contains(&word) && !Content::of_file(file).is_pddl() {
        format!(
            "there is no command `{word}`; to find a plan, write `satplan solve` or just `satplan`"
        )
    } else if let Some(name) = names.find(|name| strsim::osa_distance(word, name) <= name.len() / 3)
        && !file.exists()
    {
        format!("there is no file `{word}`; for the command, put `{name}` first")
    } else {
        return Ok(());
    };
    Err(Error::raw(ErrorKind::InvalidSubcommand, message + "\n"))
}
