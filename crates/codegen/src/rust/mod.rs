//! The Rust back end.

pub mod lexer;
