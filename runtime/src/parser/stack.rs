//! The explicit return stack.

use alloc::vec;
use alloc::vec::Vec;

use crate::parser::tables::ParserTables;

/// Entries on the parser's stack, and on the mode stack, unless the user asks for another limit.
pub const DEFAULT_MAX_DEPTH: usize = 1_000_000;

/// No search of the stack passes more frames than this, so that errors cost a constant each.
pub(crate) const SEARCH_DEPTH: usize = 64;

pub(crate) const NO_OPENER: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// Where the rule goes on when its callee returns.
    pub state: u32,
    /// The offset of the rule's open bracket.
    pub opener: usize,
}

const UNUSED: Frame = Frame { state: 0, opener: NO_OPENER };

/// `frames[..depth]` are the callers. `frames[depth]` always exists and is the running rule's, so
/// that noting a bracket is one store, with nothing to save at a call or undo at a return.
pub(crate) struct Stack {
    pub frames: Vec<Frame>,
    pub depth: usize,
    pub limit: usize,
}

impl Stack {
    pub fn new() -> Self {
        Stack { frames: vec![UNUSED; 64], depth: 0, limit: DEFAULT_MAX_DEPTH }
    }

    pub fn push(&mut self, state: u32) {
        self.frames[self.depth].state = state;
        self.depth += 1;
        self.reserve(0);
    }

    pub fn pop(&mut self) -> u32 {
        self.depth -= 1;
        self.frames[self.depth].state
    }

    pub fn reserve(&mut self, pushes: usize) {
        if self.depth + pushes >= self.frames.len() {
            self.frames.resize(2 * (self.depth + pushes), UNUSED);
        }
    }

    pub fn callers(&self) -> &[Frame] {
        &self.frames[..self.depth]
    }
}

/// What a search of the callers found out about a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Accepted,
    Refused,
    /// Every frame within reach may end here.
    Unknown,
}

/// Whether a caller can go on with `kind` once the rules above it have ended.
#[inline]
pub(crate) fn verdict(tables: &ParserTables, callers: &[Frame], kind: u16) -> Verdict {
    for frame in callers.iter().rev().take(SEARCH_DEPTH) {
        match tables.goes_on(frame.state, kind) {
            Some(true) => return Verdict::Accepted,
            Some(false) => return Verdict::Refused,
            None => {}
        }
    }
    Verdict::Unknown
}
