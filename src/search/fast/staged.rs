//! Solves a task in stages: reach one more goal while keeping those reached, commit, repeat.
//!
//! A goal too far for one stage is approached by way of its landmarks. A stage that ends where a
//! goal is unreachable teaches a clause that every later stage must satisfy. When no goal can be
//! reached, the search backs up, further each time, and tries the goals that failed earlier on.

use fastrand::Rng;

use super::context::Context;
use super::rung::{Answer, Goal};
use super::stage::Stage;
use super::turns::Pace;
use crate::control::Stop;
use crate::graph::{Distances, GoalId, GoalOrder, landmarks};
use crate::ground::{ActionId, Literal, State};
use crate::ids::IdVec;
use crate::search::Steps;
use crate::{dbglog, knob};

/// A state that committed stages have reached.
struct Camp {
    state: State,
    /// The steps since the camp before.
    steps: Steps,
    /// The goals tried from here.
    tried: Vec<GoalId>,
}

pub struct Staged<'a> {
    context: &'a Context<'a>,
    order: GoalOrder,
    rng: Rng,
    /// Measured from `measured`.
    distances: Distances,
    measured: State,
    /// Clauses that hold in every state from which the goal can be reached.
    escapes: Vec<Vec<Literal>>,
    /// How often each goal could not be reached.
    failures: IdVec<GoalId, u32>,
    effort: u64,
}

impl<'a> Staged<'a> {
    pub fn new(context: &'a Context<'a>, seed: u64) -> Self {
        let order = GoalOrder::new(context.task, &context.relaxation, &context.invariants);
        Self {
            context,
            failures: IdVec::filled(0, order.literals.len()),
            order,
            rng: Rng::with_seed(seed),
            distances: context.distances.clone(),
            measured: context.start.clone(),
            escapes: Vec::new(),
            effort: knob!("EFF", 3_000_000) + 4 * context.relaxation.size() as u64,
        }
    }

    /// Runs until it has a plan or is stopped.
    pub fn run(&mut self, pace: &mut Pace) -> Result<Vec<ActionId>, Stop> {
        let task = self.context.task;
        let mut path =
            vec![Camp { state: self.context.start.clone(), steps: Vec::new(), tried: Vec::new() }];
        let (mut record, mut retreat) = (0, 0);
        while let Some(camp) = path.last_mut().filter(|camp| !camp.state.holds_all(&task.goal)) {
            let agenda = self.order.agenda(&camp.state);
            if agenda.settled.len() > record {
                (record, retreat) = (agenda.settled.len(), 0);
            }
            self.measure(&camp.state, pace)?;
            let untried = agenda.ready.iter().copied().filter(|goal| !camp.tried.contains(goal));
            let next = untried.min_by_key(|&goal| {
                (
                    std::cmp::Reverse(self.failures[goal]),
                    self.distances.to(self.order.literals[goal]),
                )
            });
            if let Some(goal) = next.filter(|_| camp.tried.len() < knob!("TRY", 2)) {
                camp.tried.push(goal);
                dbglog!(
                    "settled {}/{} goal {} distance {} spent {}M",
                    agenda.settled.len(),
                    task.goal.len(),
                    self.context.names.literal(self.order.literals[goal]),
                    self.distances.to(self.order.literals[goal]),
                    pace.spent() / 1_000_000
                );
                match self.reach(&camp.state, self.order.literals[goal], &agenda.settled, pace)? {
                    Some(camp) => {
                        self.context.monitor.stage();
                        path.push(camp);
                    }
                    None => self.failures[goal] += 1,
                }
                continue;
            }
            retreat = 1.max(2 * retreat);
            dbglog!("retreat {retreat} from {}", path.len());
            if retreat >= path.len() {
                retreat = 0;
                path.truncate(1);
                self.effort = (pace.spent() / 4).clamp(self.effort, self.effort + self.effort / 2);
            } else {
                path.truncate(path.len() - retreat);
            }
            path.last_mut().into_iter().for_each(|camp| camp.tried.clear());
        }
        Ok(path.into_iter().flat_map(|camp| camp.steps).flatten().collect())
    }

    fn measure(&mut self, state: &State, pace: &mut Pace) -> Result<(), Stop> {
        if *state != self.measured {
            self.measured.clone_from(state);
            self.distances.measure(self.context.task, &self.context.relaxation, state);
            pace.spend(self.context.relaxation.size() as u64 / 2)?;
        }
        Ok(())
    }

    /// Reaches `goal` with `kept` still true, in one stage or by way of landmarks.
    fn reach(
        &mut self,
        start: &State,
        goal: Literal,
        kept: &[Literal],
        pace: &mut Pace,
    ) -> Result<Option<Camp>, Stop> {
        let mut camp = Camp { state: start.clone(), steps: Vec::new(), tried: Vec::new() };
        let mut passed = Vec::new();
        loop {
            match self.stage(&mut camp, goal, kept, pace)? {
                Answer::Plan(_) => return Ok(Some(camp)),
                Answer::Refuted => return Ok(None),
                Answer::Unknown => {}
            }
            self.measure(&camp.state, pace)?;
            let mut waypoints = landmarks(&self.context.relaxation, &self.distances, goal);
            pace.spend(self.context.relaxation.size() as u64)?;
            waypoints.retain(|waypoint| !passed.contains(waypoint));
            loop {
                let Some(&waypoint) = waypoints.get(waypoints.len() / 2) else { return Ok(None) };
                dbglog!(
                    " waypoint {} of {}",
                    self.context.names.literal(waypoint),
                    waypoints.len()
                );
                let compatible: Vec<_> = kept
                    .iter()
                    .copied()
                    .filter(|&kept| !self.context.invariants.are_mutex(kept, waypoint))
                    .collect();
                if let Answer::Plan(_) = self.stage(&mut camp, waypoint, &compatible, pace)? {
                    passed.extend(&waypoints[..=waypoints.len() / 2]);
                    break;
                }
                waypoints.truncate(waypoints.len() / 2);
            }
        }
    }

    /// Moves `camp` on to a state with `target` and `kept` from which no goal is plainly unreachable.
    fn stage(
        &mut self,
        camp: &mut Camp,
        target: Literal,
        kept: &[Literal],
        pace: &mut Pace,
    ) -> Result<Answer, Stop> {
        let context = self.context;
        let literals = [&[target], kept].concat();
        let end = pace.spent().saturating_add(2 * self.effort);
        while pace.spent() < end {
            self.measure(&camp.state, pace)?;
            let goal = Goal { literals: &literals, clauses: &self.escapes, bound: None };
            let stage = Stage {
                context,
                start: &camp.state,
                distances: &self.distances,
                goal,
                seed: self.rng.u64(..),
            };
            let steps = match stage.solve(self.effort, pace)? {
                Answer::Plan(steps) => steps,
                failure => return Ok(failure),
            };
            let state = camp.state.after(context.task, steps.iter().flatten());
            self.measure(&state, pace)?;
            let Some(&lost) = context.task.goal.iter().find(|&&goal| !self.distances.reaches(goal))
            else {
                dbglog!(
                    "   {}",
                    steps.iter().flatten().map(|&a| context.names.action(a)).collect::<String>()
                );
                camp.state = state;
                camp.steps.extend(steps);
                return Ok(Answer::Plan(Vec::new()));
            };
            self.escapes.push(self.distances.escape_clause(&context.relaxation, lost));
            dbglog!(
                " dead end for {}: {} literals",
                context.names.literal(lost),
                self.escapes.last().unwrap().len()
            );
        }
        Ok(Answer::Unknown)
    }
}
