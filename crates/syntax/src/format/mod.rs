//! Grammar text to the same lexemes with regular white space.
//!
//! Only the space between lexemes changes, so comments stay and the tables cannot change. Within a
//! declaration, lines break where the author broke them. The result depends on nothing but the
//! lexemes and on whether 0, 1 or more line ends lie between them, and it keeps those, so formatting
//! twice is formatting once.

mod columns;
mod layout;
mod statements;

use crate::{Diagnostic, FileId};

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

    let uses_crlf = text.split_once('\n').is_some_and(|(first_line, _)| first_line.ends_with('\r'));
    let line_end = if uses_crlf { "\r\n" } else { "\n" };
    Ok(lines.iter().flat_map(|line| [&line.code, line.comment, line_end]).collect())
}
