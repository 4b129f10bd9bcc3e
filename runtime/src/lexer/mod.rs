//! The lexer.

pub mod encodings;
pub mod tables;
