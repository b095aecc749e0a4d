//! Keeps an action from running after another of its slice has spoiled what it needs, by a chain
//! of helper variables that is linear in the number of both.

use super::step_builder::StepBuilder;
use crate::analysis::Sharing;
use crate::encode::Meaning;
use crate::ids::{Id, Lists, typed_id};
use crate::sat::Lit;

/// Up to this many spoilers exclude a later action directly. Scanning a shared binary clause is
/// far cheaper than assigning a helper variable at every step.
const DIRECT_SPOILERS: usize = 6;

/// An action's part in the fate of something that can be spoiled.
#[derive(Clone, Copy)]
pub struct Claim {
    action: Lit,
    /// What spoils it: the action or one of its conditional effects. `None` if the action needs it.
    spoiler: Option<Lit>,
}

impl Claim {
    pub fn need(action: Lit) -> Self {
        Self { action, spoiler: None }
    }

    pub fn spoil(action: Lit, by: Lit) -> Self {
        Self { action, spoiler: Some(by) }
    }
}

typed_id!(Resource);

/// Claims in the order of their actions; an action's needs come before what it spoils.
#[derive(Default)]
pub struct Claims(Vec<(Resource, Claim)>);

impl Claims {
    #[inline]
    pub fn push(&mut self, resource: usize, claim: Claim) {
        self.0.push((Resource::new(resource), claim));
    }

    pub fn exclude(mut self, resource_count: usize, sharing: Sharing, out: &mut StepBuilder) {
        // Counting sort pays for every resource, and a small slice touches few of them.
        if self.0.len() < resource_count {
            self.0.sort_by_key(|&(resource, _)| resource);
            for run in self.0.chunk_by(|a, b| a.0 == b.0) {
                exclude(&run.iter().map(|&(_, claim)| claim).collect::<Vec<_>>(), sharing, out);
            }
        } else {
            let by_resource = Lists::grouped(resource_count, self.0.iter().copied());
            by_resource.enumerate().for_each(|(_, claims)| exclude(claims, sharing, out));
        }
    }
}

/// The clauses for the claims on one resource.
pub fn exclude(claims: &[Claim], sharing: Sharing, out: &mut StepBuilder) {
    let needs = claims.iter().filter(|claim| claim.spoiler.is_none()).count();
    chain(claims.iter(), needs, out);
    if sharing == Sharing::AnyOrder {
        chain(claims.chunk_by(|a, b| a.action == b.action).rev().flatten(), needs, out);
    }
}

fn chain<'a>(
    claims: impl Iterator<Item = &'a Claim>,
    mut needs_left: usize,
    out: &mut StepBuilder,
) {
    let mut spoilers = smallvec::SmallVec::<[Lit; 8]>::new();
    for claim in claims {
        if needs_left == 0 {
            return;
        }
        if let Some(spoiler) = claim.spoiler {
            spoilers.push(spoiler);
            continue;
        }
        if spoilers.len() > DIRECT_SPOILERS && needs_left > 2 {
            let spoiled = out.fresh(Meaning::Auxiliary).positive();
            spoilers.drain(..).for_each(|spoiler| out.implies(spoiler, spoiled));
            spoilers.push(spoiled);
        }
        spoilers.iter().for_each(|&spoiler| out.implies(spoiler, !claim.action));
        needs_left -= 1;
    }
}
