//! Internal to Ellkay: grammar text to a syntax tree, and diagnostics.

pub mod ast;
mod decode;
mod diagnostic;
mod diagnostics;
mod format;
pub mod lexer;
pub mod line_ends;
mod literal;
mod nesting;
mod parser;
mod render;
mod sources;
mod span;

pub use decode::{Undecodable, decode, encode_like};
pub use diagnostic::{Code, Diagnostic, Label, Severity, Totals};
pub use diagnostics::too_deep;
pub use format::format;
pub use literal::json_string;
pub use nesting::stack_size;
pub use parser::parse;
pub use render::{render, render_json};
pub use sources::Sources;
pub use span::{FileId, Span};
