//! Events and trees as text. Each format takes linear time and space, and none recurses.

use std::io::{self, Write};
use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::{Edit, Error, Event, Leaf, LineIndex, Step, Token, Tree};
use serde_json::json;

use super::labels::Labels;
use crate::input::Problem;

/// Past this depth a line gives its depth as a number, since indenting it would be quadratic.
const DEEPEST_INDENT: usize = 40;

/// `4..6 `, without the cost of `write!`.
#[inline]
pub fn write_span(out: &mut impl Write, span: Range<usize>) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    out.write_all(digits.format(span.start).as_bytes())?;
    out.write_all(b"..")?;
    out.write_all(digits.format(span.end).as_bytes())?;
    out.write_all(b" ")
}

/// A JSON string, with U+FFFD for what is not UTF-8.
pub fn write_text(out: &mut impl Write, text: &[u8]) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &*String::from_utf8_lossy(text))?)
}

/// The same line as the event's `Display`, but several times faster.
#[inline]
pub fn event(out: &mut impl Write, event: &Event<&Grammar>) -> io::Result<()> {
    let (tag, token, name): (&[u8], Option<&Token<_>>, _) = match event {
        Event::Enter(kind) => (b"enter ", None, kind.name()),
        Event::Wrap(kind) => (b"wrap ", None, kind.name()),
        Event::Exit(kind) => (b"exit ", None, kind.name()),
        Event::Token(token) => (b"token ", Some(token), token.kind().name()),
        Event::Garbage(token) => (b"garbage ", Some(token), token.kind().name()),
        Event::Error(_) => return writeln!(out, "{event}"),
    };
    out.write_all(tag)?;
    if let Some(token) = token {
        write_span(out, token.span())?;
    }
    out.write_all(name.as_bytes())?;
    out.write_all(b"\n")
}

pub struct View<'a> {
    pub tree: &'a Tree<'a, &'a Grammar>,
    pub grammar: &'a Grammar,
    /// A grammar without rules makes no node, so its tree's root is not shown.
    pub has_root: bool,
}

