//! One step from an arbitrary state, as a formula that answers questions about *cubes*: sorted
//! sets of basic literals, each standing for the states that have them all.

use rustc_hash::FxHashMap;

use crate::control::{Control, Stop};
use crate::encode::satmax::{Blueprint, Clauses, Encoder, Sink, Style};
use crate::graph::{PartId, Parts, PlanningGraph, Width, support};
use crate::ground::{Literal, Task};
use crate::ids::{Id, IdVec, Lists, id_range};
use crate::sat::{Budget, Config, Lit, Outcome, Solver, Var};

const MAX_SPENT_SWITCHES: usize = 2000;

pub type Cube = Vec<Literal>;

pub enum Reply {
    /// Every state of this cube is at most a step from the target.
    From(Cube),
    /// Already this part of the target cannot be reached.
    Blocked(Cube),
}

pub struct Step {
    solver: Solver,
    /// The step itself, without any exclusion.
    clauses: Clauses,
    /// Stands for each atom that is unreachable or irrelevant.
    never: Lit,
    /// Each literal before and after the step.
    lits: IdVec<Literal, [Lit; 2]>,
    /// Per part: whether it is active, what it rests on, and what it sets.
    active: IdVec<PartId, Lit>,
    protects: Lists<PartId, Literal>,
    effects: Lists<PartId, Literal>,
    /// The basic literals that each goal rests on.
    goal_supports: FxHashMap<Literal, Vec<Literal>>,
    /// Work that the solver does not count.
    overhead: u64,
}

impl Step {
    /// Steps hold one action: it reaches the same states, and keeps the cubes small.
    pub fn new(task: &Task, control: &Control) -> Result<Self, Stop> {
        let parts = Parts::new(task, control)?;
        let graph = PlanningGraph::with_all_literals(task, &parts, control)?.levelled_off();
        let style = Style::lean(Width::Sequential);
        let blueprint = Blueprint::new(task, &parts, &graph, style, control)?;
        let (mut encoder, mut clauses) = (Encoder::new(&blueprint), Clauses::default());
        encoder.any_step(&mut clauses, control)?;
        let never = Var::new(encoder.vars().len()).positive();
        clauses.clause(&[!never]);
        let layers = encoder.layers();
        let lit = |literal: Literal, level| {
            let absent = if literal.is_positive() { never } else { !never };
            layers.literal(literal, level).unwrap_or(absent)
        };
        Ok(Self {
            lits: id_range(2 * task.atom_count()).map(|it| [lit(it, 0), lit(it, 1)]).collect(),
            active: parts.owners.ids().map(|it| layers.part(it, 0).unwrap_or(never)).collect(),
            protects: parts.protects,
            effects: parts.effects,
            goal_supports: task.goal.iter().map(|&goal| (goal, support(task, goal))).collect(),
            solver: Solver::new(Config::light()),
            clauses,
            never,
            overhead: 0,
        })
    }

    /// Starts a new solver, which has the step and no switch.
    pub fn reset(&mut self) {
        self.overhead += self.solver.work() + 4 * self.clauses.iter().len() as u64;
        self.solver = Solver::new(Config::light());
        self.solver.add_vars(self.never.var().index() + 1);
        self.clauses.iter().for_each(|clause| self.solver.add_clause(clause));
    }

    /// Whether the switches of past questions have come to slow the solver down.
    pub fn is_cluttered(&self) -> bool {
        self.solver.var_count() > 2 * self.never.var().index() + MAX_SPENT_SWITCHES
    }

    pub fn work(&self) -> u64 {
        self.solver.work() + self.overhead
    }

    /// A literal that switches exclusions on when it is assumed.
    pub fn new_switch(&mut self) -> Lit {
        self.solver.add_vars(1).positive()
    }

    pub fn link(&mut self, switch: Lit, implied: Lit) {
        self.solver.add_clause(&[!switch, implied]);
    }

    /// Under `switch`, the step starts with `literal`, unless the formula leaves its atom out.
    pub fn pin(&mut self, literal: Literal, switch: Lit) {
        let lit = self.lits[literal][0];
        if lit != self.never {
            self.link(switch, lit);
        }
    }

    /// Under `switch`, the step does not start in `cube`.
    pub fn exclude(&mut self, cube: &[Literal], switch: Lit) {
        let lits = cube.iter().map(|&literal| !self.lits[literal][0]);
        let clause: Vec<_> = lits.chain([!switch]).collect();
        self.solver.add_clause(&clause);
    }

    /// A cube of goal states that `switch` does not exclude, if there is one.
    pub fn goal_cube(&mut self, switch: Lit, control: &Control) -> Result<Option<Cube>, Stop> {
        let mut goals: Vec<_> = self.goal_supports.keys().copied().collect();
        goals.sort_unstable();
        let assumptions = goals.iter().map(|&goal| self.lits[goal][0]).chain([switch]).collect();
        Ok(self.is_satisfiable(assumptions, control)?.then(|| {
            self.true_before(goals.iter().flat_map(|goal| &self.goal_supports[goal]).copied())
        }))
    }

    /// Whether a step leads into `target` from a state outside it that `switch` does not exclude.
    pub fn enter(
        &mut self,
        target: &[Literal],
        switch: Lit,
        control: &Control,
    ) -> Result<Reply, Stop> {
        let outside = self.new_switch();
        self.exclude(target, outside);
        let after = target.iter().map(|&literal| self.lits[literal][1]);
        let assumptions = [switch, outside].into_iter().chain(after).collect();
        let reply = if self.is_satisfiable(assumptions, control)? {
            Reply::From(self.regress(target))
        } else {
            let failed = self.solver.failed_assumptions();
            let core = target.iter().filter(|&&literal| failed.contains(&self.lits[literal][1]));
            Reply::Blocked(core.copied().collect())
        };
        self.solver.add_clause(&[!outside]);
        Ok(reply)
    }

    fn is_satisfiable(&mut self, assumptions: Vec<Lit>, control: &Control) -> Result<bool, Stop> {
        let outcome = self.solver.solve(&assumptions, Budget::UNLIMITED, control);
        control.check()?;
        let scanned = if outcome == Outcome::Sat { self.solver.var_count() as u64 / 4 } else { 0 };
        self.overhead += 50 + scanned;
        Ok(outcome == Outcome::Sat)
    }

    /// What the model's action rests on, and what it leaves of `target` to hold already.
    fn regress(&self, target: &[Literal]) -> Cube {
        let active = self.active.ids().filter(|&part| self.solver.value(self.active[part]));
        let active: Vec<_> = active.collect();
        let is_set = |literal| active.iter().any(|&part| self.effects[part].contains(literal));
        let kept = target.iter().filter(|literal| !is_set(*literal));
        self.true_before(active.iter().flat_map(|&part| &self.protects[part]).chain(kept).copied())
    }

    fn true_before(&self, literals: impl Iterator<Item = Literal>) -> Cube {
        let mut cube: Cube = literals.filter(|&it| self.solver.value(self.lits[it][0])).collect();
        cube.sort_unstable();
        cube.dedup();
        cube
    }
}
