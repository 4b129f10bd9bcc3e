//! Internal to Ellkay: patterns to minimal DFAs and their table encodings.
//!
//! `Compiler::compile` takes one mode's tokens through `nfa`, `subset`, `minimize` and `classes`,
//! and `encode` turns the result into a table. This crate knows nothing of rules, names or source
//! positions: a token is a number, and the lowest wins a tie.

mod avoid;
mod classes;
mod compile;
mod dfa;
pub mod encode;
mod graph;
mod join;
mod minimize;
mod next;
mod nfa;
mod overflow;
mod pattern;
mod shadowed_tokens;
mod sparse;
pub mod split_characters;
pub mod states;
mod subset;

pub use compile::{Compiled, Compiler, Settings, Sizes};
pub use dfa::{Accept, Dfa, StateId};
pub use encode::Encoding;
pub use join::join;
pub use next::NextSet;
pub use nfa::{Construction, TokenPattern};
pub use overflow::{Limit, Overflow};
pub use pattern::{Avoid, CharSet, Pattern, PatternId, Patterns};
pub use shadowed_tokens::{Defeat, TokenStatus};
