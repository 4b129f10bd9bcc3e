//! The fast machine's deep decisions, which scan their tokens and forget them.

use crate::language::Language;
use crate::lexer::context::{select, Behind};
use crate::lexer::{reported, scan_apart, Input, MISS};
use crate::parser::lookahead::{Lookahead, INVENTED};

/// Past this many bytes the general machine takes over and keeps the tokens, so that no stretch of
/// input is scanned again and again.
const MOST_PEEKED_BYTES: usize = 256;

/// The lexer's state after the next token.
#[derive(Clone, Copy)]
pub(crate) struct Scan {
    pub mode: u16,
    pub behind: Behind,
    pub position: usize,
}

/// Gives the symbol of one more token at each call.
#[inline(always)]
fn scan_ahead<'a, L: Language + 'a>(
    language: L,
    input: Input<'a>,
    Scan { mode, mut behind, position: from }: Scan,
) -> impl FnMut() -> Option<u16> + 'a {
    let (mut position, mut mode_may_differ) = (from, false);
    move || loop {
        if mode_may_differ {
            return None;
        }
        let (context, start) = (language.watched_context(), position);
        let mode = select(context, mode, behind);
        let (kind, end) = scan_apart(language, mode, input.bytes, start, input.utf8);
        if kind == MISS || end - from > MOST_PEEKED_BYTES {
            return None;
        }
        (position, mode_may_differ) = (end, language.has_actions(kind));
        let trivia = language.is_trivia(kind);
        let mut symbol = if mode_may_differ { reported(&language, kind)? } else { kind };
        if let Some(context) = context {
            symbol = context.pass(kind, trivia, &input.bytes[start..end], &mut behind);
        }
        if !trivia {
            return Some(symbol);
        }
    }
}

#[inline(never)]
pub(crate) fn peek<L: Language>(
    language: L,
    node: u32,
    input: Input<'_>,
    from: Scan,
) -> Option<usize> {
    let mut scan = scan_ahead(language, input, from);
    let peeked = language.parser_tables().peek(node, |_| scan())?;
    peeked.at_fault.is_none().then_some(peeked.choice)
}

/// `ahead` no longer has the next token, but may have those after it.
#[inline(never)]
pub(crate) fn settle<L: Language>(
    language: L,
    test: u32,
    input: Input<'_>,
    ahead: &Lookahead,
    mut from: Scan,
) -> Option<usize> {
    if !ahead.queue.is_empty() {
        from.position = ahead.lexer.position;
    }
    let mut scan = scan_ahead(language, input, from);
    language.parser_tables().settle(test, |n| match ahead.symbols.get(n - 1) {
        _ if ahead.is_undecided(n - 1) => None,
        Some(symbol) => Some(symbol & !INVENTED),
        None if ahead.lexer.is_plain() => scan(),
        None => None,
    })
}
