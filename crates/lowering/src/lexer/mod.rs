//! The lexer's half of the state table: each mode's DFA, and the plan of its direct code.

mod context;
mod encoding;
mod joint;
pub mod scan;
mod table;

pub use ellkay_analysis::grammar::{ModeId, TokenId};
pub use ellkay_analysis::lexers::{AutomatonId, Row, RowOwner};
pub use ellkay_automata::{Dfa, Encoding};
pub use encoding::{ENCODINGS, LexerEncoding};
pub use joint::JointAutomaton;
pub use table::{LexerAutomaton, LexerMode, LexerTable};
