//! Internal to Ellkay: a checked grammar to the state table.

pub mod dump;
pub mod lexer;
