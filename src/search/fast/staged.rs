//! Solves a task in stages: reach one more goal or landmark while keeping the goals reached,
//! commit, repeat.
//!
//! A stage that ends where a goal is unreachable teaches a clause that every later stage must
//! satisfy. When nothing can be reached, the search backs up, and from then on chooses with noise
//! and prefers the goals that failed.

use fastrand::Rng;

use super::context::Context;
use super::rung::{Answer, Goal};
use super::stage::Stage;
use super::targets::{Gait, Outlook, Target, Targets};
use super::turns::Pace;
use crate::control::Stop;
use crate::graph::{Distances, Invariants};
use crate::ground::{ActionId, Literal, State};
use crate::search::Encoding;

/// The work for one stage, at first and on a small task.
const GOAL_EFFORT: u64 = 800_000;
const LANDMARK_EFFORT: u64 = 200_000;
/// After starting over, one stage may take this fraction of all work so far.
const STAGES_PER_RUN: u64 = 16;
/// The share of the time grows by this factor from each new record to the next failure.
const MOMENTUM: f64 = 4.0;
const MAX_TABOOS: usize = 3;

/// A state that committed stages have reached.
struct Camp {
    state: State,
    /// The actions since the camp before.
    actions: Vec<ActionId>,
    /// The most goals settled here or earlier on the path.
    record: usize,
    /// The targets reached since that record was set. None is tried again, so a path is finite.
    passed: Vec<Literal>,
}

pub struct Staged<'a> {
    context: &'a Context<'a>,
    gait: Gait,
    targets: Targets<'a>,
    rng: Rng,
    /// Measured from `measured`.
    distances: Distances,
    measured: State,
    /// Clauses that hold in every state from which the goal can be reached.
    escapes: Vec<Vec<Literal>>,
    /// The work allowed for one stage.
    effort: u64,
    /// Unless the user chose one. It changes whenever a stage fails.
    encoding: Encoding,
    /// Whether each stage is checked for doom, because one has led there and the check is cheap.
    is_wary: bool,
}

impl<'a> Staged<'a> {
    pub fn new(context: &'a Context<'a>, gait: Gait, seed: u64) -> Self {
        let effort = match gait {
            Gait::Goals => GOAL_EFFORT,
            Gait::Landmarks => LANDMARK_EFFORT,
        };
        Self {
            context,
            gait,
            targets: Targets::new(context, gait, seed),
            rng: Rng::with_seed(seed),
            distances: context.distances.clone(),
            measured: context.start.clone(),
            escapes: Vec::new(),
            is_wary: false,
            encoding: Encoding::Chain,
            effort: effort + 4 * context.relaxation.size() as u64,
        }
    }

    /// Runs until it has a plan or is stopped.
    pub fn run(&mut self, pace: &mut Pace) -> Result<Vec<ActionId>, Stop> {
        let Context { task, start, .. } = self.context;
        let record = self.targets.settled(start);
        let mut path =
            vec![Camp { state: start.clone(), actions: Vec::new(), record, passed: Vec::new() }];
        let (mut best, mut retreat, share) = (record, 0, pace.share);
        if self.gait == Gait::Goals {
            pace.share = MOMENTUM * share;
        }
        while let Some(camp) = path.last().filter(|camp| !camp.state.holds_all(&task.goal)) {
            if let Some(next) = self.advance(camp, share, pace)? {
                if next.record > best {
                    (best, retreat) = (next.record, 0);
                    pace.share = MOMENTUM * share;
                }
                self.context.monitor.stage();
                path.push(next);
                continue;
            }
            self.targets.note_retreat();
            while path.len() > 1
                && let Some(camp) = path.last()
                && self.is_doomed(&camp.state, pace)?
            {
                path.pop();
            }
            retreat = 1.max(2 * retreat);
            if retreat < path.len() {
                path.truncate(path.len() - retreat);
            } else {
                retreat = 0;
                path.truncate(1);
                self.effort = (pace.spent() / STAGES_PER_RUN).clamp(self.effort, 2 * self.effort);
            }
        }
        Ok(path.into_iter().flat_map(|camp| camp.actions).collect())
    }

