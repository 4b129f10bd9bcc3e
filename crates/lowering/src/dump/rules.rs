//! `dump rules`: the rules as they are compiled, after factoring and copying.

use std::collections::BTreeSet;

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
            ItemKind::Token(token) => grammar.tokens[*token].name.clone(),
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
    let mut instances: Vec<_> = subject.analysis.instances.iter_enumerated().collect();
    instances.retain(|(_, instance)| subject.analysis.rules[instance.rule].instances > 0);
    instances.sort_by_key(|(_, instance)| instance.rule);
    let spell =
        |(id, instance): (InstanceId, &ellkay_analysis::decide::Instance)| {
            let mut speller = Speller { subject, own: id, callees: BTreeSet::new() };
            let (body, mut operators) = (speller.bare(&instance.body), Vec::new());
            if let Some(all) = &instance.operators {
                operators.extend(all.tails.iter().map(|tail| {
                    (tail.level, all.non_associative[tail.level], speller.branch(tail))
                }));
            }
            Spelled { id, name: speller.name(id), body, operators, callees: speller.callees }
        };
    instances.into_iter().map(spell).collect()
}

pub(super) fn dump(subject: Subject<'_>) -> Dump {
    let (mut text, mut rules) = (String::new(), Vec::new());
    for Spelled { id, name, body, operators, .. } in spell(subject) {
        text += &format!("{name} = {body}\n");
        for (level, non_associative, operator) in &operators {
            text += &format!(
                "    level {level}{}: {operator}\n",
                if *non_associative { " nonassoc" } else { "" }
            );
        }
        let operator = |(level, non_associative, text)| json!({ "level": level, "nonassoc": non_associative, "body": text });
        let operators: Vec<_> = operators.into_iter().map(operator).collect();
        rules.push(json!({ "name": name, "entry": subject.analysis.entries.contains(&id), "body": body, "operators": operators }));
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
