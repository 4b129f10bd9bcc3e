//! All that a parser says about an input, in the form that each target's probe prints.
//!
//! A request is the line `ENTRY MAX_DEPTH MAX_WORK LENGTH` and that many bytes. Its answer is the
//! tokens, each with the position of its middle; the events; the events without trivia; the tree,
//! with the fields of each node; the size of a pruned walk; what is at some offsets; the tree's errors;
//! their edits and snippets; under the default limits, two completions; and `answered`. Kinds are
//! numbers, and 0 stands for none. The file `labels` has a line for each kind of node, with the labels
//! to ask for. A probe checks each child's parent itself.

use std::ops::Range;

use ellkay::runtime::{
    Completion, Edit, Error, Event, Kind, LineIndex, Node, Position, Step, Tree,
};
use ellkay::{Grammar, TokenKind};

use crate::support::{Bounds, Request};

/// About how many offsets of each input are looked at.
const PLACES: usize = 16;
/// Completion is tried at the input's length modulo this, and at half of that. So it is tried at
/// the end of a short input, and costs little in a long one.
const COMPLETED: usize = 512;

/// The labels of each kind of node, and one that it lacks.
pub fn labels(grammar: &Grammar, kinds: impl Iterator<Item = impl AsRef<str>>) -> String {
    let tables = grammar.labels();
    let line = |name: &str| {
        let own = tables.of_kind(grammar.node(name).unwrap()).map(|id| tables.name(id));
        String::from_iter(own.map(|label| format!("{label} "))) + "unknown\n"
    };
    // A grammar without rules has a root too.
    kinds.map(|name| line(name.as_ref())).chain(["unknown\n".into()]).collect()
}

impl Request {
    pub fn encoded(&self) -> Vec<u8> {
        let Bounds { max_depth, max_work } = self.bounds;
        let header = format!("{} {max_depth} {max_work} {}\n", self.entry, self.text.len());
        [header.as_bytes(), &self.text].concat()
    }

    /// The interpreter's answer, without its last row.
    pub fn answer(&self, grammar: &Grammar) -> String {
        let (text, depth) = (&self.text[..], self.bounds.max_depth);
        let (lines, mut answer) = (LineIndex::new(text), String::new());
        for it in grammar.tokens(text).max_depth(depth) {
            let middle = lines.position(it.span().start.midpoint(it.span().end));
            answer += &token(false, it.kind(), it.span(), it.is_trivia());
            answer += &format!("middle {} {}\n", middle.line, middle.column);
        }
        let events = || self.events(grammar);
        answer.extend(events().chain(events().skip_trivia()).map(event));
        let tree = self.parse(grammar);
        answer.extend(tree.root().preorder().map(|it| step(it, grammar)));
        answer += &format!("walk {}\n", pruned_size(tree.root()));
        let offsets = (0..text.len()).step_by(text.len() / PLACES + 1);
        answer.extend(offsets.chain([text.len()]).map(|offset| place(offset, &tree, &lines)));
        answer.extend(tree.errors().iter().map(error));
        for error in tree.errors() {
            let edit = |it: &Edit| format!("edit {} {} {}\n", it.span.start, it.span.end, it.text);
            answer.extend(error.edit().map(edit));
            answer += &lines.snippet(error);
        }
        if (depth, self.bounds.max_work) == (Bounds::DEFAULT.max_depth, Bounds::DEFAULT.max_work) {
            for offset in [text.len() % COMPLETED / 2, text.len() % COMPLETED] {
                answer += &completion(&self.entry(grammar).complete(text, offset));
            }
        }
        answer
    }
}

fn completion(it: &Completion<&Grammar>) -> String {
    let Range { start, end } = it.span();
    let tokens = String::from_iter(it.tokens().map(|kind| format!(" {}", kind.id())));
    let rules = String::from_iter(it.rules().map(|kind| format!(" {}", kind.id())));
    let literals = it.literals().map(|(kind, text)| format!("literal {} {text}\n", kind.id()));
    format!("complete {start} {end}{tokens}\nrules{rules}\n{}", String::from_iter(literals))
}

fn token(is_garbage: bool, kind: TokenKind<'_>, span: Range<usize>, is_trivia: bool) -> String {
    let tag = if is_garbage { "garbage" } else { "token" };
    format!("{tag} {} {} {} {}\n", kind.id(), span.start, span.end, u8::from(is_trivia))
}

