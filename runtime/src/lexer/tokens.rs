//! The iterator over a text's tokens.

use super::context::{select, ContextTables};
use super::general::{Lexer, Lexis};
use super::input::Input;
use super::lexeme::{Lexeme, Role};
use super::scanner::{ends_line, reported, Scanner, MISS};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::IntoIter;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

/// The tokens of a text, trivia and unmatched input included. Together they spell the text.
///
/// Errors that are no token, such as a dedent to an unknown column, show only in events. If the
/// grammar has `instead_of`, the whole text is parsed first, and these are the tokens of its events.
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Tokens<'t, S: Scanner> {
    scanner: S,
    input: Input<'t>,
    /// The input while `scan` may run, and otherwise empty, which makes it miss at no extra cost.
    plain: &'t [u8],
    position: usize,
    mode: u16,
    /// Boxed, since lending it to the slow path would force the other fields out of registers.
    slow: Box<Slow>,
}

#[derive(Clone, Default)]
struct Slow {
    lexer: Lexer,
    parsed: Option<IntoIter<Lexeme>>,
}

impl<'t, S: Scanner> Tokens<'t, S> {
    #[doc(hidden)]
    #[inline]
    pub fn new(scanner: S, input: Input<'t>) -> Self {
        Self { scanner, input, plain: &[], position: 0, mode: 0, slow: Box::default() }
    }

    /// Sets the most entries on the mode stack, 1,000,000 by default. Past it, the rest of the text
    /// is one unmatched token.
    #[inline]
    pub fn max_depth(mut self, entries: usize) -> Self {
        self.slow.lexer.set_mode_limit(entries);
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fast(&mut self) -> Option<Token<S::Token>> {
        let (scanner, start) = (self.scanner, self.position);
        let (context, lexer) = (scanner.watched_context(), &mut self.slow.lexer);
        let mode = select(context, self.mode, lexer.behind);
        let (kind, end) = scanner.scan(mode, self.plain, start, self.input.utf8);
        if kind == MISS {
            return None;
        }
        let mut id = kind;
        if scanner.has_actions(kind) {
            id = reported(&scanner, kind).filter(|_| !ends_line(&scanner, kind))?;
            if !lexer.apply(scanner.lexer_tables(), kind, start) {
                return None;
            }
            self.mode = lexer.mode();
        }
        self.position = end;
        let trivia = scanner.is_trivia(kind);
        if let Some(context) = context {
            context.pass(kind, trivia, &self.plain[start..end], &mut lexer.behind);
        }
        Some(Token { kind: scanner.token_kind(id), trivia, start, end })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn general(&mut self) -> Option<Token<S::Token>> {
        let (scanner, input, Slow { lexer, parsed }) = (self.scanner, self.input, &mut *self.slow);
        let lexeme = if scanner.context_tables().is_some_and(ContextTables::has_rescans) {
            let parse = || scanner.parsed_tokens(input, lexer.mode_limit()).into_iter();
            parsed.get_or_insert_with(parse).next()?
        } else {
            lexer.position = self.position;
            next_token(lexer, Lexis::of(&scanner), input.bytes)?
        };
        let Lexeme { kind, role, start, end, .. } = lexeme;
        self.plain = if lexer.is_plain() { input.bytes } else { &[] };
        self.position = end;
        self.mode = lexer.mode();
        Some(Token { kind: scanner.token_kind(kind), trivia: role == Role::Trivia, start, end })
    }
}

#[cold]
fn next_token(lexer: &mut Lexer, lexis: Lexis<'_>, mut bytes: &[u8]) -> Option<Lexeme> {
    loop {
        let lexeme = lexer.next(lexis, &mut bytes);
        if !matches!(lexeme.role, Role::Fault(_)) {
            return (lexeme.kind != 0).then_some(lexeme);
        }
    }
}

impl<S: Scanner> Iterator for Tokens<'_, S> {
    type Item = Token<S::Token>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        match self.fast() {
            Some(token) => Some(token),
            None => self.general(),
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut sum: B, mut add: F) -> B {
        // A `for` loop would reach `next` through `&mut`, which need not be inlined.
        #[allow(clippy::while_let_on_iterator)]
        while let Some(token) = self.next() {
            sum = add(sum, token);
        }
        sum
    }
}

impl<S: Scanner> FusedIterator for Tokens<'_, S> {}

impl<S: Scanner> Debug for Tokens<'_, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("position", &self.position).finish_non_exhaustive()
    }
}
