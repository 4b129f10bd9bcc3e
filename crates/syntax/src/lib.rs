//! Internal to Ellkay: grammar text to a syntax tree, and diagnostics.

mod diagnostic;
mod span;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use span::{FileId, Span};