fn error(error: &Error<&Grammar>) -> String {
    let (kind, Range { start, end }) = (error.kind() as u8, error.span());
    let found = error.found().map_or(0, |kind| kind.id());
    let (opener, opened) = error.opener().map_or((0, 0), |(kind, at)| (kind.id(), at));
    let expected: String = error.expected().map(|kind| format!(" {}", kind.id())).collect();
    format!("error {kind} {start} {end} {found} {opener} {opened}{expected}\n{error}\n")
}

fn event(event: Event<&Grammar>) -> String {
    match event {
        Event::Enter(kind) => format!("enter {}\n", kind.id()),
        Event::Wrap(kind) => format!("wrap {}\n", kind.id()),
        Event::Exit(kind) => format!("exit {}\n", kind.id()),
        Event::Token(it) => token(false, it.kind(), it.span(), it.is_trivia()),
        Event::Garbage(it) => token(true, it.kind(), it.span(), it.is_trivia()),
        Event::Error(it) => error(&it),
    }
}

/// The first child with each label, and then all of them.
fn fields(node: Node<'_, &Grammar>, grammar: &Grammar) -> String {
    let labels = grammar.labels().of_kind(node.kind()).map(|id| grammar.labels().name(id));
    let row = |label| {
        let children = [node.field(label)?].into_iter().chain(node.fields(label));
        let spans = children.map(|it| format!(" {} {}", it.span().start, it.span().end));
        Some(format!("field {label}{}\n", String::from_iter(spans)))
    };
    labels.filter_map(row).collect()
}

/// How many elements a walk meets below the root, if it stays out of nodes that end at a multiple of 3.
fn pruned_size(root: Node<'_, &Grammar>) -> usize {
    let (mut walk, mut size) = (root.preorder(), 0);
    walk.next();
    while let Some(step) = walk.next() {
        size += usize::from(!matches!(step, Step::Exit(_)));
        if matches!(step, Step::Enter(node) if node.span().end % 3 == 0) {
            walk.skip_children();
        }
    }
    size
}

/// The token at an offset and its parent; the offset's position in UTF-16; and the offsets of that
/// place, of the next column in both measures, and of this column on the next line. Then, in both
/// measures, its index in a string and the offset of the next index. A probe has the one of its language.
fn place(offset: usize, tree: &Tree<'_, &Grammar>, lines: &LineIndex<'_>) -> String {
    let mut rows = String::new();
    if let Some(token) = tree.token_at(offset) {
        let (span, parent) = (token.span(), token.parent().unwrap().span());
        rows += &format!("at {} {} {} {}\n", span.start, span.end, parent.start, parent.end);
    }
    let (plain, wide) = (lines.position(offset), lines.utf16_position(offset));
    let next = |it: Position| Position { column: it.column + 1, ..it };
    let below = lines.offset(Position { line: plain.line + 1, ..plain });
    let offsets = [
        lines.utf16_offset(wide),
        lines.offset(next(plain)),
        lines.utf16_offset(next(wide)),
        below,
    ];
    let offsets = offsets.map(|it| it.map_or(-1, |it| it as isize).to_string());
    rows += &format!("place {} {} {}\n", wide.line, wide.column, offsets.join(" "));

    let chunks = tree.root().bytes().utf8_chunks();
    let widths = Vec::from_iter(chunks.flat_map(|chunk| {
        chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
    }));
    let convert = |mut left: usize, from: Measure, to: Measure| -> usize {
        let fits = |&&width: &&usize| left.checked_sub(from(width)).map(|it| left = it).is_some();
        widths.iter().take_while(fits).map(|&width| to(width)).sum()
    };
    for (name, measure) in MEASURES {
        let index = convert(offset, |width| width, measure);
        rows += &format!("{name} {index} {}\n", convert(index + 1, measure, |width| width));
    }
    rows
}

/// How much a character of this many bytes adds to an index.
type Measure = fn(usize) -> usize;

pub const MEASURES: [(&str, Measure); 2] =
    [("characters", |_| 1), ("units", |width| 1 + width / 4)];

fn step(step: Step<'_, &Grammar>, grammar: &Grammar) -> String {
    match step {
        Step::Enter(it) => {
            format!("node {} {} {}\n", it.kind().id(), it.span().start, it.span().end)
                + &fields(it, grammar)
        }
        Step::Exit(_) => "close\n".into(),
        Step::Token(it) => token(it.is_garbage(), it.kind(), it.span(), it.is_trivia()),
    }
}
