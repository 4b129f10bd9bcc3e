//! The forms for context, as data: what stands before a token, and what depends on that.
//!
//! Rules that test the *gap* before a token do not read kinds but *symbols*. A kind is its own
//! symbol after a space, and after any gap that no rule tells from a space. Its other symbols are
//! numbered after all the kinds.

use alloc::borrow::Cow;

use crate::simd::{self, ByteRange};

/// The bits of a gap.
pub mod gap {
    /// There is trivia.
    pub const SPACED: u8 = 1;
    /// It has a line break, or no token came before it.
    pub const NEW_LINE: u8 = 2;
}

/// The `course` of a token that is reported as soon as it is scanned.
pub const ORDINARY: u32 = 0;
/// The `course` of a token whose text begins the next one.
pub const MORE: u32 = 1;

/// `ContextTables::bytes` has a column for each ASCII byte, then one for any other, and then this.
pub const START_COLUMN: usize = 129;

/// All that the lexer knows of the forms for context. A grammar that uses none has no such tables.
#[derive(Clone, Debug)]
pub struct ContextTables {
    /// Three words a kind, as the automata give it: the kind that it is reported as; its class as
    /// the last token; and its course, which is `ORDINARY`, `MORE` or an offset in `rescans`.
    pub tokens: Cow<'static, [u32]>,
    /// Four words a kind, as the automata give it: its symbol after each gap.
    pub symbols: Cow<'static, [u32]>,
    /// Two words a symbol: its kind; and 0, or which of `ParserTables::words` describes its gaps.
    pub kinds: Cow<'static, [u32]>,
    /// The class of the byte before a token.
    pub bytes: Cow<'static, [u32]>,
    /// Rows of `width` entries of `LexerTables::modes`, of which only the automaton counts. A row is
    /// read at the sum of the last token's class, 0 if there is none, and the last byte's. There is
    /// one for each mode, and then one for each token with `instead_of`.
    pub scans: Cow<'static, [u32]>,
    /// If this is 1, each mode's row names that mode.
    pub width: u32,
    /// Lists of what a token may be scanned again for: a count, and then for each the mode that it
    /// lives in, its kind and its row in `scans`. No list begins in the first two words.
    pub rescans: Cow<'static, [u32]>,
}

/// What matters of the text so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Behind {
    /// The class of the last token that was not trivia.
    token: u32,
    /// The last byte's column.
    column: u8,
    gap: u8,
}

impl Behind {
    pub(crate) const START: Behind =
        Behind { token: 0, column: START_COLUMN as u8, gap: gap::NEW_LINE };

    /// Takes in the last byte of a piece of text.
    #[inline(always)]
    pub(crate) fn note_end(&mut self, text: &[u8]) {
        if let Some(&byte) = text.last() {
            self.column = byte.min(0x80);
        }
    }

    /// The input still counts as starting after a byte order mark.
    pub(crate) fn restart_if(&mut self, is_bom: bool) {
        self.column = if is_bom { START_COLUMN as u8 } else { self.column };
    }
}

impl ContextTables {
    /// The entry of `LexerTables::modes` to scan with, for a mode or a rescan's row.
    #[inline(always)]
    pub(crate) fn scan_mode(&self, row: u32, behind: Behind) -> u16 {
        let column = behind.token + self.bytes[usize::from(behind.column)];
        self.scans[row as usize * self.width as usize + column as usize] as u16
    }

    #[inline(always)]
    pub(crate) fn reported(&self, kind: u16) -> u16 {
        self.tokens[usize::from(kind) * 3] as u16
    }

    #[inline(always)]
    pub(crate) fn course(&self, kind: u16) -> u32 {
        self.tokens[usize::from(kind) * 3 + 2]
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, kind: u16, behind: Behind) -> u16 {
        self.symbols[usize::from(kind) * 4 + usize::from(behind.gap)] as u16
    }

