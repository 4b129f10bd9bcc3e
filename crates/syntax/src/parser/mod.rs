//! Grammar text to an `ast::File`, with chumsky.
//!
//! Any text gives a tree. After a mistake, parsing goes on at the next declaration. The parsers run
//! over lexeme kinds alone and look up text and spans by index; each is boxed, which keeps their
//! types, and so the time to compile them, small.

mod error;
mod expression;
mod item;
mod states;

use std::cell::RefCell;

use chumsky::prelude::*;

use self::error::Unexpected;
use crate::lexer::{self, Kind, Lexeme};
use crate::{Diagnostic, FileId, Span, ast, diagnostics, literal, nesting};

type Extra = extra::Err<Unexpected>;
type Boxed<'a, T> = chumsky::Boxed<'a, 'a, &'a [Kind], T, Extra>;

/// Parses one file. Its diagnostics are appended in source order.
pub fn parse(
    file: FileId,
    text: &str,
    max_nesting: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::File {
    let mut found = Vec::new();
    let (comments, mut lexemes): (Vec<_>, Vec<_>) =
        lexer::lex(file, text, &mut found).into_iter().partition(|l| l.kind.is_comment());
    set_aside_stray_unbounded(&mut lexemes, text, &mut found);
    let too_deep = nesting::first_too_deep(&lexemes, text, max_nesting);
    let cut_at = too_deep.map(|(index, diagnostic)| {
        found.push(diagnostic);
        lexemes.truncate(index);
        index
    });

    let kinds: Vec<Kind> = lexemes.iter().map(|lexeme| lexeme.kind).collect();
    let context = Context { file, text, lexemes, comments, found: RefCell::new(found) };
    let (items, mut errors) = item::file(&context).parse(&kinds).into_output_errors();
    errors.sort_by_key(|error| error.at);
    errors.dedup_by_key(|error| error.at);
    errors.retain(|error| Some(error.at) != cut_at && kinds.get(error.at) != Some(&Kind::Error));

    let mut found = context.found.take();
    found.extend(errors.iter().map(|error| error.describe(&context)));
    found.sort_by_key(|diagnostic| diagnostic.labels[0].span);
    found.dedup();
    diagnostics.append(&mut found);
    ast::File { items: items.unwrap_or_default() }
}

/// Reports each `@unbounded` that no declaration follows. Inside a rule, recovery would take it for
/// the start of one, and find a second mistake there.
fn set_aside_stray_unbounded(lexemes: &mut [Lexeme], text: &str, found: &mut Vec<Diagnostic>) {
    let may_follow = |next: &Lexeme| {
        matches!(next.kind, Kind::Semicolon | Kind::OpenBrace | Kind::Error)
            || item::DECLARATION_STARTS.contains(&next.kind)
            || next.text(text) == "extends"
    };
    for at in 0..lexemes.len() {
        if lexemes[at].kind == Kind::Unbounded && !lexemes.get(at + 1).is_some_and(may_follow) {
            found.push(diagnostics::stray_unbounded(lexemes[at].span));
            lexemes[at].kind = Kind::Error;
        }
    }
}

/// What the parsers look up by lexeme index.
struct Context<'a> {
    file: FileId,
    text: &'a str,
    lexemes: Vec<Lexeme>,
    comments: Vec<Lexeme>,
    found: RefCell<Vec<Diagnostic>>,
}

impl<'a> Context<'a> {
    fn text(&self, index: usize) -> &'a str {
        self.lexemes[index].text(self.text)
    }

    fn end_before(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |previous| self.lexemes[previous].span.end)
    }

    /// The bytes of a run of lexemes. An empty run lies at the end of the lexeme before it.
    fn span(&self, lexemes: SimpleSpan) -> Span {
        let end = self.end_before(lexemes.end);
        let start =
            if lexemes.start < lexemes.end { self.lexemes[lexemes.start].span.start } else { end };
        Span { file: self.file, start, end }
    }

    fn name(&self, index: usize) -> ast::Name {
        ast::Name { text: self.text(index).to_owned(), span: self.lexemes[index].span }
    }

    fn literal(&self, index: usize) -> ast::Literal {
        let written = self.text(index);
        // The lexer has reported bad escapes.
        let text = literal::unescape(lexer::quoted_body(written), |_| {});
        ast::Literal { text, caseless: written.ends_with('i') }
    }

    /// The `///` comments that stand directly before any of the lexemes `first..=last`.
    fn doc(&self, first: usize, last: usize) -> Option<String> {
        let (start, end) = (self.end_before(first), self.lexemes.get(last)?.span.start);
        let earlier = self.comments.partition_point(|comment| comment.span.start < start);
        let lines: Vec<&str> = self.comments[earlier..]
            .iter()
            .take_while(|comment| comment.span.start < end)
            .filter_map(|comment| comment.text(self.text).strip_prefix("///"))
            .filter(|line| !line.starts_with('/'))
            .map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end())
            .collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// Reports a mistake that does not disturb parsing.
    fn report(&self, diagnostic: Diagnostic) {
        self.found.borrow_mut().push(diagnostic);
    }
}

/// One lexeme of this kind, giving its index.
fn lexeme<'a>(kind: Kind) -> Boxed<'a, usize> {
    just(kind).to_span().map(|span: SimpleSpan| span.start).boxed()
}

fn name<'a>(context: &'a Context<'a>, kind: Kind) -> Boxed<'a, ast::Name> {
    lexeme(kind).map(|index| context.name(index)).boxed()
}

/// One or more, with `separator` between them.
fn list<'a, T: 'a>(element: Boxed<'a, T>, separator: Kind) -> Boxed<'a, Vec<T>> {
    element.separated_by(lexeme(separator)).at_least(1).collect().boxed()
}

fn parenthesized<'a, T: 'a>(inner: Boxed<'a, T>) -> Boxed<'a, T> {
    inner.delimited_by(lexeme(Kind::OpenParen), lexeme(Kind::CloseParen)).boxed()
}

/// A closing brace. A missing one is reported but never fails, so no block is parsed twice.
fn block_end<'a>() -> Boxed<'a, ()> {
    lexeme(Kind::CloseBrace).ignored().recover_with(via_parser(empty())).boxed()
}