    /// The next camp, by the first target that can be reached. A failure ends any extra `share`.
    fn advance(&mut self, camp: &Camp, share: f64, pace: &mut Pace) -> Result<Option<Camp>, Stop> {
        let mut is_checked = self.is_wary;
        for is_fallback in [false, true] {
            self.measure(&camp.state, pace)?;
            let outlook =
                Outlook { state: &camp.state, distances: &self.distances, passed: &camp.passed };
            let targets = if is_fallback {
                self.targets.fallbacks(outlook)
            } else {
                self.targets.preferred(outlook)
            };
            pace.spend(std::mem::take(&mut self.targets.work))?;
            for target in targets {
                let Some((state, actions)) = self.stage(&camp.state, &target, pace)? else {
                    self.targets.blame(&target);
                    pace.share = share;
                    self.encoding = if self.encoding == Encoding::Chain {
                        Encoding::Exists
                    } else {
                        Encoding::Chain
                    };
                    if !std::mem::replace(&mut is_checked, true)
                        && self.is_doomed(&camp.state, pace)?
                    {
                        return Ok(None);
                    }
                    continue;
                };
                let record = camp.record.max(self.targets.settled(&state));
                let passed = if record > camp.record {
                    Vec::new()
                } else {
                    [&camp.passed, &[target.literal][..]].concat()
                };
                return Ok(Some(Camp { state, actions, record, passed }));
            }
        }
        Ok(None)
    }

    fn measure(&mut self, state: &State, pace: &mut Pace) -> Result<(), Stop> {
        if *state != self.measured {
            self.measured.clone_from(state);
            self.distances.measure(self.context.task, &self.context.relaxation, state);
            pace.spend(self.context.relaxation.size() as u64 / 4)?;
        }
        Ok(())
    }

    /// Whether two goals are mutex from `state` on, as far as a stage's effort can tell.
    fn is_doomed(&mut self, state: &State, pace: &mut Pace) -> Result<bool, Stop> {
        let Context { task, invariants, .. } = self.context;
        let expected = invariants.work / 8;
        if !invariants.is_known() || expected > 2 * self.effort {
            return Ok(false);
        }
        let (actions, budget) = (&invariants.actions, 4 * invariants.work);
        let future = Invariants::compute(task, actions, state, &task.goal, budget, &pace.control)?;
        pace.spend(future.work / 8)?;
        let is_doomed = future.clash(&task.goal).is_some();
        self.is_wary |= is_doomed && expected < self.effort / 2;
        Ok(is_doomed)
    }

    /// Reaches `target` in a state from which the goal is not plainly unreachable.
    fn stage(
        &mut self,
        start: &State,
        target: &Target,
        pace: &mut Pace,
    ) -> Result<Option<(State, Vec<ActionId>)>, Stop> {
        let Context { task, relaxation, .. } = self.context;
        let literals = [&[target.literal], target.kept.as_slice()].concat();
        let end = pace.spent() + self.effort;
        // Guesses at what doomed an attempt; they hold for this stage only.
        let mut taboos: Vec<Vec<Literal>> = Vec::new();
        while pace.spent() < end {
            self.measure(start, pace)?;
            let clauses = [self.escapes.as_slice(), &taboos].concat();
            let goal = Goal { literals: &literals, clauses: &clauses, bound: None };
            let stage = Stage {
                context: self.context,
                start,
                distances: &self.distances,
                goal,
                encoding: self.context.options.encoding.unwrap_or(self.encoding),
                seed: self.rng.u64(..),
            };
            let Answer::Plan(steps) = stage.solve(self.effort, pace)? else { break };
            let actions = steps.concat();
            let state = start.after(task, &actions);
            self.measure(&state, pace)?;
            if let Some(&lost) = task.goal.iter().find(|&&goal| !self.distances.reaches(goal)) {
                self.escapes.push(self.distances.escape_clause(relaxation, lost));
            } else if self.is_wary && self.is_doomed(&state, pace)? {
                let effects = actions.iter().flat_map(|&action| task.possible_effects(action));
                let changes = effects.filter(|&effect| state.holds(effect) && !start.holds(effect));
                taboos.push(changes.map(|change| !change).collect());
                if taboos.len() > MAX_TABOOS {
                    break;
                }
            } else {
                return Ok(Some((state, actions)));
            }
        }
        Ok(None)
    }
}