    /// Moves `behind` past trivia.
    #[inline(always)]
    fn pass_trivia(&self, text: &[u8], behind: &mut Behind) {
        let breaks = behind.gap & gap::NEW_LINE != 0 || has_line_break(text);
        behind.gap = gap::SPACED | if breaks { gap::NEW_LINE } else { 0 };
        if self.width != 1 {
            behind.note_end(text);
        }
    }

    /// Moves `behind` past any other token, and gives that token's symbol.
    #[inline(always)]
    fn pass_token(&self, kind: u16, text: &[u8], behind: &mut Behind) -> u16 {
        let symbol = self.symbol(kind, *behind);
        behind.gap = 0;
        if self.width != 1 {
            behind.token = self.tokens[usize::from(kind) * 3 + 1];
            behind.note_end(text);
        }
        symbol
    }

    /// The word that describes a symbol's gaps, or 0.
    pub(crate) fn remark(&self, symbol: u16) -> u32 {
        self.kinds[usize::from(symbol) * 2 + 1]
    }

    pub(crate) fn symbol_count(&self) -> u16 {
        (self.kinds.len() / 2) as u16
    }

    /// The kind and the row of each token that one of this kind may be scanned again for.
    pub(crate) fn rescans(&self, kind: u16, mode: u16) -> impl Iterator<Item = (u16, u32)> + '_ {
        let list = &self.rescans[self.course(kind) as usize..];
        let all = list[1..].chunks_exact(3).take(list[0] as usize);
        all.filter(move |it| it[0] == u32::from(mode)).map(|it| (it[1] as u16, it[2]))
    }

    /// Moves `behind` past a token, and gives its symbol if it is not trivia.
    #[inline(always)]
    pub(crate) fn pass(&self, kind: u16, is_trivia: bool, text: &[u8], behind: &mut Behind) -> u16 {
        if !is_trivia {
            return self.pass_token(kind, text, behind);
        }
        self.pass_trivia(text, behind);
        kind
    }

    /// Whether a kind has `as`, `more` or a rescan.
    pub fn is_special(&self, kind: u16) -> bool {
        self.reported(kind) != kind || self.course(kind) != ORDINARY
    }

    /// Whether any token has `instead_of`.
    pub fn has_rescans(&self) -> bool {
        !self.rescans.is_empty()
    }
}

/// The entry of `LexerTables::modes` to scan with in a mode.
#[inline(always)]
pub(crate) fn select(context: Option<&ContextTables>, mode: u16, behind: Behind) -> u16 {
    context.filter(|it| it.width != 1).map_or(mode, |it| it.scan_mode(mode.into(), behind))
}

/// Whether a kind, as the automata give it, is in the set of some `instead_of`.
#[inline]
pub(crate) fn may_rescan(context: Option<&ContextTables>, kind: u16) -> bool {
    context.is_some_and(|context| context.course(kind) > MORE)
}

/// The kind of a symbol.
#[inline(always)]
pub(crate) fn kind_of(context: Option<&ContextTables>, symbol: u16) -> u16 {
    context.map_or(symbol, |context| context.kinds[usize::from(symbol) * 2] as u16)
}

/// LF, CR, U+2028 or U+2029.
#[inline(always)]
fn has_line_break(text: &[u8]) -> bool {
    match text {
        [b'\n' | b'\r', ..] => true,
        [] | [_] => false,
        _ => holds_line_break(text),
    }
}

#[inline(never)]
fn holds_line_break(mut text: &[u8]) -> bool {
    const FIRST_BYTES: [ByteRange; 3] = [(b'\n', b'\n'), (b'\r', b'\r'), (0xE2, 0xE2)];
    loop {
        while let Some((block, rest)) = text.split_first_chunk() {
            match simd::mask(&FIRST_BYTES, block) {
                0 => text = rest,
                found => {
                    text = &text[simd::first(found)..];
                    break;
                }
            }
        }
        match text {
            [] => return false,
            [b'\n' | b'\r', ..] | [0xE2, 0x80, 0xA8 | 0xA9, ..] => return true,
            [_, rest @ ..] => text = rest,
        }
    }
}
