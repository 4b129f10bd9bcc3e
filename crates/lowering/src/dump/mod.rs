//! What `ellkay dump` prints.

pub mod lexer;
