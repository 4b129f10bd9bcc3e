//! What the lexer's two stacks were like before their latest changes, so that recovery can scan
//! text again. Only changes that the parser has not yet passed are kept, which is one or two.

use alloc::collections::VecDeque;

use super::layout::Block;
use super::modes::Push;

/// A stack's length and last entry, before one push, pop or change of that entry.
#[derive(Clone, Copy, Debug)]
pub(super) enum Before {
    Modes { top: u16, length: usize, last: Option<Push> },
    Blocks { length: usize, last: Option<Block> },
}

#[derive(Clone, Debug)]
pub(super) struct Journal {
    /// Each with the least offset in the whole input that lies past its cause. They are in order,
    /// but that a token's indent or dedents, at its start, come after the changes by its pieces.
    changes: VecDeque<(usize, Before)>,
    /// No text before this offset is scanned again. Without a parser, none at all is.
    pub floor: usize,
}

impl Journal {
    pub fn new() -> Self {
        Journal { changes: VecDeque::new(), floor: usize::MAX }
    }

    #[inline]
    pub fn record(&mut self, past: usize, before: Before) {
        if past > self.floor {
            while self.changes.front().is_some_and(|change| change.0 <= self.floor) {
                self.changes.pop_front();
            }
            self.changes.push_back((past, before));
        }
    }

    /// Removes the last change that the text from `offset` on caused.
    pub fn undo(&mut self, offset: usize) -> Option<Before> {
        while self.changes.back()?.0 == offset {
            self.changes.pop_back();
        }
        self.changes.back().filter(|change| change.0 > offset)?;
        self.changes.pop_back().map(|change| change.1)
    }

    /// The first change of mode from `offset` on: the offset past its cause, and the mode before it.
    pub fn next_mode_change(&self, offset: usize) -> Option<(usize, u16)> {
        let later = self.changes.iter().rev().take_while(|change| change.0 >= offset);
        later.fold(None, |first, &(past, before)| match before {
            Before::Modes { top, .. } if past > offset => Some((past, top)),
            _ => first,
        })
    }
}
