//! Orders derived predicates so that each is complete before it is read negatively. Rules for which
//! no such order exists have no meaning, and are reported.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::report::Report;
use super::tree::Expr;
use super::{Predicate, PredicateId, Rule};
use crate::ids::{Id, IdVec};
use crate::input::quoted;

/// Raises each derived predicate from stratum 0 to the lowest that works, and returns the groups of
/// mutually recursive ones, each after those it reads.
pub fn stratify(
    predicates: &mut IdVec<PredicateId, Predicate>,
    rules: &[(Rule, Expr<'_>)],
    report: &mut Report,
) -> Vec<Vec<PredicateId>> {
    if rules.is_empty() {
        return Vec::new();
    }
    let node = |predicate: PredicateId| NodeIndex::new(predicate.index());
    let mut reads = DiGraph::<PredicateId, (bool, Expr<'_>)>::new();
    for predicate in predicates.ids() {
        reads.add_node(predicate);
    }
    for (rule, head) in rules {
        rule.body.for_each_atom(true, &mut |atom, positive| {
            if predicates[atom.predicate].stratum.is_some() {
                reads.add_edge(node(rule.head.predicate), node(atom.predicate), (positive, *head));
            }
        });
    }
    let mut groups = Vec::new();
    for mut component in kosaraju_scc(&reads) {
        if predicates[reads[component[0]]].stratum.is_none() {
            continue;
        }
        component.sort_unstable();
        let mut stratum = 0;
        let mut negation = None;
        for edge in component.iter().flat_map(|&reader| reads.edges(reader)) {
            let (positive, head) = *edge.weight();
            let read = reads[edge.target()];
            if component.binary_search(&edge.target()).is_err() {
                stratum = stratum.max(predicates[read].stratum.unwrap_or(0) + u32::from(!positive));
            } else if !positive {
                negation.get_or_insert((head, read));
            }
        }
        if let Some((head, read)) = negation {
            report_negative_cycle(head, &predicates[read].name, report);
        }
        let group: Vec<PredicateId> = component.into_iter().map(|member| reads[member]).collect();
        group.iter().for_each(|&member| predicates[member].stratum = Some(stratum));
        groups.push(group);
    }
    groups
}

fn report_negative_cycle(head: Expr<'_>, negated: &str, report: &mut Report) {
    let name = head.first().quoted();
    let cycle = match head.head() == Some(negated) {
        true => "its own negation".to_owned(),
        false => format!("the negation of {}, which depends on {name}", quoted(negated)),
    };
    report
        .error(head.first(), format!("the rules cannot be stratified: {name} depends on {cycle}"));
}
