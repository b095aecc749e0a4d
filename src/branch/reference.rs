//! The rules once more, written plainly: sort all free variables, then filter. Every decision of
//! the real guide is compared with this, on random formulas under random flags.

use std::num::{NonZeroU32, NonZeroU64};

use fastrand::Rng;

use super::decision::RANDOM_PERIOD;
use super::*;
use crate::control::Control;
use crate::encode::{Kind, Label};
use crate::ids::{Id, id_range};
use crate::sat::{Brancher, Budget, Config, Decision, Lit, Outcome, Solver, Var, View};

struct CheckedGuide {
    guide: Guide,
    rules: Rules,
    base: Base,
    labels: Vec<Label>,
    heats: Vec<f64>,
    increment: f64,
    conflicts: Vec<Vec<Var>>,
    weights: Vec<f64>,
    restarts: u64,
    checked: u64,
}

impl CheckedGuide {
    fn label(&self, var: Var) -> Label {
        self.labels[var.index()]
    }

    /// By the guide's heats, which `conflict` checks, since rounding decides near ties.
    fn by_rank(&self, view: &View) -> Vec<Var> {
        let ranking = &self.guide.rule.as_ref().unwrap().ranking;
        let alone = Rules { fact_heat: self.rules.fact_heat, ..Rules::default() };
        let favours = self.rules.fact_heat.is_some() && self.rules == alone;
        let key = |var| (ranking.heat(var), favours && self.label(var).kind == Kind::Fact);
        let mut free: Vec<Var> = id_range(view.var_count()).filter(|&v| view.is_free(v)).collect();
        free.sort_by(|&a, &b| key(b).partial_cmp(&key(a)).unwrap());
        free
    }

    fn kind_tiers(&self, level: u64) -> Vec<Box<dyn Fn(Label) -> bool>> {
        let is = |kind| Box::new(move |label: Label| label.kind == kind) as Box<dyn Fn(_) -> _>;
        if self.rules.sweep.is_some() {
            let mut tiers = vec![is(Kind::Action), is(Kind::Fact)];
            tiers.rotate_left(level as usize % 2);
            return tiers;
        }
        let Kinds { initial_facts, goal_facts, facts, noops, all_but_noops } = self.rules.kinds;
        let mut tiers: Vec<Box<dyn Fn(Label) -> bool>> = Vec::new();
        if initial_facts || goal_facts {
            tiers.push(Box::new(move |it| initial_facts && it.initial || goal_facts && it.goal));
        }
        if facts || noops {
            let either = move |kind| facts && kind == Kind::Fact || noops && kind == Kind::Noop;
            tiers.push(Box::new(move |label| either(label.kind)));
        } else if all_but_noops {
            tiers.push(Box::new(|label| label.kind != Kind::Noop));
        }
        tiers
    }

    fn in_window(&self, var: Var, widened: u32) -> bool {
        let levels = self.labels.iter().map(|label| i64::from(label.level)).max().unwrap() + 1;
        let (level, widened) = (i64::from(self.label(var).level), i64::from(widened));
        let (first, last) = (|count| level < count, |count| level >= levels - count);
        let (side, count) = match (self.rules.sweep, self.rules.window) {
            (Some(Sweep::Forward), _) => (Side::First, 1),
            (Some(Sweep::Backward), _) => (Side::Last, 1),
            (None, Some(window)) => (window.side, i64::from(window.levels.get())),
            (None, None) => return true,
        };
        match side {
            Side::First => first(count + widened),
            Side::Last => last(count + widened),
            Side::Ends => first(count + widened) || last(count + widened),
            Side::Middle => !first(count - widened) && !last(count - widened),
        }
    }

