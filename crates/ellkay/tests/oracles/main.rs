//! Random grammars and inputs against independent models.

mod lexer;
