//! The planning graph in Graphviz's DOT language: a column per layer of facts and of actions, up to
//! the first level that has the goals or, without one, the last level.

use std::io::{self, Write};

use super::{PlanningGraph, Width, grow, wanted_literals};
use crate::analysis::{PartId, Parts};
use crate::control::Control;
use crate::ids::Id;
use crate::task::{Literal, Names, Objective, Query, State};

const LEGEND: &str = "solid: needs or adds; blue: deletes; dotted: conditional; \
                      dot: no-op; dashed red: mutex; bold: goal";

/// A stop request ends the writing with an error that wraps the `Stop`.
pub fn write_dot(names: Names<'_>, control: &Control, out: &mut dyn Write) -> io::Result<()> {
    let task = names.task;
    let parts = Parts::new(task, control).map_err(io::Error::other)?;
    let facts = wanted_literals(task, Literal::is_positive);
    let start = &State::initial(task);
    let query = Query { task, start, goal: &task.goal, objective: Objective::Steps };
    let graph =
        grow::grow(query, &parts, &facts, Width::Parallel, control).map_err(io::Error::other)?;
    let last = graph.goal_level(&task.goal).unwrap_or(graph.last_level);
    let picture = Picture { names, parts: &parts, graph: &graph, facts: &facts };

    writeln!(out, "digraph planning_graph {{")?;
    writeln!(out, "  rankdir=LR; ranksep=1.2; nodesep=0.15; label=\"{LEGEND}\";")?;
    writeln!(out, "  node [fontname=Helvetica, fontsize=10, height=0.25];")?;
    writeln!(out, "  edge [arrowsize=0.5, color=gray40];")?;
    for level in 0..=last {
        picture.write_facts(level, control, out)?;
        if level < last {
            picture.write_actions(level, control, out)?;
        }
    }
    writeln!(out, "}}")
}

struct Picture<'a> {
    names: Names<'a>,
    parts: &'a Parts,
    graph: &'a PlanningGraph,
    facts: &'a [Literal],
}

/// An action or a no-op, with what it needs and does whenever it runs.
struct Operator<'a> {
    node: String,
    needs: &'a [Literal],
    effects: &'a [Literal],
}

impl Picture<'_> {
    fn has_fact(&self, fact: Literal, level: u32) -> bool {
        self.graph.fact_ids[fact].is_some() && self.graph.literal_levels[fact] <= level
    }

    fn write_facts(&self, level: u32, control: &Control, out: &mut dyn Write) -> io::Result<()> {
        let present = || self.facts.iter().filter(|&&fact| self.has_fact(fact, level));
        writeln!(out, "  {{ rank=same;")?;
        for &fact in present() {
            let style = if self.names.task.goal.contains(&fact) { "bold" } else { "solid" };
            let label = quoted(&self.names.literal(fact));
            writeln!(out, "    {} [label={label}, style={style}];", fact_node(fact, level))?;
        }
        writeln!(out, "  }}")?;
        for &fact in present() {
            control.check().map_err(io::Error::other)?;
            for mutex in &self.graph.mutexes[fact] {
                if mutex.end > level && self.has_fact(mutex.other, level) {
                    write_mutex(&fact_node(fact, level), &fact_node(mutex.other, level), out)?;
                }
            }
        }
        Ok(())
    }

    fn write_actions(&self, level: u32, control: &Control, out: &mut dyn Write) -> io::Result<()> {
        let parts = self.parts;
        let present = |part: PartId| self.graph.part_levels[part] <= level;
        let mut operators = Vec::new();
        let mut conditional = Vec::new();
        writeln!(out, "  {{ rank=same;")?;
        for (action, &root) in parts.roots.enumerate().filter(|&(_, &root)| present(root)) {
            let node = format!("a{}_{level}", action.index());
            writeln!(out, "    {node} [shape=box, label={}];", quoted(&self.names.action(action)))?;
            for &part in parts.of_action[action].iter().filter(|&&it| it != root && present(it)) {
                let (needs, effects) = (&parts.needs[part], &parts.effects[part]);
                conditional.push(Operator { node: node.clone(), needs, effects });
            }
            let (needs, effects) = (&parts.needs[root], &parts.effects[root]);
            operators.push(Operator { node, needs, effects });
        }
        for fact in self.facts.iter().filter(|&&fact| self.has_fact(fact, level)) {
            let node = format!("n{}_{level}", fact.index());
            writeln!(out, "    {node} [shape=point, height=0.06];")?;
            let carried = std::slice::from_ref(fact);
            operators.push(Operator { node, needs: carried, effects: carried });
        }
        writeln!(out, "  }}")?;
        for operator in &conditional {
            self.write_edges(operator, level, "dotted", out)?;
        }
        for (index, operator) in operators.iter().enumerate() {
            control.check().map_err(io::Error::other)?;
            self.write_edges(operator, level, "solid", out)?;
            for other in operators[..index].iter().filter(|it| self.are_mutex(operator, it, level))
            {
                write_mutex(&other.node, &operator.node, out)?;
            }
        }
        Ok(())
    }

    fn write_edges(
        &self,
        Operator { node, needs, effects }: &Operator<'_>,
        level: u32,
        style: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for &need in needs.iter().filter(|&&need| self.has_fact(need, level)) {
            writeln!(out, "  {} -> {node} [style={style}];", fact_node(need, level))?;
        }
        for &effect in *effects {
            for (fact, look) in [(effect, ""), (!effect, ", color=steelblue, arrowhead=tee")] {
                if self.has_fact(fact, level + 1) {
                    let fact = fact_node(fact, level + 1);
                    writeln!(out, "  {node} -> {fact} [style={style}{look}];")?;
                }
            }
        }
        Ok(())
    }

    fn are_mutex(&self, a: &Operator<'_>, b: &Operator<'_>, level: u32) -> bool {
        let harms = |a: &Operator<'_>, b: &Operator<'_>| {
            a.effects.iter().any(|&it| b.needs.contains(&!it) || b.effects.contains(&!it))
        };
        let competes = |&need| b.needs.iter().any(|&it| self.graph.mutex_end(need, it) > level);
        harms(a, b) || harms(b, a) || a.needs.iter().any(competes)
    }
}

fn fact_node(fact: Literal, level: u32) -> String {
    format!("f{}_{level}", fact.index())
}

fn write_mutex(a: &str, b: &str, out: &mut dyn Write) -> io::Result<()> {
    let look = "dir=none, style=dashed, color=\"#d0000070\", constraint=false";
    writeln!(out, "  {a} -> {b} [{look}];")
}

/// A DOT string that shows `text` as it is. Graphviz reads escapes and entities in labels.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_stay_text() {
        assert_eq!(super::quoted(r#"a"];\N&lt;"#), r#""a\"];\\N&amp;lt;""#);
    }
}
