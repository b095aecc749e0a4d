//! The delete relaxation as an AND/OR graph. Every literal that a real plan
//! makes true, and that something reads, is reached.

use std::sync::OnceLock;

use crate::ids::{Id, IdVec, Lists, typed_id};
use crate::task::{ActionId, AtomId, Literal, Task};

typed_id!(
    /// Something to reach. The literals come first; the other nodes say that an action with
    /// conditional effects has run, or that an axiom's body has failed.
    NodeId
);
typed_id!(
    /// Reaches nodes once all it needs is reached. The actions come first, and take one step; then
    /// come conditional effects, which take one too, and inferences, which take none.
    OperatorId
);

impl From<Literal> for NodeId {
    #[inline]
    fn from(literal: Literal) -> Self {
        Self::new(literal.index())
    }
}

impl From<ActionId> for OperatorId {
    #[inline]
    fn from(action: ActionId) -> Self {
        Self::new(action.index())
    }
}

pub struct Relaxation {
    pub needs: Lists<OperatorId, NodeId>,
    pub gives: Lists<OperatorId, NodeId>,
    pub users: Lists<NodeId, OperatorId>,
    givers: OnceLock<Lists<NodeId, OperatorId>>,
    /// The operators that need nothing.
    pub unconditional: Vec<OperatorId>,
    literal_count: usize,
    action_count: usize,
    /// The first node that says an axiom has failed. Those before it, from the literals on, are
    /// reached in the same step as their action starts.
    first_failure: usize,
    first_inference: usize,
}

impl Relaxation {
    /// Negative literals that nothing reads are never given, which saves most work on deletes.
    pub fn new(task: &Task) -> Self {
        Self::reading(task, &task.read_literals())
    }

    /// Whether a literal outside `read` is reached means nothing, even if it is a positive derived
    /// one, as its rules may rest on a negative literal that is never given.
    pub fn reading(task: &Task, read: &IdVec<Literal, bool>) -> Self {
        let literal_count = 2 * task.atom_count();
        let nodes = |literals| as_nodes(literals);
        let useful = |literals| {
            as_nodes(literals)
                .filter(|node| node.index() % 2 == 0 || read[Literal::new(node.index())])
        };
        let (mut needs, mut gives) = (Lists::default(), Lists::default());
        let mut node_count = literal_count;
        let mut fresh = || {
            node_count += 1;
            NodeId::new(node_count - 1)
        };

        let mut started = Vec::new();
        for action in task.actions() {
            let start = (!task.conditional_effects[action].is_empty()).then(&mut fresh);
            started.extend(start.map(|node| (action, node)));
            needs.push(nodes(&task.preconditions[action]));
            gives.push(useful(&task.effects[action]).chain(start));
        }
        let first_failure = literal_count + started.len();
        for (action, start) in started {
            for &effect in &task.conditional_effects[action] {
                needs.push(nodes(&task.conditions[effect]).chain([start]));
                gives.push(useful(&task.consequences[effect]));
            }
        }
        let first_inference = needs.len();
        for component in &task.components {
            for atom in component.atoms.clone().map(AtomId::new) {
                let mut failures = Vec::new();
                for body in task.axioms[atom].iter().map(|&axiom| &task.bodies[axiom]) {
                    needs.push(nodes(body));
                    gives.push([Literal::of(atom, true).into()]);
                    // A body within a cycle can fail together with its head, at no cost.
                    let in_cycle = |part: &Literal| component.atoms.contains(&part.atom().index());
                    if read[Literal::of(atom, false)] && !body.iter().any(in_cycle) {
                        let failure = fresh();
                        failures.push(failure);
                        for &part in body {
                            needs.push([(!part).into()]);
                            gives.push([failure]);
                        }
                    }
                }
                if read[Literal::of(atom, false)] {
                    needs.push(failures);
                    gives.push([Literal::of(atom, false).into()]);
                }
            }
        }

        let users = needs.inverted(node_count);
        let free = needs.enumerate().filter(|(_, nodes)| nodes.is_empty());
        let unconditional = free.map(|(operator, _)| operator).collect();
        let action_count = task.action_count();
        Self {
            needs,
            gives,
            users,
            givers: OnceLock::new(),
            unconditional,
            literal_count,
            action_count,
            first_failure,
            first_inference,
        }
    }

    pub fn node_count(&self) -> usize {
        self.users.len()
    }

    pub fn givers(&self, node: NodeId) -> &[OperatorId] {
        &self.givers.get_or_init(|| self.gives.inverted(self.node_count()))[node]
    }

    /// The edges and nodes that a pass over the graph touches.
    pub fn size(&self) -> usize {
        self.needs.item_count() + self.gives.item_count() + self.node_count()
    }

    pub fn literal(&self, node: NodeId) -> Option<Literal> {
        (node.index() < self.literal_count).then(|| Literal::new(node.index()))
    }

    pub fn action(&self, operator: OperatorId) -> Option<ActionId> {
        (operator.index() < self.action_count).then(|| ActionId::new(operator.index()))
    }

    /// How many steps after its needs an operator reaches `node`.
    #[inline]
    pub fn delay(&self, operator: OperatorId, node: NodeId) -> u32 {
        let is_start = (self.literal_count..self.first_failure).contains(&node.index());
        u32::from(operator.index() < self.first_inference && !is_start)
    }
}

fn as_nodes(literals: &[Literal]) -> impl Iterator<Item = NodeId> {
    literals.iter().map(|&literal| literal.into())
}
