//! Runs patterns as ANTLR's lexer does, on all inputs at once.
//!
//! This tells which tokens can win, proves that a readable pattern matches what a rule does, and
//! gives a pattern for a rule where none is known.

mod alphabet;
mod determinize;
mod eliminate;
mod language;
mod nfa;

pub use alphabet::Alphabet;
pub use determinize::{Dfa, Limits, State, StateId};
pub use language::Language;
pub use nfa::{Nfa, NodeId};
