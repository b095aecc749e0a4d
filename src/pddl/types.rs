//! The type hierarchy: a graph from each type to its parents, under the root `object`. An `either`
//! is a type of its own, and a parent of each of its alternatives.

use petgraph::Direction;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::report::{Report, near_miss};
use super::tree::Expr;
use super::typed_list::{Token, declared_name, groups};
use super::{ObjectId, Type, TypeId};
use crate::ids::{Id, IdVec};
use crate::input::quoted;

/// Bounds the pairs of an object and a type it belongs to, which can be quadratic in the input.
pub const MAX_MEMBERSHIPS: usize = 50_000_000;

/// How many types are visited in all to compare types, which only serves a warning.
const SEARCH_BUDGET: usize = 1_000_000;

pub struct Types<'a> {
    graph: DiGraph<Type, ()>,
    by_name: FxHashMap<&'a str, TypeId>,
    unions: FxHashMap<Vec<TypeId>, TypeId>,
    overlaps: FxHashMap<(TypeId, TypeId), bool>,
    search_budget: usize,
}

fn node(type_id: TypeId) -> NodeIndex {
    NodeIndex::new(type_id.index())
}

pub fn root() -> TypeId {
    TypeId::new(0)
}

impl<'a> Types<'a> {
    pub fn new() -> Self {
        let mut graph = DiGraph::new();
        graph.add_node(Type { name: "object".to_owned(), span: None });
        let by_name = FxHashMap::from_iter([("object", root())]);
        Self {
            graph,
            by_name,
            unions: FxHashMap::default(),
            overlaps: FxHashMap::default(),
            search_budget: SEARCH_BUDGET,
        }
    }

    pub fn name(&self, type_id: TypeId) -> &str {
        &self.graph[node(type_id)].name
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Reads a `:types` section. Naming a type as a parent declares it.
    pub fn declare(&mut self, section: Expr<'a>, report: &mut Report) {
        for group in groups(section.arguments(), |_| true, report) {
            let children: Vec<TypeId> =
                group.items.iter().filter_map(|&item| self.intern(item, report)).collect();
            for parent in alternatives(group.declared_type, report) {
                let Some(parent) = self.intern(parent, report) else { continue };
                for &child in children.iter().filter(|&&child| child != parent) {
                    self.graph.add_edge(node(child), node(parent), ());
                }
            }
        }
    }

    fn intern(&mut self, token: Token<'a>, report: &mut Report) -> Option<TypeId> {
        let name = declared_name(token, "the name of a type", report)?;
        Some(*self.by_name.entry(name).or_insert_with(|| {
            let declared = Type { name: name.to_owned(), span: Some(token.expr.span()) };
            let added = self.graph.add_node(declared);
            self.graph.add_edge(added, node(root()), ());
            TypeId::new(added.index())
        }))
    }

    /// Reports types that are their own ancestors. `object - thing` only gives the root a second
    /// name, which is harmless.
    pub fn check_cycles(&self, section: Expr<'a>, report: &mut Report) {
        for mut cycle in kosaraju_scc(&self.graph) {
            if cycle.len() > 1 && !cycle.contains(&node(root())) {
                cycle.sort_unstable();
                let [one, other] = [0, 1].map(|at| quoted(&self.graph[cycle[at]].name));
                let message = format!("the types {one} and {other} are subtypes of each other");
                report.error(section.first(), message);
            }
        }
    }

    /// The types that a declaration names: one, several for `either`, and `object` for none.
    pub fn listed(&self, declared: Option<Token<'a>>, report: &mut Report) -> Vec<TypeId> {
        let mut found = Vec::new();
        for Token { expr, text } in alternatives(declared, report) {
            match self.by_name.get(text) {
                Some(&type_id) => found.push(type_id),
                None if expr.is_list() || text.starts_with('?') => report.expected("a type", expr),
                None => {
                    report.error_with(expr, format!("undeclared type {}", expr.quoted()), || {
                        let advice = || Some("declare it in the domain's `:types`".to_owned());
                        near_miss(text, self.by_name.keys().copied()).or_else(advice)
                    })
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        if found.is_empty() { vec![root()] } else { found }
    }

    /// The type of a variable.
    pub fn resolve(&mut self, declared: Option<Token<'a>>, report: &mut Report) -> TypeId {
        let listed = self.listed(declared, report);
        if let [only] = listed[..] {
            return only;
        }
        if let Some(&union) = self.unions.get(&listed) {
            return union;
        }
        let names: Vec<&str> = listed.iter().map(|&one| self.name(one)).collect();
        let name = format!("(either {})", names.join(" "));
        let union = self.graph.add_node(Type { name, span: None });
        for &alternative in &listed {
            self.graph.add_edge(node(alternative), union, ());
        }
        *self.unions.entry(listed).or_insert(TypeId::new(union.index()))
    }

    /// Whether the two types may have a subtype in common.
    pub fn may_overlap(&mut self, one: TypeId, other: TypeId) -> bool {
        if one == other || one == root() || other == root() || self.search_budget == 0 {
            return true;
        }
        *self.overlaps.entry((one, other)).or_insert_with(|| {
            let subtypes = reachable(&self.graph, vec![node(one)], Direction::Incoming);
            let related = reachable(&self.graph, Vec::from_iter(subtypes), Direction::Outgoing);
            self.search_budget = self.search_budget.saturating_sub(related.len());
            related.contains(&node(other))
        })
    }

    /// The objects of each type, given the types that each is declared with, in order of objects.
    /// `None` past [`MAX_MEMBERSHIPS`].
    pub fn members<'t>(
        &self,
        declared: impl Iterator<Item = (ObjectId, &'t [TypeId])>,
    ) -> Option<IdVec<TypeId, Vec<ObjectId>>> {
        let mut members = IdVec::filled(Vec::new(), self.graph.node_count());
        let mut room = MAX_MEMBERSHIPS;
        let mut pending = Vec::new();
        for (object, types) in declared {
            pending.extend_from_slice(types);
            while let Some(type_id) = pending.pop() {
                if members[type_id].last() != Some(&object) {
                    room = room.checked_sub(1)?;
                    members[type_id].push(object);
                    let parents = self.graph.neighbors(node(type_id));
                    pending.extend(parents.map(|parent| TypeId::new(parent.index())));
                }
            }
        }
        Some(members)
    }

    pub fn into_list(self) -> IdVec<TypeId, Type> {
        self.graph.into_nodes_edges().0.into_iter().map(|node| node.weight).collect()
    }
}

fn reachable(
    graph: &DiGraph<Type, ()>,
    mut pending: Vec<NodeIndex>,
    direction: Direction,
) -> FxHashSet<NodeIndex> {
    // petgraph's searches allocate for the whole graph each time.
    let mut seen = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if seen.insert(next) {
            pending.extend(graph.neighbors_directed(next, direction));
        }
    }
    seen
}

fn alternatives<'a>(declared: Option<Token<'a>>, report: &mut Report) -> Vec<Token<'a>> {
    match declared {
        Some(Token { expr, .. }) if expr.head() == Some("either") => {
            if expr.arguments().next().is_none() {
                report.error(expr, "`either` needs at least one type");
            }
            expr.arguments().map(Token::from).collect()
        }
        _ => declared.into_iter().collect(),
    }
}