    /// The members of `top` that meet the kind and window flags.
    fn qualifying(&self, free: &[Var], top: &[Var], level: u64) -> Vec<Var> {
        const WIDEST: u32 = 12;
        let inside = |vars: &[Var], widened| -> Vec<Var> {
            vars.iter().copied().filter(|&var| self.in_window(var, widened)).collect()
        };
        let wanted = self.rules.window.map_or(0, |window| window.variables.get() as usize);
        let width = (0..WIDEST).find(|&by| inside(free, by).len() >= wanted).unwrap_or(WIDEST);
        let tiers = self.kind_tiers(level);
        for tier in &tiers {
            let kind: Vec<Var> = top.iter().copied().filter(|&var| tier(self.label(var))).collect();
            if !kind.is_empty() {
                let mut widening = (width..=WIDEST).map(|by| inside(&kind, by));
                return widening.find(|vars| !vars.is_empty()).unwrap();
            }
        }
        if tiers.is_empty() || self.rules.window.is_some() { inside(top, width) } else { vec![] }
    }

    fn by_flags(&self, free: &[Var], level: u64) -> Option<Var> {
        let top = &free[..free.len().min(self.rules.top.map_or(usize::MAX, |p| p.get() as usize))];
        let qualifying = self.qualifying(free, top, level);
        let rank = |var: Var| free.iter().position(|&other| other == var).unwrap() + 1;
        let first_greatest = |vars: &[Var], score: &dyn Fn(Var) -> f64| {
            vars.iter()
                .copied()
                .reduce(|best, var| if score(var) > score(best) { var } else { best })
        };
        match &self.rules.pick {
            Pick::Hottest => qualifying.first().copied(),
            Pick::Rank(rank) => free.get(rank.get() as usize - 1).or(free.last()).copied(),
            Pick::BestLevel => first_greatest(&qualifying, &|var| {
                let peers =
                    qualifying.iter().filter(|&&v| self.label(v).level == self.label(var).level);
                peers.map(|&peer| rank(peer) as f64).sum()
            }),
            Pick::Heaviest(rule) => {
                let among = rule.among.get() as usize;
                let hottest = top.iter().take(if rule.qualifying_only { 0 } else { among });
                let mut vars: Vec<Var> =
                    hottest.chain(qualifying.iter().take(among)).copied().collect();
                vars.sort_by_key(|&var| rank(var));
                first_greatest(&vars, &|var| {
                    self.weight(var.positive()) + self.weight(var.negative())
                })
            }
        }
    }

    fn weight(&self, lit: Lit) -> f64 {
        self.weights[lit.index()]
    }

    fn weigh(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.weights[lit.index()] += 128.0 * 0.5f64.powi(clause.len() as i32) + 1.0;
        }
    }

    fn value(&self, var: Var, flags_apply: bool, view: &View) -> Option<bool> {
        let saved = view.saved_phase(var);
        let heavier = self.weight(var.positive()) > self.weight(var.negative());
        let kind = self.label(var).kind;
        let when = (self.rules.noop_true.filter(|_| kind == Kind::Noop))
            .or(self.rules.action_true.filter(|_| kind == Kind::Action));
        match (when.filter(|_| flags_apply), saved, &self.rules.pick) {
            (Some(When::Always), ..)
            | (Some(When::NoSavedPhase), None, _)
            | (Some(When::SavedPhase), Some(_), _) => Some(true),
            (.., Pick::Heaviest(rule)) if flags_apply && !rule.base_value => Some(heavier),
            _ => (self.base == Base::Heat).then(|| saved.unwrap_or(heavier)),
        }
    }
}

impl Brancher for CheckedGuide {
    fn replaces_order(&self) -> bool {
        true
    }

    fn decide(&mut self, view: &mut View) -> Option<Decision> {
        let mut rng = Rng::with_seed(view.rng().get_seed());
        let decision = self.guide.decide(view);
        let (Rules { gate, .. }, level) = (&self.rules, u64::from(view.level()) + 1);
        let flags_apply = gate.decision_levels.contains(&level)
            && gate.restarts.contains(&self.restarts)
            && (gate.noise == 0 || rng.u8(..100) >= gate.noise);
        let flags_select = flags_apply && self.rules.selects();
        if flags_select || self.base == Base::Vsids || rng.u32(..RANDOM_PERIOD) != 0 {
            let free = self.by_rank(view);
            let var =
                flags_select.then(|| self.by_flags(&free, level)).flatten().unwrap_or(free[0]);
            let value = self.value(var, flags_apply, view);
            let expected = value.map_or(Decision::Var(var), |value| Decision::Lit(var.lit(value)));
            assert_eq!(decision, Some(expected), "{:?}, {:?}", self.base, self.rules);
            self.checked += 1;
        }
        decision
    }

