//! A tree to folding ranges, by whole lines.
//!
//! A node folds if its first line heads it: it begins with a token of its own, or one of its children
//! begins a line that is indented further. So a function folds, and the list of statements in it does
//! not. A closer that begins its line stays in view. Of the ranges that begin on one line, editors keep
//! only one, so only the longest is given.

use std::collections::BTreeMap;
use std::ops::Range;

use ellkay::runtime::Step;
use ellkay_lowering::highlight::{Class, Look};
use lsp_types::{FoldingRange, FoldingRangeKind};

use super::reading::{Leaf, Reading};

/// Where a node or a token is seen to begin and end.
#[derive(Clone, Copy)]
struct Extent {
    start: usize,
    /// The start of its last token, if that could be a closer.
    closer: Option<usize>,
    end: usize,
}

/// A node that the walk is in.
#[derive(Default)]
struct Open {
    extent: Option<Extent>,
    has_head: bool,
}

struct Folder<'a> {
    reading: &'a Reading<'a>,
    /// For each line, the offset of its first character that is not white space.
    margins: Vec<usize>,
    /// The last line and the kind of each range, by its first line.
    folds: BTreeMap<usize, (usize, Option<FoldingRangeKind>)>,
    /// The first and the last line of the comments that the walk is among.
    comments: Option<(usize, usize)>,
}

pub fn ranges(reading: &Reading) -> Vec<FoldingRange> {
    let lines = reading.lines;
    let margin = |span: Range<usize>| span.end - lines.text[span].trim_start().len();
    let margins = (0..lines.count()).map(|line| margin(lines.span(line))).collect();
    let mut folder = Folder { reading, margins, folds: BTreeMap::new(), comments: None };
    let mut open = Vec::<Open>::new();
    for step in reading.tree.root().preorder() {
        let (child, is_token) = match step {
            Step::Enter(_) => {
                open.push(Open::default());
                continue;
            }
            Step::Exit(_) => (open.pop().and_then(|node| folder.node(node)), false),
            // The root's first token heads nothing, as the first line of a script does not.
            Step::Token(leaf) => (folder.token(leaf), open.len() > 1),
        };
        if let (Some(child), Some(parent)) = (child, open.last_mut()) {
            let first = parent.extent.map(|extent| extent.start);
            parent.has_head |= first.map_or(is_token, |it| folder.is_indented(child.start, it));
            parent.extent = Some(Extent { start: first.unwrap_or(child.start), ..child });
        }
    }
    let range = |(start, (end, kind)): (usize, (usize, _))| FoldingRange {
        start_line: start as u32,
        end_line: end as u32,
        kind,
        ..Default::default()
    };
    folder.folds.into_iter().map(range).collect()
}

impl Folder<'_> {
    fn line_of(&self, offset: usize) -> usize {
        self.reading.lines.line_of(offset)
    }

    fn begins_line(&self, offset: usize) -> bool {
        self.margins[self.line_of(offset)] == offset
    }

    /// Whether `offset` begins a line that is indented further than that of `head`.
    fn is_indented(&self, offset: usize, head: usize) -> bool {
        let indentation = |offset| {
            let line = self.line_of(offset);
            self.margins[line] - self.reading.lines.span(line).start
        };
        self.begins_line(offset) && indentation(offset) > indentation(head)
    }

    fn add(&mut self, first: usize, last: usize, kind: Option<FoldingRangeKind>) {
        if self.folds.get(&first).map_or(first, |known| known.0) < last {
            self.folds.insert(first, (last, kind));
        }
    }

    fn node(&mut self, node: Open) -> Option<Extent> {
        let Extent { start, closer, end } = node.extent?;
        if node.has_head {
            let is_closed =
                closer.is_some_and(|it| self.begins_line(it) && !self.is_indented(it, start));
            let last = self.line_of(end - 1).saturating_sub(is_closed.into());
            self.add(self.line_of(start), last, None);
        }
        node.extent
    }

    /// Nothing for trivia and white space.
    fn token(&mut self, leaf: Leaf) -> Option<Extent> {
        let Range { start, end } = self.reading.trimmed(leaf.span())?;
        let (first, last, look) =
            (self.line_of(start), self.line_of(end - 1), self.reading.look(leaf));
        let run = self.comments.take();
        match look {
            Look::Coloured(Class::Comment) => {
                // Comments on lines of their own, one below the other, fold as one.
                let head = run.filter(|run| run.1 + 1 >= first).map_or(first, |run| run.0);
                self.comments = (head < first || self.begins_line(start)).then_some((head, last));
                self.add(head, last, Some(FoldingRangeKind::Comment));
            }
            Look::Coloured(Class::String) => self.add(first, last, None),
            _ => {}
        }
        let closes =
            matches!(look, Look::Bracket | Look::Coloured(Class::Keyword | Class::Operator));
        (!leaf.is_trivia()).then_some(Extent { start, closer: closes.then_some(start), end })
    }
}
