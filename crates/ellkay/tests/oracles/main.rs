//! Random grammars and inputs against independent models.

mod endings;
mod lexer;
