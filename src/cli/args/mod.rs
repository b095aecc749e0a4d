//! The words of the command line, turned once into checked values. Help, completions and the man
//! page come from the same definitions. Flags that make no sense together are refused.

mod decisions;
mod help;
mod solver;
pub mod units;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, FromArgMatches, Parser, Subcommand};

pub use decisions::{DecisionFlags, first_given};
pub use help::{completions, man_page};
pub use solver::SolverFlags;

use super::commands::{check, compare, decode, encode, graph, sat, solve, validate};

#[derive(Parser)]
#[command(name = "satplan", version, about, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find a plan (the default command)
    #[command(override_usage = help::USAGE)]
    Solve(Box<solve::Args>),
    /// Check that a plan solves a task
    Validate(validate::Args),
    /// Report mistakes and likely slips in PDDL files
    Check(check::Args),
    /// Write the formula for one horizon as DIMACS
    Encode(encode::Args),
    /// Turn a SAT solver's model of that formula into a plan
    Decode(decode::Args),
    /// Solve a DIMACS formula
    Sat(Box<sat::Args>),
    /// Write the planning graph with its mutexes as DOT
    Graph(graph::Args),
    /// Run several configurations on several tasks, and report how they differ
    Compare(Box<compare::Args>),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct TaskFiles {
    /// The PDDL domain; `-` for standard input
    pub domain: PathBuf,
    /// The PDDL problem
    pub problem: PathBuf,
}

#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = None)]
pub struct Verbosity {
    /// Print no progress, warnings or summary
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Print statistics too
    #[arg(short, long)]
    pub verbose: bool,
}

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

pub fn parse(words: &[OsString]) -> Result<Command, clap::Error> {
    let mut definition = help::definition();
    let words = with_two_dashes(words, &definition);
    let matches = definition.try_get_matches_from_mut(words)?;
    match Cli::from_arg_matches(&matches)?.command {
        Some(command) => Ok(command),
        None => Ok(Command::Solve(Box::new(solve::Args::from_arg_matches(&matches)?))),
    }
}

/// Spells `-fonly` as `--fonly`. The words of `compare` are left alone, as they hold such flags.
fn with_two_dashes(words: &[OsString], definition: &clap::Command) -> Vec<OsString> {
    let sat_flags = definition.find_subcommand("sat").into_iter().flat_map(|it| it.get_arguments());
    let names: Vec<&str> = sat_flags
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

/// The command that `word` may be a slip for.
pub fn similar_command(word: &str) -> Option<String> {
    let definition = help::definition();
    let names = definition.get_subcommands().map(|command| command.get_name().to_owned());
    names.into_iter().find(|name| strsim::osa_distance(word, name) <= name.len() / 3)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definitions_are_consistent() {
        super::help::definition().debug_assert();
    }
}
