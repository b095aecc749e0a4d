//! `satplan validate`. The verdict is the result, so it goes to standard output.

use std::path::PathBuf;

use crate::cli::args::{Common, TaskFiles};
use crate::cli::console::counted;
use crate::cli::output;
use crate::cli::runtime::{Ending, Session};
use crate::input::Source;
use crate::plan;
use crate::portfolio::Phase;

const INVALID: u8 = 1;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    task: TaskFiles,
    /// The plan, in our style or another planner's
    plan: PathBuf,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: &Args) -> ! {
    let session = Session::start(&args.common);
    session.run(|| {
        output::check_files(args.task.paths().into_iter().chain([&*args.plan]), [])?;
        let task = args.task.load(&session)?;
        let source = Source::read(&args.plan)?;
        let plan = plan::parse(&source)?;
        session.monitor.phase(Phase::Cleanup);
        session.console.warn(&plan::warnings(&source, task.domain(), task.problem(), &plan));
        Ok(match task.validate(&plan) {
            Ok(cost) => {
                let actions = counted(plan.actions().count(), "action");
                Ending::success(format!("valid: {actions}, cost = {cost}\n"))
            }
            Err(flaw) => Ending { code: INVALID, ..Ending::success(format!("invalid: {flaw}\n")) },
        })
    })
}
