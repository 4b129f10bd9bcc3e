//! The ever larger spans around a position: its token, and then each node that holds it.

use std::iter::successors;

use ellkay_lowering::highlight::Look;
use lsp_types::{Position, SelectionRange};

use super::reading::{Leaf, Reading};

/// The answer nests a level for each, and readers of JSON limit nesting.
const MOST_RANGES: usize = 64;

pub fn range(reading: &Reading, position: Position) -> SelectionRange {
    let (tree, offset) = (reading.tree, reading.lines.offset(position));
    // Between two tokens, a word is meant sooner than a bracket, and that sooner than white space.
    let rank = |leaf: &Leaf| match reading.look(*leaf) {
        Look::Blank => 0,
        Look::Bracket | Look::Separator => 1,
        Look::Coloured(_) | Look::Plain => 2,
    };
    let around = [offset.checked_sub(1), Some(offset)].into_iter().flatten();
    let leaf = around.filter_map(|at| tree.token_at(at)).max_by_key(rank);
    let own = leaf.filter(|leaf| rank(leaf) > 0).map(|leaf| leaf.span());
    let nodes = successors(leaf.and_then(|leaf| leaf.parent()), |node| node.parent());

    let (mut spans, mut last) = (Vec::new(), offset..offset);
    for span in own.into_iter().chain(nodes.filter_map(|node| reading.trimmed(node.span()))) {
        if span != last && span.start <= last.start && last.end <= span.end {
            last = span.clone();
            spans.push(span);
        }
        if spans.len() + 1 == MOST_RANGES {
            break;
        }
    }
    let whole = 0..reading.lines.text.len();
    spans.retain(|span| *span != whole);
    let outermost = SelectionRange { range: reading.lines.range(whole), parent: None };
    spans.into_iter().rev().fold(outermost, |parent, span| SelectionRange {
        range: reading.lines.range(span),
        parent: Some(Box::new(parent)),
    })
}
