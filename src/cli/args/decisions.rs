//! The decision flags as typed, and the rules for combining them.

use std::num::NonZeroU32;
use std::str::FromStr;

use clap::{ArgAction, ArgGroup, Args, ValueEnum};

use crate::branch::{Gate, Heaviest, Kinds, Log, Pick, Rules, Side, Sweep, Traces, When, Window};
use crate::cli::status::Failure;
use crate::search::Branching;

/// The flag sets of the published comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Preset {
    Plain,
    FonlyTop1000,
    FonlyTop3000,
    FonlyUnl,
    GoalTop3000,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = DecisionFlags::HEADING)]
#[command(group(ArgGroup::new("level").args(["tfvar", "tlvar", "tflvar", "tnflvar", "sweep"])))]
#[command(group(ArgGroup::new("noopval").args(["noopval1", "noopval2", "noopval3"])))]
#[command(group(ArgGroup::new("actionval").args(["actionval1", "actionval2", "actionval3"])))]
pub struct DecisionFlags {
    /// The base rule: vsids, heat, or support (mode fast)
    #[arg(long, value_name = "RULE", hide_possible_values = true)]
    branching: Option<Branching>,
    /// A published set of flags
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(conflicts_with_all = ["dtop", "fonly", "goal_facts"])]
    preset: Option<Preset>,
    /// Alternate facts and actions, from the first level or the last
    #[arg(long, value_name = "WAY")]
    #[arg(conflicts_with_all = ["fonly", "init_facts", "goal_facts", "noopy", "noopn"])]
    sweep: Option<Sweep>,

    /// Prefer facts
    #[arg(long)]
    fonly: bool,
    /// Prefer facts whose atom holds in the initial state
    #[arg(long = "initFacts")]
    init_facts: bool,
    /// Prefer facts whose atom is a goal
    #[arg(long = "goalFacts")]
    goal_facts: bool,
    /// Prefer no-ops
    #[arg(long, conflicts_with = "noopn")]
    noopy: bool,
    /// Avoid no-ops
    #[arg(long)]
    noopn: bool,

    /// Prefer the first K levels, widened to V unassigned variables
    #[arg(long, value_names = ["K", "V"], action = ArgAction::Set)]
    #[arg(value_parser = positive::<NonZeroU32>)]
    tfvar: Option<Vec<NonZeroU32>>,
    /// Likewise, the last K levels
    #[arg(long, value_names = ["K", "V"], action = ArgAction::Set)]
    #[arg(value_parser = positive::<NonZeroU32>)]
    tlvar: Option<Vec<NonZeroU32>>,
    /// Likewise, the first K and the last K levels
    #[arg(long, value_names = ["K", "V"], action = ArgAction::Set)]
    #[arg(value_parser = positive::<NonZeroU32>)]
    tflvar: Option<Vec<NonZeroU32>>,
    /// Likewise, all but the first K and the last K levels
    #[arg(long, value_names = ["K", "V"], action = ArgAction::Set)]
    #[arg(value_parser = positive::<NonZeroU32>)]
    tnflvar: Option<Vec<NonZeroU32>>,

    /// Leave P% of the decisions to the base rule
    #[arg(long, value_name = "P", value_parser = clap::value_parser!(u8).range(..=100))]
    noise: Option<u8>,
    /// Apply the flags from decision level K
    #[arg(long, value_name = "K")]
    fdlevel: Option<u64>,
    /// Apply the flags up to decision level K
    #[arg(long, value_name = "K")]
    tdlevel: Option<u64>,
    /// Apply the flags from restart K
    #[arg(long, value_name = "K")]
    frlevel: Option<u64>,
    /// Apply the flags up to restart K
    #[arg(long, value_name = "K")]
    trlevel: Option<u64>,

    /// Consider only the P hottest variables
    #[arg(long, value_name = "P", value_parser = positive::<NonZeroU32>)]
    dtop: Option<NonZeroU32>,
    /// With -dtop: choose the time level with the greatest sum of ranks
    #[arg(long, conflicts_with = "jw")]
    fmaxleveldtop: bool,
    /// Take the heaviest of N by Jeroslow-Wang; log every K decisions
    #[arg(long, value_names = ["N", "K", "FILE"], action = ArgAction::Set)]
    jw: Option<Vec<String>>,
    /// With -jw: consider only variables that meet the other flags
    #[arg(long)]
    jwg: bool,
    /// With -jw: take the value by the base rule
    #[arg(long)]
    rsat: bool,
    /// Take rank K, whatever the other decision flags say
    #[arg(long, value_name = "K", value_parser = positive::<NonZeroU32>)]
    varlevel: Option<NonZeroU32>,
    /// A fact in a conflict also gains N% of its heat
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10_000))]
    fheat: Option<u32>,

    /// Decide a no-op true if it has no saved phase
    #[arg(long)]
    noopval1: bool,
    /// Decide a no-op true if it has a saved phase
    #[arg(long)]
    noopval2: bool,
    /// Always decide a no-op true
    #[arg(long)]
    noopval3: bool,
    /// Decide an action true if it has no saved phase
    #[arg(long)]
    actionval1: bool,
    /// Decide an action true if it has a saved phase
    #[arg(long)]
    actionval2: bool,
    /// Always decide an action true
    #[arg(long)]
    actionval3: bool,

    /// Trace ranks and heats every K decisions
    #[arg(long, value_names = ["K", "FILE"], action = ArgAction::Set)]
    rnk: Option<Vec<String>>,
    /// With -rnk: count a rank above P as D
    #[arg(long, value_names = ["P", "D"], action = ArgAction::Set)]
    lrnk: Option<Vec<u64>>,
    /// Trace propagation at decision level K every N decisions
    #[arg(long, value_names = ["K", "N", "FILE"], action = ArgAction::Set)]
    pfx: Option<Vec<String>>,
    /// Trace decisions in bands of N decision levels, every K decisions
    #[arg(long, alias = "bInfo", value_names = ["N", "K", "FILE"], action = ArgAction::Set)]
    binfo: Option<Vec<String>>,
}

