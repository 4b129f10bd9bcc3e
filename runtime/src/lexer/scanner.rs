//! The fast half of the lexer: the interface that generated code implements, and its table-driven
//! form.

use alloc::vec::Vec;
use core::fmt::Debug;

use super::context::{ContextTables, ORDINARY};
use super::encodings::{Automaton, Visitor, DEAD};
use super::input::Input;
use super::lexeme::Lexeme;
use super::tables::{LexerTables, NO_TOKEN};
use crate::kind::Kind;

/// The kind that [`Scanner::scan`] gives when the general lexer must take over for one token.
pub const MISS: u16 = u16::MAX;

/// One grammar's lexer: a unit struct in generated code, and a reference in the interpreter.
pub trait Scanner: Copy {
    /// The token kinds that users see.
    type Token: Kind;

    /// The kind with this id.
    fn token_kind(self, id: u16) -> Self::Token;

    /// The tables for the general lexer.
    fn lexer_tables(&self) -> &LexerTables;

    /// The longest match at `start` as (kind, end), or [`MISS`] for anything unusual: the scan
    /// reached the end of `input` (more may follow), nothing matches, it would have to back up,
    /// or it found a fence. It may miss the `NEWLINE` of `@layout` too. `utf8` says that `input` is known to be
    /// valid UTF-8. `start` may lie past the end.
    fn scan(self, mode: u16, input: &[u8], start: usize, utf8: bool) -> (u16, usize);

    /// Whether a kind is trivia. False for [`MISS`].
    fn is_trivia(self, kind: u16) -> bool;

    /// Whether a kind that `scan` gave changes the mode stack, ends a line, or has `as`, `more` or a
    /// rescan.
    fn has_actions(self, kind: u16) -> bool;

    /// Nothing if the grammar uses none of the forms for context.
    #[inline(always)]
    fn context_tables(&self) -> Option<&ContextTables> {
        None
    }

    /// The same, if what stands before a token matters past the first, which the general lexer scans.
    #[inline(always)]
    fn watched_context(&self) -> Option<&ContextTables> {
        None
    }

    /// What the interpreter has in place of `LexerTables::shortcut`.
    #[inline(always)]
    fn loaded_shortcut(&self) -> Option<&dyn LoadedShortcut> {
        None
    }

    /// In a grammar with `instead_of`: the tokens of the default entry's events.
    #[inline]
    fn parsed_tokens(self, _input: Input<'_>, _max_depth: usize) -> Vec<Lexeme> {
        Vec::new()
    }
}

/// [`Scanner::scan`] of a grammar that is loaded at run time, for which a function is not enough.
pub trait LoadedShortcut: Debug {
    /// The longest match in input that may not be UTF-8, or [`MISS`].
    fn longest_match(&self, mode: u16, input: &[u8], start: usize) -> (u16, usize);
}

/// The kind that a token which `has_actions` is reported as. Nothing if it takes the general lexer.
#[inline(always)]
pub(crate) fn reported<S: Scanner>(scanner: &S, kind: u16) -> Option<u16> {
    match scanner.context_tables() {
        Some(context) => (context.course(kind) == ORDINARY).then(|| context.reported(kind)),
        None => Some(kind),
    }
}

/// [`Scanner::scan`] as a call, so that all but the hottest loops share one copy of it.
#[inline(never)]
pub fn scan_apart<S: Scanner>(
    scanner: S,
    mode: u16,
    input: &[u8],
    start: usize,
    utf8: bool,
) -> (u16, usize) {
    scanner.scan(mode, input, start, utf8)
}

/// Whether a kind that `scan` gave is the `NEWLINE` of `@layout`.
#[inline(always)]
pub(crate) fn ends_line<S: Scanner>(scanner: &S, kind: u16) -> bool {
    scanner.lexer_tables().layout.is_some_and(|layout| layout.newline == kind)
}

/// What a scan gives on a miss. Being cold, it moves the paths to it out of the way.
#[cold]
#[inline(always)]
pub fn miss() -> (u16, usize) {
    (MISS, 0)
}

/// A table with the given kind at each given byte.
pub const fn kinds_by_byte<K: Copy>(mut pairs: &[(u8, K)]) -> [Option<K>; 256] {
    let mut kinds = [None; 256];
    while let [(byte, kind), rest @ ..] = pairs {
        kinds[*byte as usize] = Some(*kind);
        pairs = rest;
    }
    kinds
}

/// [`Scanner::scan`] from the tables, in whichever encoding they have.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scan_tables(tables: &LexerTables, mode: u16, input: &[u8], start: usize) -> (u16, usize) {
    let (accept, end) = tables.automaton(mode).visit(Run { input, start });
    finish(tables, accept, input, end)
}

/// [`Scanner::scan`] from one mode's automaton.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scan_automaton<A: Automaton>(
    tables: &LexerTables,
    automaton: &A,
    input: &[u8],
    start: usize,
) -> (u16, usize) {
    let (accept, end) = Run { input, start }.visit(automaton);
    finish(tables, accept, input, end)
}

/// Runs an automaton until it dies, and gives the last live state's accept and offset.
struct Run<'a> {
    input: &'a [u8],
    start: usize,
}

impl Visitor for Run<'_> {
    type Output = (u16, usize);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit<A: Automaton>(self, automaton: &A) -> (u16, usize) {
        let Run { input, start: mut offset } = self;
        let mut state = automaton.start();
        while let Some(&byte) = input.get(offset) {
            let mut next = automaton.step(state, byte);
            // In a self-loop no step waits for the one before, which makes it several times faster.
            while next == state {
                offset += 1;
                let Some(&byte) = input.get(offset) else { return (NO_TOKEN, offset) };
                next = automaton.step(state, byte);
            }
            if next == DEAD {
                return (automaton.accept(state), offset);
            }
            state = next;
            offset += 1;
        }
        (NO_TOKEN, offset)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn finish(tables: &LexerTables, accept: u16, input: &[u8], end: usize) -> (u16, usize) {
    let kind = tables.resolve(accept, input.get(end).copied());
    let is_unusual = kind == NO_TOKEN
        || tables.effect(kind).is_some_and(|effect| effect.fence.is_some())
        || tables.layout.is_some_and(|layout| layout.newline == kind);
    (if is_unusual { MISS } else { kind }, end)
}
