//! Everything the lexer knows about one grammar, as data.
//!
//! Slices are `Cow`s, so that one type serves as a `static` in generated code and as an owned value
//! in the interpreter.

use super::encodings::ModeTable;
use alloc::borrow::Cow;

/// A grammar's lexer. Token kinds and modes are indices; mode 0 is `default` and kind 0 is `EOF`.
#[derive(Clone, Debug, PartialEq, Eq)]
// Only tables that have no `shortcut` are ever compared.
#[allow(unpredictable_function_pointer_comparisons)]
pub struct LexerTables {
    /// By token kind.
    pub tokens: Cow<'static, [TokenInfo]>,
    /// What `TokenInfo::effect` refers to.
    pub effects: Cow<'static, [Effect]>,
    /// By mode.
    pub modes: Cow<'static, [Mode]>,
    /// The distinct automata; modes with the same tokens share one.
    pub automata: Cow<'static, [ModeTable]>,
    /// `CONDITION_ROW` kinds for each accept that depends on what follows: see `resolve`.
    pub conditions: Cow<'static, [u16]>,
    /// The tokens of `@layout`.
    pub layout: Option<Layout>,
    /// The built-in `BOM`. A grammar's own `BOM` replaces it, and is an ordinary token.
    pub bom: Option<u16>,
    /// The kind of `?`.
    pub unmatched: u16,
    /// The general lexer tries this ahead of the tables.
    pub shortcut: Option<Shortcut>,
}

/// `Scanner::scan` of generated code, given the mode, the input and the start.
pub type Shortcut = fn(u16, &[u8], usize) -> (u16, usize);

/// What the lexer does with a token of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenInfo {
    /// Whether rules never see it.
    pub trivia: bool,
    /// An index into `LexerTables::effects`, or `NO_EFFECT`.
    pub effect: u16,
}

/// The effect of a token that has neither mode actions nor a fence.
pub const NO_EFFECT: u16 = u16::MAX;

/// A token that rules see, and that has no effect.
pub const REAL: TokenInfo = TokenInfo { trivia: false, effect: NO_EFFECT };

/// Trivia that has no effect.
pub const TRIVIA: TokenInfo = TokenInfo { trivia: true, effect: NO_EFFECT };

/// What happens once a token has won.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effect {
    /// Run in order.
    pub actions: Cow<'static, [Action]>,
    /// How the token runs on.
    pub fence: Option<Fence>,
}

/// A change to the mode stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Enters a mode.
    Push(u16),
    /// Leaves the top mode, unless it is the only one.
    Pop,
    /// Replaces the top mode.
    Switch(u16),
}

/// `until(…)`: the token runs on through the first closer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fence {
    /// The opener's bytes before the labelled text.
    pub before: usize,
    /// The opener's bytes after the labelled text.
    pub after: usize,
    /// The closer's bytes, with `LABEL` wherever the labelled text stands.
    pub closer: Cow<'static, [u16]>,
}

/// In `Fence::closer`, the opener's labelled text.
pub const LABEL: u16 = 256;

/// A lexer mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    /// An index into `LexerTables::automata`.
    pub automaton: u16,
    /// Whether the off-side rule holds here: there is a `@layout`, and its `NEWLINE` can win.
    pub layout: bool,
}

/// The token kinds of `@layout`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Ends a logical line.
    pub newline: u16,
    /// Opens a block.
    pub indent: u16,
    /// Closes a block.
    pub dedent: u16,
}

/// The accept of a state that matches no token. No pattern matches `EOF`, so its id is free.
pub const NO_TOKEN: u16 = 0;

/// Accepts from here up depend on what follows the match; the rest of the value numbers a row of
/// `LexerTables::conditions`.
pub const CONDITIONAL: u16 = 0x8000;

/// A row of conditions has a kind for each ASCII byte, then one for any other byte, then one for
/// the end of input.
pub const CONDITION_ROW: usize = 130;

impl LexerTables {
    /// The automaton of a mode.
    #[inline]
    pub fn automaton(&self, mode: u16) -> &ModeTable {
        &self.automata[usize::from(self.modes[usize::from(mode)].automaton)]
    }

    /// The kind that a state's accept gives before `next` (`None` at the end of input), or
    /// `NO_TOKEN`.
    #[inline]
    pub fn resolve(&self, accept: u16, next: Option<u8>) -> u16 {
        if accept < CONDITIONAL {
            return accept;
        }
        let column = next.map_or(CONDITION_ROW - 1, |byte| usize::from(byte.min(0x80)));
        self.conditions[usize::from(accept - CONDITIONAL) * CONDITION_ROW + column]
    }

    /// Whether a kind is trivia. False for a number that is no kind.
    #[inline]
    pub fn is_trivia(&self, kind: u16) -> bool {
        self.tokens.get(usize::from(kind)).is_some_and(|token| token.trivia)
    }

    /// A kind's mode actions and fence, if it has either.
    #[inline]
    pub fn effect(&self, kind: u16) -> Option<&Effect> {
        self.effects.get(usize::from(self.tokens.get(usize::from(kind))?.effect))
    }
}
