//! The iterator over a text's tokens.

use super::general::Lexer;
use super::input::Input;
use super::lexeme::{Lexeme, Role};
use super::scanner::{Scanner, MISS};
use super::tables::LexerTables;
use crate::token::Token;
use alloc::boxed::Box;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

/// The tokens of a text, trivia and unmatched input included. Together they spell the text.
///
/// Errors that are no token, such as a dedent to an unknown column, show only in events.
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
    lexer: Box<Lexer>,
}

impl<'t, S: Scanner> Tokens<'t, S> {
    #[doc(hidden)]
    #[inline]
    pub fn new(scanner: S, input: Input<'t>) -> Self {
        Self { scanner, input, plain: &[], position: 0, mode: 0, lexer: Box::default() }
    }

    /// Sets the most entries on the mode stack, 1,000,000 by default. Past it, the rest of the text
    /// is one unmatched token.
    #[inline]
    pub fn max_depth(mut self, entries: usize) -> Self {
        self.lexer.set_mode_limit(entries);
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fast(&mut self) -> Option<Token<S::Token>> {
        let (scanner, start) = (self.scanner, self.position);
        let (kind, end) = scanner.scan(self.mode, self.plain, start, self.input.utf8);
        if kind == MISS {
            return None;
        }
        if scanner.has_actions(kind) {
            if !self.lexer.apply(scanner.lexer_tables(), kind, start) {
                return None;
            }
            self.mode = self.lexer.mode();
        }
        self.position = end;
        Some(Token { kind: scanner.token_kind(kind), trivia: scanner.is_trivia(kind), start, end })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn general(&mut self) -> Option<Token<S::Token>> {
        let scanner = self.scanner;
        self.lexer.position = self.position;
        let Lexeme { kind, role, start, end } =
            next_token(&mut self.lexer, scanner.lexer_tables(), self.input.bytes)?;
        self.plain = if self.lexer.is_plain() { self.input.bytes } else { &[] };
        self.position = end;
        self.mode = self.lexer.mode();
        Some(Token { kind: scanner.token_kind(kind), trivia: role == Role::Trivia, start, end })
    }
}

#[cold]
fn next_token(lexer: &mut Lexer, tables: &LexerTables, mut bytes: &[u8]) -> Option<Lexeme> {
    loop {
        let lexeme = lexer.next(tables, &mut bytes);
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
