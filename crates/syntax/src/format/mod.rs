//! Grammar text to the same lexemes with regular white space.
//!
//! Only the space between lexemes changes, so comments stay and the tables cannot change. Every line
//! ends as the first does. Within a declaration, lines break where the author broke them. The layout
//! depends on nothing but the lexemes and on whether 0, 1 or more line ends lie between them, and it
//! keeps those, so formatting twice is formatting once.

mod columns;
mod layout;
mod statements;

use crate::{Diagnostic, FileId, line_ends};

/// Formats one file. A file with syntax errors gives those instead.
pub fn format(file: FileId, text: &str, max_nesting: usize) -> Result<String, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let syntax = crate::parse(file, text, max_nesting, &mut diagnostics);
    if !diagnostics.is_empty() {
        return Err(diagnostics);
    }
    let lexemes = crate::lexer::lex(file, text, &mut diagnostics);
    let statements = statements::split(text, &lexemes, &syntax);

    let mut lines = Vec::new();
    for (statement, padding) in statements.iter().zip(columns::heading_paddings(&statements)) {
        let first = lines.len();
        layout::lay_out(statement, padding, &mut lines);
        columns::align_node_names(&mut lines[first..]);
    }
    columns::align_comments(&mut lines);

    let formatted: String =
        lines.iter().flat_map(|line| [&line.code, line.comment, "\n"]).collect();
    // This reaches the line ends inside comments and regexes too.
    Ok(line_ends::replace(&formatted, line_ends::first(text)))
}
