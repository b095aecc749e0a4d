//! `-pfx`: how much the decisions of one decision level propagate, over the whole run.

use std::num::NonZeroU32;

use super::{TraceError, TraceFile};
use crate::branch::Log;
use crate::sat::View;

const HEADER: &str = "decision\tvisits\tmean_propagated\tleast_propagated\tmost_propagated\t\
                      assignments\tassigned_percent";

#[derive(Debug)]
pub struct Propagation {
    pub file: TraceFile,
    level: NonZeroU32,
    visits: u64,
    sum: u64,
    least: u64,
    most: u64,
}

impl Propagation {
    pub fn create(level: NonZeroU32, log: &Log) -> Result<Self, TraceError> {
        Ok(Self {
            file: TraceFile::create(log, HEADER)?,
            level,
            visits: 0,
            sum: 0,
            least: 0,
            most: 0,
        })
    }

    /// `undone` counts the solver's assignments that are no longer on the trail.
    pub fn record(&mut self, number: u64, implied: u64, undone: u64, view: &View) {
        if view.level() == self.level.get() {
            self.least = if self.visits == 0 { implied } else { self.least.min(implied) };
            self.most = self.most.max(implied);
            self.sum += implied;
            self.visits += 1;
        }
        if self.file.is_due(number) {
            let Self { visits, least, most, .. } = *self;
            let mean = self.sum as f64 / visits.max(1) as f64;
            let assigned = view.trail().len() as u64;
            let percent = 100.0 * assigned as f64 / view.var_count() as f64;
            let assignments = undone + assigned;
            self.file.write(&format!(
                "{number}\t{visits}\t{mean:.2}\t{least}\t{most}\t{assignments}\t{percent:.1}\n"
            ));
        }
    }
}
