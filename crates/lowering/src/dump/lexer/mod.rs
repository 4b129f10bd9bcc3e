//! The `tokens` and `dfa` dumps, and the lexer's half of `stats`.
//!
//! Each takes a `LexerTable` and the one mode to show, if not all. Tokens and modes go by name, and
//! text from the grammar is escaped for the format.

mod conditions;
mod dfa;
mod stats;
mod tokens;
mod uses;

pub use dfa::{dfa_dot, dfa_json, dfa_text, states_json};
pub use stats::{stats_json, stats_text};
pub use tokens::{tokens_json, tokens_text};
pub use uses::{Use, uses};
