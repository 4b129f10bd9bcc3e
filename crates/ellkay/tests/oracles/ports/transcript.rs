//! All that a parser says about an input, in the form that each target's probe prints.
//!
//! A request is the line `ENTRY MAX_DEPTH MAX_WORK LENGTH` and that many bytes. Its answer is the
//! tokens, each with the position of its middle; the events; the events without trivia; the tree; the
//! tree's errors; their edits and snippets; and `end`. Kinds are numbers, and 0 stands for none.

use std::ops::Range;

use ellkay::runtime::{Edit, Error, Event, Kind, LineIndex, Step};
use ellkay::{Grammar, TokenKind};

use crate::support::{Bounds, Request};

impl Request {
    pub fn encoded(&self) -> Vec<u8> {
        let Bounds { max_depth, max_work } = self.bounds;
        let header = format!("{} {max_depth} {max_work} {}\n", self.entry, self.text.len());
        [header.as_bytes(), &self.text].concat()
    }

    /// The interpreter's answer, without its `end`.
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
        answer.extend(tree.root().preorder().map(step));
        answer.extend(tree.errors().iter().map(error));
        for error in tree.errors() {
            let edit = |it: &Edit| format!("edit {} {} {}\n", it.span.start, it.span.end, it.text);
            answer.extend(error.edit().map(edit));
            answer += &lines.snippet(error);
        }
        answer
    }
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

fn step(step: Step<'_, &Grammar>) -> String {
    match step {
        Step::Enter(it) => {
            format!("node {} {} {}\n", it.kind().id(), it.span().start, it.span().end)
        }
        Step::Exit(_) => "close\n".into(),
        Step::Token(it) => token(it.is_garbage(), it.kind(), it.span(), it.is_trivia()),
    }
}
