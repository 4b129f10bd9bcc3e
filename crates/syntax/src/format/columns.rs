//! Lining up `=`, `#name` and trailing comments. One long line never drags its neighbours far.

use super::layout::{Line, end_column};
use super::statements::{Gap, Statement};
use crate::lexer::Kind;

/// The most spaces added to line up an `=`, and a comment.
const MAX_HEADING_PADDING: usize = 16;
const MAX_COMMENT_PADDING: usize = 32;
/// A `#name` past this column stays where it is and sets no column for the others.
const MAX_NODE_NAME_COLUMN: usize = 88;

/// For each statement, the extra spaces before its `=`. Neighbours of one line each share a column.
pub(super) fn heading_paddings(statements: &[Statement]) -> Vec<usize> {
    let mut paddings = vec![0; statements.len()];
    let mut flush = |run: &mut Vec<(usize, usize)>| {
        for (index, padding) in even_out(run, MAX_HEADING_PADDING) {
            paddings[index] = padding;
        }
        run.clear();
    };
    let (mut run, mut run_has_attributes) = (Vec::new(), false);
    for (index, statement) in statements.iter().enumerate() {
        if statement.pieces[0].gap == Gap::BlankLine {
            flush(&mut run);
        }
        match heading(statement) {
            Some((width, has_attributes)) => {
                if std::mem::replace(&mut run_has_attributes, has_attributes) != has_attributes {
                    flush(&mut run);
                }
                run.push((index, width));
            }
            None if statement.pieces.iter().all(|piece| piece.kind.is_comment()) => {}
            None => flush(&mut run),
        }
    }
    flush(&mut run);
    paddings
}

/// For a definition of one line, its width up to the `=` and whether it begins with an attribute.
fn heading(statement: &Statement) -> Option<(usize, bool)> {
    let pieces = &statement.pieces;
    let equals = pieces.iter().position(|piece| piece.kind == Kind::Equals)?;
    let widths =
        pieces[..equals].iter().map(|p| usize::from(p.gap == Gap::Space) + end_column(p.text));
    let is_one_line = !pieces[1..].iter().any(|piece| piece.starts_line());
    is_one_line.then(|| (widths.sum(), pieces[0].kind.is_directive()))
}

pub(super) fn align_node_names(lines: &mut [Line]) {
    let column = |line: &Line| {
        let column = end_column(&line.code[..line.node_name?]);
        (column <= MAX_NODE_NAME_COLUMN).then_some(column)
    };
    let widest = lines.iter().filter_map(column).max().unwrap_or(0);
    for line in lines {
        if let Some((column, at)) = column(line).zip(line.node_name) {
            line.code.insert_str(at, &" ".repeat(widest - column));
        }
    }
}

/// Also puts the one space before each trailing comment.
pub(super) fn align_comments(lines: &mut [Line]) {
    for run in lines.split_mut(|line| line.comment.is_empty()) {
        let widths: Vec<_> = run.iter().map(|line| end_column(&line.code)).enumerate().collect();
        for (index, padding) in even_out(&widths, MAX_COMMENT_PADDING) {
            run[index].code.push_str(&" ".repeat(padding + 1));
        }
    }
}

/// From (index, width) to (index, padding). A new column starts where padding would pass `limit`.
fn even_out(mut widths: &[(usize, usize)], limit: usize) -> Vec<(usize, usize)> {
    let mut paddings = Vec::new();
    while let Some(&(_, first)) = widths.first() {
        let (mut narrowest, mut widest, mut count) = (first, first, 0);
        while let Some(&(_, width)) = widths.get(count)
            && widest.max(width) - narrowest.min(width) <= limit
        {
            (narrowest, widest, count) = (narrowest.min(width), widest.max(width), count + 1);
        }
        paddings.extend(widths[..count].iter().map(|&(index, width)| (index, widest - width)));
        widths = &widths[count..];
    }
    paddings
}