impl DecisionFlags {
    pub const HEADING: &str = "Research flags: decisions (one dash or two)";

    /// A preset has a base rule even if it is `plain`, so that presets differ only in their flags.
    pub fn branching(&self) -> Option<Branching> {
        self.branching.or(self.preset.map(|_| Branching::Vsids))
    }

    pub fn rules(&self) -> Result<Rules, Failure> {
        let flags = self.with_preset();
        flags.check_needs()?;
        let traces = flags.traces()?;
        if let Some(rank) = flags.varlevel {
            return Ok(Rules { pick: Pick::Rank(rank), traces, ..Rules::default() });
        }
        let range = |[from, to]: [(&str, Option<u64>); 2]| match (from.1, to.1) {
            (Some(low), Some(high)) if low > high => {
                Err(Failure::usage(format!("{} {low} lies above {} {high}", from.0, to.0)))
            }
            (low, high) => Ok(low.unwrap_or(0)..=high.unwrap_or(u64::MAX)),
        };
        Ok(Rules {
            kinds: Kinds {
                initial_facts: flags.init_facts,
                goal_facts: flags.goal_facts,
                facts: flags.fonly,
                noops: flags.noopy,
                all_but_noops: flags.noopn,
            },
            window: flags.window(),
            sweep: flags.sweep,
            gate: Gate {
                noise: flags.noise.unwrap_or(0),
                decision_levels: range([("-fdlevel", flags.fdlevel), ("-tdlevel", flags.tdlevel)])?,
                restarts: range([("-frlevel", flags.frlevel), ("-trlevel", flags.trlevel)])?,
            },
            top: flags.dtop,
            pick: flags.pick()?,
            fact_heat: flags.fheat,
            noop_true: when([flags.noopval1, flags.noopval2, flags.noopval3]),
            action_true: when([flags.actionval1, flags.actionval2, flags.actionval3]),
            traces,
        })
    }

    /// Whether `-varlevel` overrides another flag.
    pub fn has_overridden_flags(&self) -> bool {
        let without = Self { varlevel: None, ..self.clone() };
        let decides = |rules| !Rules { traces: Traces::default(), ..rules }.is_plain();
        self.varlevel.is_some() && without.rules().is_ok_and(decides)
    }

