//! Internal to Ellkay: patterns to minimal DFAs and their table encodings.

mod dfa;
mod next;
mod pattern;
pub mod states;

pub use dfa::{Accept, Dfa, StateId};
pub use next::NextSet;
pub use pattern::{Avoid, CharSet, Pattern, PatternId, Patterns};
