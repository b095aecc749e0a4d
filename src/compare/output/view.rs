//! What a reader has asked of a report, beyond what every report has.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::compare::CompareError;
use crate::compare::experiment::Experiment;
use crate::compare::summary::{MEASURES, Measure};
use crate::input::quoted;

const ALL: &str = "all";

#[derive(Clone, Debug, clap::Args)]
pub struct View {
    /// Also give this measure by domain; repeatable
    #[arg(long = "measure", value_name = "NAME", value_delimiter = ',', value_parser = measure_names())]
    measures: Vec<String>,
    /// Also give each domain's hardest commonly solved task in detail, with heat maps of its decisions
    #[arg(long)]
    pub study: bool,
    /// The configuration that the scatter plots set the others against [default: the first]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    baseline: Option<String>,
}

fn measure_names() -> impl TypedValueParser<Value = String> {
    PossibleValuesParser::new(MEASURES.iter().map(|measure| measure.key).chain([ALL]))
}

impl View {
    pub(super) fn names(&self, measure: &Measure) -> bool {
        self.measures.iter().any(|name| name == measure.key || name == ALL)
    }

    /// The position of the baseline among the configurations.
    pub fn baseline(&self, experiment: &Experiment) -> Result<usize, CompareError> {
        let Some(wanted) = &self.baseline else { return Ok(0) };
        let names = || experiment.configurations.iter().map(|it| it.name.as_str());
        names().position(|name| name == wanted).ok_or_else(|| {
            CompareError::Usage(format!(
                "--baseline: the store has no configuration {}; it has {}",
                quoted(wanted),
                names().map(quoted).collect::<Vec<_>>().join(", ")
            ))
        })
    }
}
