//! The lexer's half of `dump stats`. It builds every encoding, to say how large each would be.

use super::uses;
use crate::lexer::{Encoding, LexerAutomaton, LexerTable, ModeId};
use ellkay_automata::encode::{Conditions, encode, table_bytes};
use serde_json::{Map, Value, json};

pub fn stats_text(lexer: &LexerTable, mode: Option<ModeId>) -> String {
    let mut text = String::new();
    for usage in uses(lexer, mode) {
        let automaton = &lexer.automata[usage.automaton];
        let LexerAutomaton { dfa, sizes, encoding, .. } = automaton;
        let bytes = encoded_sizes(automaton).map(|(name, bytes)| match bytes {
            Some(bytes) => format!("{name} {bytes}"),
            None => format!("{name} too large"),
        });
        let choice = match automaton.direct {
            true => format!("direct, with a {} table", encoding.name()),
            false => encoding.name().to_owned(),
        };
        let (before, after) = (sizes.subset_states, dfa.state_count());
        let lines = [
            ("tokens", automaton.tokens.len().to_string()),
            ("NFA states", sizes.nfa_states.to_string()),
            ("byte classes", dfa.class_count().to_string()),
            ("DFA states", format!("{before} before minimizing, {after} after")),
            ("dead fraction", format!("{:.1}%", dfa.dead_fraction() * 100.0)),
            ("bytes", bytes.join(", ")),
            ("choice", choice),
        ];
        text += &format!("{}\n", usage.heading());
        text.extend(lines.map(|(name, value)| format!("  {name:<15}{value}\n")));
    }
    text
}

pub fn stats_json(lexer: &LexerTable, mode: Option<ModeId>) -> Value {
    let modes = uses(lexer, mode).map(|usage| {
        let automaton = &lexer.automata[usage.automaton];
        let LexerAutomaton { dfa, sizes, encoding, .. } = automaton;
        let bytes = encoded_sizes(automaton).map(|(name, bytes)| (name.to_owned(), json!(bytes)));
        usage.annotate(json!({
            "name": usage.name,
            "tokens": automaton.tokens.len(),
            "nfa_states": sizes.nfa_states,
            "classes": dfa.class_count(),
            "dfa_states_before_minimizing": sizes.subset_states,
            "dfa_states": dfa.state_count(),
            "dead_fraction": dfa.dead_fraction(),
            "bytes": Map::from_iter(bytes),
            "choice": if automaton.direct { "direct" } else { encoding.name() },
            "table": encoding.name(),
        }))
    });
    json!({ "modes": modes.collect::<Vec<_>>() })
}

/// Each encoding's name and bytes, if the DFA fits it.
fn encoded_sizes(automaton: &LexerAutomaton) -> [(&'static str, Option<usize>); 4] {
    Encoding::ALL.map(|encoding| {
        let table = encode(&automaton.dfa, encoding, &mut Conditions::default());
        (encoding.name(), table.ok().as_ref().map(table_bytes))
    })
}
