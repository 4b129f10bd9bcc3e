//! The front end, from bytes to syntax trees, formatted text and rendered diagnostics.

mod files;
mod format;
mod parse;
mod render;

use ellkay_syntax::{Diagnostic, FileId, ast};

const FILE: FileId = FileId::from_raw_unchecked(0);
const MAX_NESTING: usize = 16;

/// Every form of the language, as the formatter would leave it.
const EVERY_FORM: &str = include_str!("every_form.txt");

fn parse(text: &str) -> (ast::File, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    (ellkay_syntax::parse(FILE, text, MAX_NESTING, &mut diagnostics), diagnostics)
}

/// The texts of the lexemes, comments too.
fn lexemes(text: &str) -> Vec<&str> {
    let lexemes = ellkay_syntax::lexer::lex(FILE, text, &mut Vec::new());
    lexemes.iter().map(|lexeme| lexeme.text(text).trim_end()).collect()
}
