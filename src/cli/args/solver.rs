//! The SAT solver's switches: one for each technique, so that users can measure its worth.

use std::collections::BTreeSet;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::cli::status::Failure;
use crate::sat::{Config, Engine};

pub const HEADING: &str = "Research flags: solver";

type Switch = (&'static str, &'static str, fn(&mut Config) -> &mut bool);

const SWITCHES: &[Switch] = &[
    ("no-restarts", "Never restart", |it| &mut it.restarts),
    ("no-stable", "Stay in the focused mode", |it| &mut it.stable),
    ("no-target-phases", "Do not steer towards the best assignment", |it| &mut it.target_phases),
    ("no-rephase", "Never reset the saved phases", |it| &mut it.rephase),
    ("no-reuse-trail", "Undo all decisions on a restart", |it| &mut it.reuse_trail),
    ("no-tiers", "Do not keep clauses for their glue", |it| &mut it.tiers),
    ("no-shrink", "Do not shrink learned clauses", |it| &mut it.shrink),
    ("no-vivify", "Do not vivify clauses", |it| &mut it.vivify),
    ("no-subsume", "Do not subsume or strengthen clauses", |it| &mut it.subsume),
    ("no-eliminate", "Do not eliminate variables", |it| &mut it.eliminate),
    ("no-probe", "Do not probe for failed literals", |it| &mut it.probe),
    ("no-hyper-binary", "Do not add hyper-binary resolvents", |it| &mut it.hyper_binary),
    ("no-substitute", "Do not substitute equivalent literals", |it| &mut it.substitute),
];

pub struct SolverFlags {
    config: Config,
    given: BTreeSet<&'static str>,
}

impl SolverFlags {
    /// The name of one flag that is given.
    pub fn any_given(&self) -> Option<String> {
        self.given.first().map(|name| format!("--{name}"))
    }

    pub fn config(&self) -> Result<Config, Failure> {
        match self.given.iter().find(|&&name| name != "engine") {
            Some(name) if self.config.engine == Engine::Dpll => {
                Err(Failure::usage(format!("--{name} cannot be used with --engine dpll")))
            }
            _ => Ok(self.config.clone()),
        }
    }
}

impl Args for SolverFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |name, help| Arg::new(name).long(name).help(help).help_heading(HEADING);
        let engine = flag("engine", "Clause learning, or plain backtracking as a baseline");
        let lookahead = flag("lookahead", "Probe sets of up to N literals together");
        command
            .arg(engine.value_name("ENGINE").value_parser(["cdcl", "dpll"]))
            .arg(lookahead.value_name("N").value_parser(value_parser!(u32)))
            .args(
                SWITCHES.iter().map(|&(name, help, _)| flag(name, help).action(ArgAction::SetTrue)),
            )
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SolverFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { config: Config::default(), given: BTreeSet::new() };
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        if matches.get_one::<String>("engine").is_some_and(|engine| engine == "dpll") {
            self.config.engine = Engine::Dpll;
            self.given.insert("engine");
        }
        if let Some(&size) = matches.get_one("lookahead") {
            self.config.lookahead = size;
            self.given.insert("lookahead");
        }
        for (name, _, field) in SWITCHES.iter().filter(|(name, ..)| matches.get_flag(name)) {
            *field(&mut self.config) = false;
            self.given.insert(name);
        }
        Ok(())
    }
}