    /// A flag that needs the variables' kinds or levels.
    pub fn needs_labels(&self) -> Option<&'static str> {
        let flags = self.with_preset();
        let deciding = first_given([
            ("--preset", self.preset.is_some_and(|preset| preset != Preset::Plain)),
            ("--sweep", flags.sweep.is_some()),
            ("-fonly", flags.fonly),
            ("-initFacts", flags.init_facts),
            ("-goalFacts", flags.goal_facts),
            ("-noopy", flags.noopy),
            ("-noopn", flags.noopn),
            ("-tfvar", flags.tfvar.is_some()),
            ("-tlvar", flags.tlvar.is_some()),
            ("-tflvar", flags.tflvar.is_some()),
            ("-tnflvar", flags.tnflvar.is_some()),
            ("-fmaxleveldtop", flags.fmaxleveldtop),
            ("-fheat", flags.fheat.is_some()),
            ("-noopval1", flags.noopval1),
            ("-noopval2", flags.noopval2),
            ("-noopval3", flags.noopval3),
            ("-actionval1", flags.actionval1),
            ("-actionval2", flags.actionval2),
            ("-actionval3", flags.actionval3),
        ]);
        let tracing = [("-rnk", flags.rnk.is_some()), ("-binfo", flags.binfo.is_some())];
        deciding.filter(|_| flags.varlevel.is_none()).or(first_given(tracing))
    }

    fn with_preset(&self) -> Self {
        let (fonly, goal_facts, top) = match self.preset {
            None | Some(Preset::Plain) => return self.clone(),
            Some(Preset::FonlyTop1000) => (true, false, 1000),
            Some(Preset::FonlyTop3000) => (true, false, 3000),
            Some(Preset::FonlyUnl) => (true, false, 0),
            Some(Preset::GoalTop3000) => (false, true, 3000),
        };
        Self { fonly, goal_facts, dtop: NonZeroU32::new(top), ..self.clone() }
    }

    /// The combinations that clap cannot judge, or would report without naming both flags.
    fn check_needs(&self) -> Result<(), Failure> {
        let preset_has_kind = self.preset.is_some() && (self.fonly || self.goal_facts);
        let problem = first_given([
            ("-fmaxleveldtop needs -dtop", self.fmaxleveldtop && self.dtop.is_none()),
            ("-jwg needs -jw", self.jwg && self.jw.is_none()),
            ("-rsat needs -jw", self.rsat && self.jw.is_none()),
            ("-lrnk needs -rnk", self.lrnk.is_some() && self.rnk.is_none()),
            ("--sweep cannot be used with this --preset", self.sweep.is_some() && preset_has_kind),
        ]);
        problem.map_or(Ok(()), |message| Err(Failure::usage(message)))
    }

    fn window(&self) -> Option<Window> {
        let flags = [
            (Side::First, &self.tfvar),
            (Side::Last, &self.tlvar),
            (Side::Ends, &self.tflvar),
            (Side::Middle, &self.tnflvar),
        ];
        flags.into_iter().find_map(|(side, values)| {
            values.as_ref().map(|values| Window { side, levels: values[0], variables: values[1] })
        })
    }

    fn pick(&self) -> Result<Pick, Failure> {
        Ok(match counted_log("-jw", self.jw.as_deref())? {
            Some((among, log)) => {
                let (qualifying_only, base_value) = (self.jwg, self.rsat);
                Pick::Heaviest(Heaviest { among, qualifying_only, base_value, log })
            }
            None if self.fmaxleveldtop => Pick::BestLevel,
            None => Pick::Hottest,
        })
    }

    fn traces(&self) -> Result<Traces, Failure> {
        Ok(Traces {
            ranks: self.rnk.as_deref().map(|values| log("-rnk", values)).transpose()?,
            rank_cap: self.lrnk.as_ref().map(|values| (values[0], values[1])),
            propagation: counted_log("-pfx", self.pfx.as_deref())?,
            bands: counted_log("-binfo", self.binfo.as_deref())?,
        })
    }
}

/// The name of the first flag that is given.
pub fn first_given<const N: usize>(flags: [(&'static str, bool); N]) -> Option<&'static str> {
    flags.into_iter().find_map(|(name, given)| given.then_some(name))
}

fn when(flags: [bool; 3]) -> Option<When> {
    let choices = [When::NoSavedPhase, When::SavedPhase, When::Always];
    choices.into_iter().zip(flags).find_map(|(choice, given)| given.then_some(choice))
}

fn log(flag: &str, values: &[String]) -> Result<Log, Failure> {
    Ok(Log { every: number(flag, &values[0])?, path: values[1].clone().into() })
}

fn counted_log(
    flag: &str,
    values: Option<&[String]>,
) -> Result<Option<(NonZeroU32, Log)>, Failure> {
    values.map(|values| Ok((number(flag, &values[0])?, log(flag, &values[1..])?))).transpose()
}

fn number<T: FromStr>(flag: &str, text: &str) -> Result<T, Failure> {
    positive(text)
        .map_err(|error| Failure::usage(format!("invalid value '{text}' for '{flag}': {error}")))
}

/// For the non-zero integer types, whose own messages are obscure.
fn positive<T: FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| "expected a whole number from 1 to 4 billion".to_owned())
}