    fn vars_added(&mut self, view: &mut View) {
        self.guide.vars_added(view);
        self.heats.resize(view.var_count(), 0.0);
        self.weights.resize(2 * view.var_count(), 0.0);
        self.restarts = 0;
    }

    fn clause_added(&mut self, clause: &[Lit]) {
        self.guide.clause_added(clause);
        self.weigh(clause);
    }

    fn conflict(&mut self, learned: &[Lit], bumped: &[Var], view: &mut View) {
        self.guide.conflict(learned, bumped, view);
        self.weigh(learned);
        for &var in bumped {
            let past = self.conflicts.iter().rev().zip([0.25, 0.125]);
            let extra: f64 = past.filter(|(vars, _)| vars.contains(&var)).map(|(_, it)| it).sum();
            let share = if self.base == Base::Heat { 0.5 + extra } else { 1.0 };
            let percent = self.rules.fact_heat.filter(|_| self.label(var).kind == Kind::Fact);
            let heat = &mut self.heats[var.index()];
            *heat += share * self.increment + *heat * f64::from(percent.unwrap_or(0)) / 100.0;
        }
        self.conflicts.push(bumped.to_vec());
        self.increment *= if self.base == Base::Heat { 1.1 } else { 1.0 / 0.95 };
        if self.heats.iter().any(|&heat| heat >= 2f64.powi(24)) {
            self.heats.iter_mut().chain([&mut self.increment]).for_each(|heat| *heat /= 16384.0);
        }
        let rule = self.guide.rule.as_ref().unwrap();
        for &var in bumped {
            let ratio = rule.bumper.shown(rule.ranking.heat(var)) / self.heats[var.index()];
            // Rounding may move a division by one conflict.
            let close = |to: f64| (ratio / to - 1.0).abs() < 1e-2;
            assert!([1.0, 16384.0, 1.0 / 16384.0].into_iter().any(close), "{ratio}");
        }
    }

    fn backtracking(&mut self, undone: &[Lit], view: &mut View) {
        self.guide.backtracking(undone, view);
    }

    fn restarted(&mut self, view: &mut View) {
        self.guide.restarted(view);
        self.restarts += 1;
    }

    fn eliminated(&mut self, var: Var) {
        self.guide.eliminated(var);
    }

    fn restored(&mut self, var: Var, view: &mut View) {
        self.guide.restored(var, view);
    }
}

fn random_rules(rng: &mut Rng) -> Rules {
    let up_to = |rng: &mut Rng, most| NonZeroU32::new(rng.u32(1..=most)).unwrap();
    let seldom = |rng: &mut Rng| rng.u8(..4) == 0;
    let when = |rng: &mut Rng| {
        [When::NoSavedPhase, When::SavedPhase, When::Always].get(rng.usize(..6)).copied()
    };
    let [initial_facts, goal_facts, facts, noops, all_but_noops] = [(); 5].map(|()| seldom(rng));
    let all_but_noops = all_but_noops && !noops;
    let side = [Side::First, Side::Last, Side::Ends, Side::Middle].get(rng.usize(..7));
    let mut rules = Rules {
        kinds: Kinds { initial_facts, goal_facts, facts, noops, all_but_noops },
        window: side.map(|&side| Window { side, levels: up_to(rng, 9), variables: up_to(rng, 30) }),
        top: rng.bool().then(|| up_to(rng, 40)),
        fact_heat: seldom(rng).then(|| rng.u32(..8)),
        noop_true: when(rng),
        action_true: when(rng),
        ..Rules::default()
    };
    if seldom(rng) {
        let [decision_levels, restarts] = [(); 2].map(|()| rng.u64(..3)..=rng.u64(3..12));
        rules.gate = Gate { noise: rng.u8(..60), decision_levels, restarts };
    }
    match rng.u8(..12) {
        0 | 1 if rules.top.is_some() => rules.pick = Pick::BestLevel,
        2 | 3 => {
            let log = Log { every: NonZeroU64::MIN, path: "unused".into() };
            let (among, qualifying_only, base_value) = (up_to(rng, 8), rng.bool(), rng.bool());
            rules.pick = Pick::Heaviest(Heaviest { among, qualifying_only, base_value, log });
        }
        4 | 5 => {
            (rules.kinds, rules.window) = Default::default();
            rules.sweep = Some(if rng.bool() { Sweep::Forward } else { Sweep::Backward });
        }
        6 => rules = Rules { pick: Pick::Rank(up_to(rng, 12)), ..Rules::default() },
        7 => rules = Rules { fact_heat: Some(rng.u32(..8)), ..Rules::default() },
        _ => {}
    }
    rules
}

