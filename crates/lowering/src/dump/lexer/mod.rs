//! The `tokens` and `dfa` dumps, and the lexer's half of `stats`.
//!
//! Each takes a `LexerTable` and the one mode to show, if not all. Tokens and modes go by name, and
//! text from the grammar is escaped for the format.

mod dfa;
mod stats;
mod tokens;

pub use dfa::{dfa_dot, dfa_json, dfa_text};
pub use stats::{stats_json, stats_text};
pub use tokens::{tokens_json, tokens_text};

use crate::lexer::{LexerAutomaton, LexerMode, LexerTable, ModeId};

fn shown_modes(
    lexer: &LexerTable,
    only: Option<ModeId>,
) -> impl Iterator<Item = (&LexerMode, &LexerAutomaton)> {
    let shown = lexer.modes.indices().filter(move |&id| only.is_none_or(|only| only == id));
    shown.map(|id| (&lexer.modes[id], lexer.automaton(id)))
}
