//! The flags that several commands share, turned once into checked values. Flags that make no sense
//! together are refused.

mod decisions;
mod solver;
pub mod units;

use std::ffi::OsString;
use std::time::Duration;

use clap::{ArgMatches, Args, Command};

pub use decisions::{DecisionFlags, first_given};
pub use solver::{HEADING as SOLVER_HEADING, SolverFlags};

pub use super::console::Verbosity;

/// What every command on a task or formula takes.
#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Common {
    /// Give up after this long, such as 30s or 5m
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    pub time_limit: Option<Duration>,
    /// Give up at this much memory, such as 500M or 4G [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = units::bytes)]
    pub memory_limit: Option<u64>,
    #[command(flatten)]
    pub verbosity: Verbosity,
}

/// Matches `words` against the definition of one command or of all.
pub fn matches(definition: Command, words: &[OsString]) -> Result<ArgMatches, clap::Error> {
    // So that `-dtop -3` is a bad value of that flag, and not an unknown flag.
    let take_negatives = |command: Command| {
        command.mut_args(|flag| {
            let has_value = flag.get_action().takes_values() && !flag.is_positional();
            flag.allow_negative_numbers(has_value)
        })
    };
    let words = with_two_dashes(words, &definition);
    take_negatives(definition).mut_subcommands(take_negatives).try_get_matches_from(words)
}

/// Spells `-fonly` as `--fonly`. The words of `compare` are left alone, as they hold such flags.
fn with_two_dashes(words: &[OsString], definition: &Command) -> Vec<OsString> {
    let commands = definition.get_subcommands().chain([definition]);
    let names: Vec<&str> = commands
        .flat_map(Command::get_arguments)
        .filter(|flag| flag.get_help_heading() == Some(DecisionFlags::HEADING))
        .flat_map(|flag| flag.get_all_aliases().into_iter().flatten().chain(flag.get_long()))
        .collect();
    let mut are_flags = words.get(1).is_none_or(|command| command != "compare");
    let respell = |word: &OsString| {
        are_flags &= word != "--";
        let name = word.to_str().and_then(|word| word.strip_prefix('-')?.split('=').next());
        let is_short_of_a_dash = are_flags && name.is_some_and(|name| names.contains(&name));
        let mut spelled = OsString::from(if is_short_of_a_dash { "-" } else { "" });
        spelled.push(word);
        spelled
    };
    words.iter().map(respell).collect()
}
