//! Evidence that a plan is optimal: the plain formula for one step fewer, its variable file, and a
//! DRAT proof that it is unsatisfiable. The proof rests on no symmetry and no lower bound.

use std::io::{self, Seek, Write};

use crate::encode::satmax::{Blueprint, Style};
use crate::encode::{Formula, write_variables};
use crate::engine::{AscendingConfig, Backend, Context};
use crate::input::write_atomically;
use crate::portfolio::SearchError;
use crate::sat::{Budget, Config, Outcome, Proof, ProofFormat, Solver};

/// If `config` asks for it, writes `horizon-K.cnf`, `.vars` and `.drat` for a plan of `steps`,
/// once the proof is complete.
pub fn write(context: Context, config: &AscendingConfig, steps: u32) -> Result<(), SearchError> {
    let Some((folder, horizon)) = config.proof_dir.as_ref().zip(steps.checked_sub(1)) else {
        return Ok(());
    };
    std::fs::create_dir_all(folder).map_err(SearchError::io(folder))?;
    let (names, control) = (context.names, context.monitor.control());
    let blueprint = Blueprint::new(context.analyses, Style::plain(config.style.width), control)?;
    let formula = Formula::from_blueprint(&blueprint, horizon, control)?;
    // It has no name, so it vanishes however the run ends.
    let mut draft = tempfile::tempfile_in(folder).map_err(SearchError::io(folder))?;
    let mut solver = Solver::new(match &config.backend {
        Backend::Ours(solver) => solver.sat.clone(),
        Backend::External(_) => Config::default(),
    });
    let out = draft.try_clone().map_err(SearchError::io(folder))?;
    solver.set_proof(Proof::new(out, ProofFormat::Text));
    solver.add_vars(formula.vars.len());
    for clause in formula.clauses() {
        control.check()?;
        solver.add_clause(clause);
    }
    if solver.solve(&[], Budget::UNLIMITED, control) != Outcome::Unsat {
        control.check()?;
        return Err(SearchError::Internal(format!("horizon {horizon} was wrongly refuted")));
    }
    solver.finish_proof().and_then(|()| draft.rewind()).map_err(SearchError::io(folder))?;

    let save = |extension: &str, write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>| {
        let path = folder.join(format!("horizon-{horizon}.{extension}"));
        write_atomically(&path, write).map_err(|error| match control.check() {
            Ok(()) => SearchError::io(&path)(error),
            Err(stop) => stop.into(),
        })
    };
    save("cnf", &mut |out| formula.write_dimacs(control, out))?;
    save("vars", &mut |out| write_variables(&formula.vars, names, out))?;
    save("drat", &mut |out| io::copy(&mut draft, out).map(drop))
}
