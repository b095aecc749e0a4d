//! Evidence that a plan is optimal: the plain formula for one step fewer, its variable file, and a
//! DRAT proof that it is unsatisfiable. The proof rests on no symmetry and no lower bound.

use std::io::{self, Seek, Write};
use std::path::Path;

use crate::encode::satmax::Blueprint;
use crate::encode::{Formula, write_variables};
use crate::ground::Names;
use crate::input::write_atomically;
use crate::sat::{Budget, Outcome, Proof, ProofFormat, Solver};
use crate::search::{Monitor, Options, SearchError};

/// Writes `horizon-K.cnf`, `.vars` and `.drat` into `folder`, once the proof is complete.
pub fn write(
    blueprint: &Blueprint<'_>,
    horizon: u32,
    names: Names<'_>,
    folder: &Path,
    options: &Options,
    monitor: &Monitor,
) -> Result<(), SearchError> {
    let control = monitor.control();
    let formula = Formula::from_blueprint(blueprint, horizon, control)?;
    // It has no name, so it vanishes however the run ends.
    let mut draft = tempfile::tempfile_in(folder).map_err(SearchError::io(folder))?;
    let mut solver = Solver::new(options.solver_config());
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
