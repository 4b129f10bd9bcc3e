//! A lexer and LL(k) parser generator.
//!
//! [`Build`] turns a grammar file into Rust from a build script:
//!
//! ```no_run
//! fn main() -> Result<(), ellkay::Error> {
//!     ellkay::Build::new("src/json.grammar").run()
//! }
//! ```
//!
//! [`Grammar`] compiles one at run time, and gives the same tokens, events and trees:
//!
//! ```
//! let grammar = ellkay::Grammar::compile(
//!     r#"WS = " "+ -> skip;  NAME = /[a-z]+/;  call = NAME "(" call? ")";"#,
//! )?;
//! assert_eq!(grammar.parse("f(g())").to_string(), r#"(call "f" "(" (call "g" "(" ")") ")")"#);
//! assert_eq!(grammar.parse("f(g()").errors()[0].span(), 5..5);
//! # Ok::<(), ellkay::Error>(())
//! ```
//!
//! [`Query`] searches those trees.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main)]

mod build;
mod error;
mod files;
mod grammar;
mod kinds;
mod options;
mod outputs;
#[allow(missing_docs)]
mod pipeline;
mod query;
mod rows;

pub use build::Build;
#[doc(inline)]
pub use ellkay_lowering::lexer::LexerEncoding;
/// The types of tokens, events, trees and syntax errors, which generated code uses too.
pub use ellkay_runtime as runtime;
pub use error::{Diagnostic, Error};
pub use grammar::{Entry, Grammar};
pub use kinds::{NodeKind, TokenKind};
pub use options::Options;
pub use query::{Capture, Match, MatchError, Matches, Query, QueryError};

/// What only the command line and Ellkay's own tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::files::{read_source, write_files};
    pub use crate::grammar::interpreter;
    pub use crate::outputs::{other_grammar_of, write_generated, write_keeping_old};
    pub use crate::pipeline::{
        Compilation, Compiled, Settings, compile, compile_with_loader, on_compiler_stack,
    };
    pub use crate::query::DEFAULT_MAX_STEPS;
}
