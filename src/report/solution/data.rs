//! What the script knows of the plan, as JSON. Each name is there once, and all else refers to it by
//! its place. `model.js` reads it.

use indexmap::IndexSet;
use serde::Serialize;

use super::steps::Traced;
use crate::plan::{Action, Cost, Event, FactId, Need, Support};
use crate::report::chart::colour;
use crate::report::printable;

/// Of the initial atoms that the plan neither needs nor changes, a page holds this many.
const MAX_IDLE_FACTS: usize = 20_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    /// The names of the actions, then those of the objects and predicates.
    words: Vec<String>,
    /// One for each name of an action.
    colours: Vec<&'static str>,
    /// A predicate and its objects, as words.
    facts: Vec<Vec<usize>>,
    derived: Vec<usize>,
    initial: Vec<usize>,
    omitted_facts: usize,
    follows_derived: bool,
    actions: Vec<ActionData>,
    goal: Vec<NeedData>,
}

#[derive(Serialize)]
struct ActionData {
    step: usize,
    /// Its name and its objects, as words.
    call: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<Cost>,
    needs: Vec<NeedData>,
    #[serde(skip_serializing_if = "IndexSet::is_empty", serialize_with = "in_order")]
    triggers: IndexSet<NeedData>,
    add: Vec<usize>,
    del: Vec<usize>,
}

/// A fact, whether it must be true, and the action that supplies it.
type SupportData = (usize, u8, Option<usize>);

#[derive(Serialize, PartialEq, Eq, Hash)]
#[serde(untagged)]
enum NeedData {
    Literal(SupportData),
    Compound { text: String, supports: Vec<SupportData>, partial: bool },
}

fn in_order<S: serde::Serializer>(needs: &IndexSet<NeedData>, out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(needs)
}

/// Can stand inside a `script` element, since it has no `<`.
pub fn json(traced: &Traced<'_>) -> String {
    let Traced { domain, problem, plan, trace, .. } = *traced;
    let mut table = Numbering { words: traced.names.clone(), facts: IndexSet::new() };
    let actions = plan.actions().zip(&trace.events).zip(&traced.step_of);
    let actions = actions.map(|((action, event), &step)| table.action(action, event, step));
    let actions = actions.collect();
    let goal = trace.goal.iter().map(|need| table.need(need)).collect();

    let (used, idle): (Vec<_>, Vec<_>) =
        trace.initial.iter().partition(|fact| table.facts.contains(*fact));
    let initial = used.into_iter().chain(idle.iter().copied().take(MAX_IDLE_FACTS));
    let initial = initial.map(|fact| table.fact(fact)).collect();
    let (mut facts, mut derived) = (Vec::new(), Vec::new());
    for atom in std::mem::take(&mut table.facts).into_iter().map(|fact| &trace.facts[fact]) {
        let predicate = &domain.predicates[atom.predicate];
        derived.extend(predicate.stratum.map(|_| facts.len()));
        let objects = atom.objects.iter().map(|&object| &problem.objects[object]);
        facts.push(table.call(&predicate.name, objects));
    }
    let data = Data {
        words: table.words.into_iter().map(printable).collect(),
        colours: (0..traced.names.len()).map(colour).collect(),
        facts,
        derived,
        initial,
        omitted_facts: idle.len().saturating_sub(MAX_IDLE_FACTS),
        follows_derived: trace.follows_derived,
        actions,
        goal,
    };
    serde_json::to_string(&data).expect("plain data serialises").replace('<', "\\u003c")
}

struct Numbering<'a> {
    words: IndexSet<&'a str>,
    facts: IndexSet<FactId>,
}

impl<'a> Numbering<'a> {
    fn call(&mut self, name: &'a str, objects: impl Iterator<Item = &'a String>) -> Vec<usize> {
        let words = [name].into_iter().chain(objects.map(String::as_str));
        words.map(|word| self.words.insert_full(word).0).collect()
    }

    fn fact(&mut self, fact: FactId) -> usize {
        self.facts.insert_full(fact).0
    }

    fn support(&mut self, support: &Support) -> SupportData {
        (self.fact(support.fact), support.is_positive.into(), support.supplier)
    }

    fn need(&mut self, need: &Need) -> NeedData {
        match need {
            Need::Literal(support) => NeedData::Literal(self.support(support)),
            Need::Compound { text, supports, is_partial } => NeedData::Compound {
                text: printable(text),
                supports: supports.iter().map(|support| self.support(support)).collect(),
                partial: *is_partial,
            },
        }
    }

    fn action(&mut self, action: &'a Action, event: &Event, step: usize) -> ActionData {
        ActionData {
            step,
            call: self.call(&action.name, action.arguments.iter()),
            cost: event.cost.is_general.then_some(event.cost),
            needs: event.needs.iter().map(|need| self.need(need)).collect(),
            triggers: event.triggers.iter().map(|need| self.need(need)).collect(),
            add: event.added.iter().map(|&fact| self.fact(fact)).collect(),
            del: event.deleted.iter().map(|&fact| self.fact(fact)).collect(),
        }
    }
}
