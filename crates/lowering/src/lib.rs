//! Internal to Ellkay: a checked grammar to the state table.
//!
//! [`lower`] runs build, layout, optimize, mark_references and validate. A back end then calls
//! [`plan::plan`] for the shape of the code and [`pack::pack`] for the runtime's arrays.

mod brackets;
mod build;
pub mod dump;
mod layout;
pub mod lexer;
pub mod machine;
mod optimize;
pub mod pack;
pub mod plan;
mod references;
pub mod scan;
pub mod shapes;
mod table;
mod validate;
mod words;

pub use ellkay_analysis::decide::{Opening, TokenSet};
pub use ellkay_analysis::grammar::{NodeKindId, Token, TokenId, TokenOrigin};
pub use table::{Entry, PASS_NAMES, Passes, StateTable, instance_name, lower};
