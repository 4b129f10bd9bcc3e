//! `dump rules`: the rules as they are compiled, after factoring, copying and the left-corner
//! transform.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use ellkay_analysis::decide::{Branch, InstanceId, Item, ItemKind, Opening};
use ellkay_analysis::grammar::Repeat;
use serde_json::json;

use super::{Dump, Subject, dot_string};
use crate::parser::build::instance_name;

/// Spells items, and notes the instances that they call.
struct Speller<'a> {
    subject: Subject<'a>,
    own: InstanceId,
    callees: BTreeSet<InstanceId>,
}

impl Speller<'_> {
    fn name(&self, instance: InstanceId) -> String {
        instance_name(self.subject.grammar, self.subject.analysis, instance)
    }

    fn branch(&mut self, branch: &Branch) -> String {
        let prefer = branch
            .prefer
            .map(|n| if n == 1 { "@prefer ".into() } else { format!("@prefer({n}) ") });
        prefer.unwrap_or_default() + &self.item(&branch.item)
    }

    /// The item, with no parentheses around a choice.
    fn bare(&mut self, item: &Item) -> String {
        match &item.kind {
            ItemKind::Choice(_, branches) => {
                branches.iter().map(|branch| self.branch(branch)).collect::<Vec<_>>().join(" | ")
            }
            _ => self.item(item),
        }
    }

    fn item(&mut self, item: &Item) -> String {
        let grammar = self.subject.grammar;
        match &item.kind {
            ItemKind::Token(token) => self.subject.item_name(*token).into(),
            ItemKind::Test(condition) => grammar.conditions[*condition].text.clone(),
            ItemKind::Call(callee, _) => {
                self.callees.insert(*callee);
                self.name(*callee)
            }
            ItemKind::Operand(limit) => format!("{}:below{limit}", self.name(self.own)),
            ItemKind::Sequence(items) if items.is_empty() => "()".into(),
            ItemKind::Sequence(items) => {
                items.iter().map(|item| self.item(item)).collect::<Vec<_>>().join(" ")
            }
            ItemKind::Choice(..) => format!("({})", self.bare(item)),
            ItemKind::Repeat(_, repeat, inner) => {
                let mark = match repeat {
                    Repeat::Optional => '?',
                    Repeat::Star => '*',
                    Repeat::Plus => '+',
                };
                if inner.items().len() > 1 {
                    format!("({}){mark}", self.item(inner))
                } else {
                    format!("{}{mark}", self.item(inner))
                }
            }
            ItemKind::Node(opening, kind, inner) => {
                let wrap = if *opening == Opening::Wrap { "wrap " } else { "" };
                format!("{wrap}{}[{}]", grammar.node_kinds[*kind].name, self.bare(inner))
            }
        }
    }
}

struct Spelled {
    id: InstanceId,
    name: String,
    body: String,
    /// Each with its level.
    operators: Vec<(usize, bool, String)>,
    callees: BTreeSet<InstanceId>,
}

fn spell(subject: Subject<'_>) -> Vec<Spelled> {
    let analysis = subject.analysis;
    let is_compiled = |&id: &InstanceId| {
        let instance = &analysis.instances[id];
        instance.part.is_none() && analysis.rules[instance.rule].instances > 0
    };
    // The parts of a rule may be called where the rule as a whole is not.
    let mut todo = Vec::from_iter(analysis.instances.indices().filter(is_compiled));
    let mut spelled = BTreeMap::new();
    while let Some(id) = todo.pop() {
        let instance = &analysis.instances[id];
        let Entry::Vacant(entry) = spelled.entry((instance.rule, id)) else { continue };
        let mut speller = Speller { subject, own: id, callees: BTreeSet::new() };
        let (body, mut operators) = (speller.bare(&instance.body), Vec::new());
        if let Some(all) = &instance.operators {
            let tails = all.tails.iter();
            operators.extend(
                tails.map(|it| (it.level, all.non_associative[it.level], speller.branch(it))),
            );
        }
        todo.extend(&speller.callees);
        entry.insert(Spelled {
            id,
            name: speller.name(id),
            body,
            operators,
            callees: speller.callees,
        });
    }
    spelled.into_values().collect()
}

pub(super) fn dump(subject: Subject<'_>) -> Dump {
    let (mut text, mut rules) = (String::new(), Vec::new());
    for Spelled { id, name, body, operators, .. } in spell(subject) {
        let instance = &subject.analysis.instances[id];
        let is_unbounded = subject.grammar.rules[instance.rule].is_unbounded;
        let mark = if is_unbounded && instance.part.is_none() { "@unbounded " } else { "" };
        text += &format!("{mark}{name} = {body}\n");
        for (level, non_associative, operator) in &operators {
            text += &format!(
                "    level {level}{}: {operator}\n",
                if *non_associative { " nonassoc" } else { "" }
            );
        }
        let operator = |(level, non_associative, text)| json!({ "level": level, "nonassoc": non_associative, "body": text });
        let operators: Vec<_> = operators.into_iter().map(operator).collect();
        rules.push(json!({ "name": name, "entry": subject.analysis.entries.contains(&id), "unbounded": is_unbounded, "body": body, "operators": operators }));
    }
    Dump { text, json: json!({ "rules": rules }) }
}

/// Which rule calls which.
pub(super) fn dot(subject: Subject<'_>) -> String {
    let mut text = String::from("digraph rules {\n  node [shape=box];\n");
    for rule in spell(subject) {
        text += &format!("  r{} [label={}];\n", rule.id.index(), dot_string(&rule.name));
        rule.callees.iter().for_each(|callee| {
            text += &format!("  r{} -> r{};\n", rule.id.index(), callee.index())
        });
    }
    text + "}\n"
}