/// Solves a random formula that grows in `rounds`, beside an unguided solver. Returns the number
/// of decisions that were compared.
fn compare_decisions(
    rules: Rules,
    base: Base,
    rounds: u32,
    vars_per_round: usize,
    rng: &mut Rng,
) -> u64 {
    let guide = CheckedGuide {
        guide: Guide::new(&rules, base, None),
        rules,
        base,
        labels: Vec::new(),
        heats: Vec::new(),
        increment: if base == Base::Heat { 128.0 } else { 1.0 },
        conflicts: Vec::new(),
        weights: Vec::new(),
        restarts: 0,
        checked: 0,
    };
    let mut guided = Solver::with_brancher(Config::default(), guide);
    let mut unguided = Solver::new(Config::light());
    let vars = rounds as usize * vars_per_round;
    for round in 1..=rounds {
        for _ in 0..vars_per_round {
            let kind = [Kind::Fact, Kind::Action, Kind::Noop, Kind::Auxiliary][rng.usize(..7) % 4];
            let [initial, goal] = [(); 2].map(|()| kind == Kind::Fact && rng.u8(..4) == 0);
            let label = Label { kind, level: rng.u32(..4 * round), initial, goal };
            guided.brancher_mut().labels.push(label);
            guided.brancher_mut().guide.extend([label]);
        }
        guided.add_vars(vars_per_round);
        unguided.add_vars(vars_per_round);
        let known = guided.var_count();
        let mut random_lit = || Var::new(rng.usize(..known)).lit(rng.bool());
        let distinct = |lits: &[Lit; 3]| (0..3).all(|i| lits[i].var() != lits[(i + 1) % 3].var());
        let clauses = std::iter::repeat_with(|| [(); 3].map(|()| random_lit())).filter(distinct);
        for clause in clauses.take(vars * 42 / 10 / rounds as usize) {
            guided.add_clause(&clause);
            unguided.add_clause(&clause);
        }
        let (assumed, control) = ([random_lit()], Control::default());
        let outcome = guided.solve(&assumed, Budget::conflicts(2000), &control);
        if outcome != Outcome::Paused {
            assert_eq!(outcome, unguided.solve(&assumed, Budget::UNLIMITED, &control));
        }
    }
    guided.brancher().checked
}

#[test]
fn every_decision_is_that_of_the_reference() {
    let mut checked = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let rules = random_rules(rng);
        let base = if rng.bool() || rules.is_plain() { Base::Heat } else { Base::Vsids };
        checked += compare_decisions(rules, base, 2, 35, rng);
    }
    assert!(checked > 10_000, "{checked}");
}

/// Long enough for the stored heats to be scaled, and for the solver to simplify.
#[test]
fn long_runs_stay_with_the_reference() {
    for (seed, base) in (0..).zip([Base::Heat, Base::Vsids]) {
        let kinds = Kinds { facts: true, ..Kinds::default() };
        let rules = Rules { kinds, top: NonZeroU32::new(3), ..Rules::default() };
        let checked = compare_decisions(rules, base, 1, 230, &mut Rng::with_seed(seed));
        assert!(checked > 1000, "{checked}");
    }
}
