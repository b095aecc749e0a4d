//! Breaks a symmetry: wherever a swap leaves a state as it is, the next state must not come after
//! its own image in lexicographic order. Swapping the rest of a plan from such a state gives a plan
//! again, so among the plans with the fewest actions the first in that order meets all these rules.
//! The clauses are the lex-leader constraints of Crawford, Ginsberg, Luks and Roy.

use super::layers::Layers;
use super::output::Output;
use crate::analysis::Swap;
use crate::sat::Lit;
use crate::task::{AtomId, Literal};

pub struct Ordering {
    pairs: Vec<(AtomId, AtomId)>,
    /// The first level that is not ordered yet.
    level: u32,
    /// Whether the state before that level equals its image.
    balanced: Balance,
}

#[derive(Clone, Copy)]
enum Balance {
    Always,
    Never,
    /// It is true at least when the state does.
    If(Lit),
}

impl Ordering {
    /// `None` if the formula does not hold both atoms of each pair that matters.
    pub fn new(swap: &Swap, layers: &Layers<'_>) -> Option<Self> {
        let relevance =
            |atom| [true, false].map(|sign| layers.blueprint.is_relevant(Literal::of(atom, sign)));
        let mut pairs = swap.pairs.clone();
        if pairs.iter().any(|&(a, b)| relevance(a) != relevance(b)) {
            return None;
        }
        pairs.retain(|&(atom, _)| relevance(atom).contains(&true));
        let balanced = if swap.keeps_start { Balance::Always } else { Balance::Never };
        (!pairs.is_empty()).then_some(Self { pairs, level: 1, balanced })
    }

    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Orders the levels at which no longer horizon can add a variable for these atoms.
    pub fn extend(&mut self, horizon: u32, layers: &Layers<'_>, out: &mut Output<'_>) {
        let atoms = self.pairs.iter().flat_map(|&(a, b)| [a, b]);
        let end = atoms.map(|atom| layers.atoms.levels(atom).end).fold(horizon, u32::min);
        while self.level < end {
            let at = |atom| layers.atoms.get(atom, self.level);
            let values = self.pairs.iter().map(|&(a, b)| [at(a), at(b)]);
            let values: Vec<_> = values.filter(|&pair| pair != [None, None]).collect();
            let tied = match self.balanced {
                Balance::Always => order(&values, None, self.level, out),
                Balance::If(before) => order(&values, Some(before), self.level, out),
                Balance::Never => None,
            };
            let balanced = balance(&values, self.level, out);
            if let Some(tied) = tied {
                out.implies(tied, balanced);
            }
            self.balanced = Balance::If(balanced);
            self.level += 1;
        }
    }
}

/// The values of a pair of atoms; `None` is false.
type Pair = [Option<Lit>; 2];

/// If `tied` holds, then at the first pair that differs the first atom is the true one. Returns a
/// literal that is true if `tied` holds and no pair differs.
fn order(pairs: &[Pair], mut tied: Option<Lit>, level: u32, out: &mut Output<'_>) -> Option<Lit> {
    for &[first, second] in pairs {
        let (unless, next) = (tied.map(|tied| !tied), out.auxiliary(level));
        out.lasting(unless.into_iter().chain([next]).chain(first));
        if let Some(second) = second {
            out.lasting(unless.into_iter().chain([!second]).chain(first));
            out.lasting(unless.into_iter().chain([!second, next]));
        }
        tied = Some(next);
    }
    tied
}

/// A literal that is true if no pair differs.
fn balance(pairs: &[Pair], level: u32, out: &mut Output<'_>) -> Lit {
    let balanced = out.auxiliary(level);
    let differs = |pair: &Pair| match *pair {
        [Some(first), Some(second)] => {
            let differs = out.auxiliary(level);
            out.lasting([!differs, first, second]);
            out.lasting([!differs, !first, !second]);
            Some(differs)
        }
        [first, second] => first.or(second),
    };
    let clause: Vec<_> = pairs.iter().filter_map(differs).chain([balanced]).collect();
    out.lasting(clause);
    balanced
}