impl View<'_> {
    pub fn sexp(&self, out: &mut impl Write) -> io::Result<()> {
        if self.has_root {
            return writeln!(out, "{}", self.tree);
        }
        for (count, leaf) in self.tree.root().tokens().filter(|leaf| !leaf.is_trivia()).enumerate()
        {
            write!(out, "{}{leaf}", if count == 0 { "" } else { " " })?;
        }
        writeln!(out)
    }

    pub fn outline(
        &self,
        out: &mut impl Write,
        with_trivia: bool,
        with_labels: bool,
    ) -> io::Result<()> {
        let (mut depth, mut labels) = (0, Labels::new(self.grammar));
        for step in self.tree.root().preorder() {
            let own = if with_labels { labels.of(step) } else { &[] };
            let begin = |mut out: &mut dyn Write| {
                indent(&mut out, depth)?;
                own.iter().rev().try_for_each(|label| write!(out, "{label}: "))
            };
            match step {
                Step::Enter(_) | Step::Exit(_) if !self.has_root => {}
                Step::Enter(node) => {
                    begin(out)?;
                    writeln!(out, "{node:?}")?;
                    depth += 1;
                }
                Step::Exit(_) => depth -= 1,
                Step::Token(leaf) if leaf.is_trivia() && !with_trivia => {}
                Step::Token(leaf) => {
                    begin(out)?;
                    match role(leaf) {
                        Some(role) => writeln!(out, "{leaf:?} ({role})")?,
                        None => writeln!(out, "{leaf:?}")?,
                    }
                }
            }
        }
        Ok(())
    }

    pub fn json(
        &self,
        out: &mut impl Write,
        file: &str,
        about_encoding: Option<Problem>,
    ) -> io::Result<()> {
        write!(out, r#"{{"file":{},"tree":"#, json!(file))?;
        let (mut comma, mut labels) = ("", Labels::new(self.grammar));
        for step in self.tree.root().preorder() {
            let own = labels.of(step);
            match step {
                Step::Enter(node) => {
                    write!(out, r#"{comma}{{"node":"#)?;
                    serde_json::to_writer(&mut *out, &self.has_root.then(|| node.kind().name()))?;
                    write_labels(out, own)?;
                    let Range { start, end } = node.span();
                    write!(out, r#","start":{start},"end":{end},"children":["#)?;
                }
                Step::Exit(_) => out.write_all(b"]}")?,
                Step::Token(leaf) => {
                    write!(out, r#"{comma}{{"token":"#)?;
                    serde_json::to_writer(&mut *out, leaf.kind().name())?;
                    write_labels(out, own)?;
                    let Range { start, end } = leaf.span();
                    write!(out, r#","start":{start},"end":{end},"text":{leaf}"#)?;
                    if let Some(role) = role(leaf) {
                        write!(out, r#","{role}":true"#)?;
                    }
                    out.write_all(b"}")?;
                }
            }
            comma = if matches!(step, Step::Enter(_)) { "" } else { "," };
        }
        out.write_all(br#","errors":["#)?;
        self.json_errors(out, about_encoding)?;
        out.write_all(b"]}\n")
    }

    /// In the order of the input, with the one about its encoding among them.
    fn json_errors(&self, out: &mut impl Write, about_encoding: Option<Problem>) -> io::Result<()> {
        let (mut lines, mut comma) = (None, "");
        let mut write = |span: Range<usize>, message: String, error: Option<&Error<&Grammar>>| {
            let lines = lines.get_or_insert_with(|| LineIndex::new(self.tree.root().bytes()));
            let position = lines.position(span.start);
            let expected = error.into_iter().flat_map(|error| error.expected());
            let opener = |(kind, start): (ellkay::TokenKind, usize)| json!({ "token": kind.name(), "start": start });
            let edit =
                |it: &Edit| json!({ "start": it.span.start, "end": it.span.end, "text": it.text });
            let record = json!({
                "start": span.start,
                "end": span.end,
                "line": position.line,
                "column": position.column,
                "message": message,
                "expected": expected.map(|kind| kind.name()).collect::<Vec<_>>(),
                "found": error.and_then(|error| error.found()).map(|kind| kind.name()),
                "opener": error.and_then(|error| error.opener()).map(opener),
                "edit": error.and_then(|error| error.edit()).map(edit),
            });
            write!(out, "{}{record}", std::mem::replace(&mut comma, ","))
        };
        let mut pending = about_encoding;
        for error in self.tree.errors() {
            if let Some(problem) = pending.take_if(|one| one.span.start <= error.span().start) {
                write(problem.span, problem.message, None)?;
            }
            write(error.span(), error.to_string(), Some(error))?;
        }
        pending.map_or(Ok(()), |problem| write(problem.span, problem.message, None))
    }
}

/// The innermost is the `"label"`. Only a child that has several gets the list too.
fn write_labels(out: &mut impl Write, labels: &[&str]) -> io::Result<()> {
    if let Some(innermost) = labels.first() {
        out.write_all(br#","label":"#)?;
        serde_json::to_writer(&mut *out, innermost)?;
    }
    if labels.len() > 1 {
        out.write_all(br#","labels":"#)?;
        serde_json::to_writer(out, labels)?;
    }
    Ok(())
}

fn role(leaf: Leaf<&Grammar>) -> Option<&'static str> {
    leaf.is_trivia().then_some("trivia").or(leaf.is_garbage().then_some("garbage"))
}

fn indent(out: &mut impl Write, depth: usize) -> io::Result<()> {
    out.write_all(&[b' '; 2 * DEEPEST_INDENT][..2 * depth.min(DEEPEST_INDENT)])?;
    if depth > DEEPEST_INDENT { write!(out, "[{depth}] ") } else { Ok(()) }
}
