//! `dump dfa`: each automaton's live states, what they accept and where their bytes lead.

use super::conditions::{Bytes, bytes_of, show_bytes};
use super::uses;
use crate::dump::object;
use crate::lexer::{Dfa, LexerTable, ModeId, TokenId};
use ellkay_automata::{NextSet, StateId};
use indexmap::IndexMap;
use serde_json::{Value, json};

pub fn dfa_text(lexer: &LexerTable, mode: Option<ModeId>) -> String {
    let modes = uses(lexer, mode).map(|usage| {
        let dfa = &lexer.automata[usage.automaton].dfa;
        let (states, classes) = (dfa.state_count(), dfa.class_count());
        let mut text = format!("{}: {states} states, {classes} classes\n", usage.heading());
        for state in dfa.states() {
            let role = match state {
                StateId::DEAD => " dead".to_owned(),
                StateId::START => " start".to_owned(),
                _ => {
                    accepts(lexer, dfa, state).map_or(String::new(), |it| format!(" accepts {it}"))
                }
            };
            text += &format!("  {}{role}\n", state.raw());
            for (target, bytes) in transitions(dfa, state) {
                let note = if target == state { " (loop)" } else { "" };
                text += &format!("      {} -> {}{note}\n", show_bytes(&bytes), target.raw());
            }
        }
        text
    });
    modes.collect::<Vec<_>>().join("\n")
}

/// A line for each state. The whole would take gigabytes as a `Value` for hundreds of modes.
pub fn dfa_json(lexer: &LexerTable, mode: Option<ModeId>) -> String {
    let modes = uses(lexer, mode).map(|usage| {
        let dfa = &lexer.automata[usage.automaton].dfa;
        let heading = usage.annotate(json!({
            "name": usage.name,
            "dead": StateId::DEAD.raw(),
            "start": StateId::START.raw(),
            "classes": dfa.classes().as_slice(),
        }));
        let mut text = heading.to_string();
        text.pop();
        let states = Vec::from_iter(states_json(lexer, dfa).map(|state| state.to_string()));
        format!("{text},\"states\":[\n    {}\n  ]}}", states.join(",\n    "))
    });
    format!("{{\"modes\":[\n  {}\n]}}\n", Vec::from_iter(modes).join(",\n  "))
}

pub fn states_json(lexer: &LexerTable, dfa: &Dfa) -> impl Iterator<Item = Value> {
    let pairs = |bytes: &Bytes| bytes.iter().map(|run| [*run.start(), *run.end()]).collect();
    dfa.states().map(move |state| {
        let accepts = dfa.accept(state).cases().map(|(token, next)| {
            let before = json!({ "bytes": pairs(&bytes_of(next)), "eof": next.eof });
            let before = Some(before).filter(|_| next != NextSet::ANY);
            json!({ "token": lexer.kinds[TokenId::from_raw(token)].name, "before": before })
        });
        let transitions = transitions(dfa, state).into_iter().map(|(target, bytes)| {
            let bytes: Vec<[u8; 2]> = pairs(&bytes);
            json!({ "bytes": bytes, "target": target.raw() })
        });
        object([
            ("id", state.raw().into()),
            ("accepts", accepts.collect()),
            ("transitions", transitions.collect()),
            ("self_loop", json!(pairs(&dfa.self_loop(state)))),
        ])
    })
}

pub fn dfa_dot(lexer: &LexerTable, mode: Option<ModeId>) -> String {
    let mut text = "digraph lexer {\n  rankdir=LR;\n  node [shape=circle];\n".to_owned();
    for (index, usage) in uses(lexer, mode).enumerate() {
        let dfa = &lexer.automata[usage.automaton].dfa;
        let node = |state: StateId| format!("m{index}_{}", state.raw());
        text +=
            &format!("  subgraph cluster_{index} {{\n    label={};\n", dot_string(&usage.label()));
        for state in dfa.states().skip(1) {
            let number = state.raw();
            let attributes = match accepts(lexer, dfa, state) {
                Some(tokens) => {
                    let label = dot_string(&format!("{number}: {tokens}"));
                    format!("label={label}, shape=box, peripheries=2")
                }
                None if state == StateId::START => format!("label=\"{number}\", style=bold"),
                None => format!("label=\"{number}\""),
            };
            text += &format!("    {} [{attributes}];\n", node(state));
            for (target, bytes) in transitions(dfa, state) {
                let label = dot_string(&show_bytes(&bytes));
                text += &format!("    {} -> {} [label={label}];\n", node(state), node(target));
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}

/// The bytes that lead to each live target.
fn transitions(dfa: &Dfa, state: StateId) -> IndexMap<StateId, Bytes> {
    let mut by_target: IndexMap<StateId, Bytes> = IndexMap::new();
    for (bytes, target) in dfa.edges(state) {
        by_target.entry(target).or_default().push(bytes);
    }
    by_target
}

/// `FLOAT not before '.', INT before '.'`.
fn accepts(lexer: &LexerTable, dfa: &Dfa, state: StateId) -> Option<String> {
    let show = |set: NextSet| {
        let bytes = show_bytes(&bytes_of(set));
        format!("{bytes}{}", if set.eof { " EOF" } else { "" }).trim_start().to_owned()
    };
    let cases = dfa.accept(state).cases().map(|(token, next)| {
        let name = &lexer.kinds[TokenId::from_raw(token)].name;
        match next {
            NextSet::ANY => name.clone(),
            NextSet { non_ascii: true, .. } => {
                format!("{name} not before {}", show(next.complement()))
            }
            _ => format!("{name} before {}", show(next)),
        }
    });
    Some(cases.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
}

/// Graphviz reads backslashes as escapes and `&` as the start of an entity, even in quotes.
fn dot_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
