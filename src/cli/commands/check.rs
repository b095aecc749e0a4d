//! `satplan check`. Only what makes the files unreadable fails it; a likely slip is a warning.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::api::{Limits, Task};
use crate::cli::args::Common;
use crate::cli::console::counted;
use crate::cli::content::Content;
use crate::cli::output;
use crate::cli::runtime::{Ending, Session};
use crate::cli::task_files::no_domain;
use crate::compare::find_domain;
use crate::ground::{self, Lint};
use crate::input::{Diagnostic, Source, quoted};
use crate::pddl;
use crate::portfolio::Phase;

/// The budget of the checks that need grounding.
const GROUNDING_TIME: Duration = Duration::from_secs(3);
const GROUNDING_BYTES: u64 = 2 << 30;

#[derive(clap::Args)]
pub struct Args {
    /// The PDDL domain; `-` for standard input. A problem alone finds its domain file
    #[arg(value_name = "DOMAIN")]
    first: PathBuf,
    /// A PDDL problem for it
    problem: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: &Args) -> ! {
    let session = Session::start(&args.common);
    session.run(|| {
        output::check_files(args.problem.as_deref().into_iter().chain([&*args.first]), [])?;
        let first = Source::read(&args.first)?;
        let warnings = match &args.problem {
            Some(problem) => check_task(&first, &Source::read(problem)?, args, &session)?,
            None if Content::of_text(first.text()) == Content::Problem => {
                let domain = find_domain(&args.first).ok_or_else(|| no_domain(&first))?;
                check_task(&Source::read(domain)?, &first, args, &session)?
            }
            None => pddl::load_domain(&first)?.1,
        };
        session.console.warn(&warnings);
        session.console.note(format_args!("no errors, {}", counted(warnings.len(), "warning")));
        Ok(Ending::success(""))
    })
}

fn check_task(
    domain: &Source,
    problem: &Source,
    args: &Args,
    session: &Session,
) -> Result<Vec<Diagnostic>> {
    let task = Task::from_sources(domain, problem)?;
    let slips = pddl::lint(domain, problem, task.domain(), task.problem());
    let mut warnings = [task.warnings(), &slips].concat();
    session.monitor.phase(Phase::Ground);
    let time = args.common.time_limit.map_or(GROUNDING_TIME, |limit| limit / 2);
    let memory = args.common.memory_limit.map_or(GROUNDING_BYTES, |limit| limit / 2);
    let control = session.control().child();
    let lints = Limits::new(Some(time), Some(memory))
        .enforce(&control, || ground::lints(task.domain(), task.problem(), &control));
    session.control().check()?;
    match lints {
        Ok(lints) => warnings.extend(lints.iter().map(|lint| match lint {
            Lint::NeverApplies(schema) => {
                let schema = &task.domain().schemas[*schema];
                let name = quoted(&schema.name);
                let message = format!("the action {name} can never apply in this problem");
                domain.warning(schema.span.clone(), message)
            }
            Lint::UnreachableGoal(lost) => {
                let reason = lost.describe(task.domain(), task.problem());
                let goal = task.problem().goal_spans.first().cloned().unwrap_or_default();
                problem.warning(goal, format!("the task is unsolvable: {reason}"))
            }
        })),
        Err(error) => {
            let skipped = "the checks that need grounding were skipped";
            session.console.note(format_args!("note: {skipped} ({error})"));
        }
    }
    Ok(warnings)
}
