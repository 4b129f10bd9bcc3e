//! A `Statement` to indented `Line`s.
//!
//! A line that continues a declaration hangs from the innermost open bracket, or else from the `=`:
//! a leading `|` stands under it, and anything else under what follows it.

use unicode_width::UnicodeWidthStr;

use super::statements::{Gap, Piece, Statement};
use crate::lexer::Kind;

const INDENT: usize = 2;

#[derive(Default)]
pub(super) struct Line<'a> {
    pub code: String,
    /// Where in `code` a `#name` starts, if it is the only one and ends its line.
    pub node_name: Option<usize>,
    /// A `//` comment that follows code.
    pub comment: &'a str,
}

/// The columns for lines inside a bracket or after an `=`.
#[derive(Clone, Copy)]
struct Hang {
    bar: usize,
    content: usize,
    closer: usize,
}

/// The column after `text`, which may hold line breaks inside a comment or a regex.
pub(super) fn end_column(text: &str) -> usize {
    text.rsplit(['\n', '\r']).next().unwrap_or_default().width()
}

/// `padding` is the extra space before the statement's `=`.
pub(super) fn lay_out<'a>(statement: &Statement<'a>, padding: usize, lines: &mut Vec<Line<'a>>) {
    let margin = statement.depth * INDENT;
    let mut hangs: Vec<Hang> = Vec::new();
    let mut code = statement
        .pieces
        .iter()
        .map(|piece| piece.kind)
        .filter(|kind| !kind.is_comment())
        .peekable();
    for pieces in statement.pieces.chunk_by(|_, next| !next.starts_line()) {
        if pieces[0].gap == Gap::BlankLine {
            lines.push(Line::default());
        }
        // A comment is indented like the code that it introduces.
        let leader = code.peek().copied();
        let indent = match (hangs.last(), leader) {
            (None, Some(Kind::Equals | Kind::Bar)) => margin + INDENT,
            (None, _) => margin,
            (Some(hang), Some(Kind::Bar | Kind::Semicolon)) => hang.bar,
            (Some(hang), Some(Kind::CloseParen | Kind::CloseAngle)) => hang.closer,
            (Some(hang), _) => hang.content,
        };
        lines.push(line(pieces, indent, padding, &mut hangs));
        for _ in pieces.iter().filter(|piece| !piece.kind.is_comment()) {
            code.next();
        }
    }
}

fn line<'a>(
    pieces: &[Piece<'a>],
    indent: usize,
    padding: usize,
    hangs: &mut Vec<Hang>,
) -> Line<'a> {
    let (pieces, comment) = match pieces {
        [code @ .., last] if last.kind == Kind::LineComment && !code.is_empty() => {
            (code, last.text)
        }
        _ => (pieces, ""),
    };
    let mut line = Line { code: " ".repeat(indent), node_name: None, comment };
    let mut column = indent;
    let first_hash = pieces.iter().position(|piece| piece.kind == Kind::Hash);
    for (index, piece) in pieces.iter().enumerate() {
        let spaces = usize::from(piece.gap == Gap::Space)
            + padding * usize::from(piece.kind == Kind::Equals);
        line.code.extend(std::iter::repeat_n(' ', spaces));
        column += spaces;
        let ends_line = index + 1 == pieces.len();
        let step = if piece.kind == Kind::Equals { "= ".len() } else { "(".len() };
        match piece.kind {
            Kind::Equals | Kind::OpenParen | Kind::OpenAngle => hangs.push(match ends_line {
                true => Hang { bar: indent + INDENT, content: indent + 2 * INDENT, closer: indent },
                false => Hang { bar: column, content: column + step, closer: column },
            }),
            Kind::CloseParen | Kind::CloseAngle => drop(hangs.pop()),
            // After it come only the name and perhaps a `;` or `|`.
            Kind::Hash if first_hash == Some(index) && pieces.len() - index <= 3 => {
                line.node_name = Some(line.code.len());
            }
            _ => {}
        }
        line.code.push_str(piece.text);
        column =
            end_column(piece.text) + if piece.text.contains(['\n', '\r']) { 0 } else { column };
    }
    line
}
