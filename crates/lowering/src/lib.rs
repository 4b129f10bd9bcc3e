//! Internal to Ellkay: a checked grammar to the state table.
//!
//! [`lower`] runs build, layout, optimize, mark_references and validate. A back end then calls
//! [`plan::plan`] for the shape of the code and [`pack::pack`] for the runtime's arrays.

pub mod dump;
pub mod highlight;
pub mod lexer;
mod parser;
mod table;
pub mod views;

pub use ellkay_analysis::decide::{Alphabet, Opening, TokenSet};
pub use ellkay_analysis::grammar::{NodeKindId, Token, TokenId, TokenOrigin};
pub use lexer::scan;
pub use parser::{machine, pack, plan};
pub use table::{Entry, PASS_NAMES, Passes, StateTable, lower};
