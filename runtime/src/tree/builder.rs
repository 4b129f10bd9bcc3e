//! Events to a [`Store`]. Each event costs a push or a store; the rest waits for `finish`.
//!
//! A `Wrap` opens a node that belongs before slots already written. Inserting it would make a chain
//! of wraps quadratic, so it is written where it arrives, and one backward pass moves them all.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::store::{Large, Slot, Store, GAP, GARBAGE, HUGE, LARGE, TOKEN, TRIVIA};
use crate::error::{Error, RawError};
use crate::language::Language;
use crate::parser::Sink;

/// Set in the kind of a node that has yet to be moved. Its `start` is the slot to move it before.
const UNMOVED: u16 = 0x8000;
/// The most slots reserved on a guess.
const MOST_RESERVED: usize = 1 << 24;

#[derive(Clone, Copy)]
struct Open {
    index: u32,
    /// The first slot of the subtree: `index`, or for a wrap the first slot of its operand.
    first: u32,
}

/// Indices are cut to 32 bits unchecked, which is harmless until `finish` checks their number.
pub(super) struct Builder<L: Language> {
    slots: Vec<Slot>,
    open: Vec<Open>,
    /// The node that closed last.
    closed: Option<Open>,
    large: Vec<Large>,
    has_wraps: bool,
    has_gaps: bool,
    errors: Vec<Error<L>>,
    language: L,
}

impl<L: Language> Builder<L> {
    pub fn new(language: L, input_length: usize) -> Self {
        // Data formats stay within this guess, and pages that are never touched cost nothing.
        let slots = Vec::with_capacity((input_length / 4).min(MOST_RESERVED) + 16);
        let (open, large, errors) = (Vec::with_capacity(64), Vec::new(), Vec::new());
        Builder {
            slots,
            open,
            closed: None,
            large,
            has_wraps: false,
            has_gaps: false,
            errors,
            language,
        }
    }

    /// Nothing if there are more slots than 32 bits can count.
    pub fn finish(mut self, input_length: u32) -> Option<(Store, Vec<Error<L>>)> {
        if self.slots.len() >= (u32::MAX - u32::from(HUGE)) as usize {
            return None;
        }
        self.slots.reserve_exact(2);
        self.slots.push(Slot { start: input_length, kind: 0, tag: GAP });
        self.large.sort_unstable_by_key(|node| node.index);
        if self.has_wraps {
            self.move_wraps();
        }
        self.raise_root();
        if self.has_gaps {
            self.place_gaps();
        }
        if self.slots.capacity() > 2 * self.slots.len() {
            self.slots.shrink_to_fit();
        }
        Some((Store::new(self.slots, self.large), self.errors))
    }

    /// Going backward, lifts each wrap out and puts it down again once its operand has passed.
    fn move_wraps(&mut self) {
        let mut moved = Vec::with_capacity(self.large.len());
        let mut lifted: Vec<(Slot, Option<Large>)> = Vec::new();
        for index in (0..self.slots.len()).rev() {
            let slot = self.slots[index];
            let large = self.large.pop_if(|node| node.index as usize == index);
            if slot.kind & UNMOVED != 0 {
                lifted.push((slot, large));
                continue;
            }
            let mut next = Some((slot, large));
            while let Some((Slot { kind, tag, .. }, large)) = next {
                let to = index + lifted.len();
                self.slots[to] = Slot { start: slot.start, kind: kind & !UNMOVED, tag };
                moved.extend(large.map(|node| Large { index: to as u32, ..node }));
                next = lifted.pop_if(|(wrap, _)| wrap.start as usize == index);
            }
        }
        moved.reverse();
        self.large = moved;
    }

    /// Makes the first outermost node adopt all that lies outside it. A grammar without rules has no
    /// node, and gets one of kind 0.
    fn raise_root(&mut self) {
        match self.slots.iter().position(|slot| slot.is_node()) {
            Some(first) => {
                self.slots[..=first].rotate_right(1);
                let first = first as u32;
                self.large.retain(|node| node.index != first);
                let before = self.large.iter_mut().take_while(|node| node.index < first);
                before.for_each(|node| node.index += 1);
            }
            None => self.slots.insert(0, Slot { start: 0, kind: 0, tag: 1 }),
        }
        let size = self.slots.len() as u32 - 1;
        self.slots[0] = Slot { start: 0, kind: self.slots[0].kind, tag: size_tag(size) };
        self.large.insert(0, Large { index: 0, size });
    }

    /// A gap starts where the next slot does.
    fn place_gaps(&mut self) {
        for index in (0..self.slots.len() - 1).rev() {
            if self.slots[index].tag == GAP {
                self.slots[index].start = self.slots[index + 1].start;
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn note_large(large: &mut Vec<Large>, index: u32, size: u32) {
        large.push(Large { index, size });
    }
}

#[inline]
fn size_tag(size: u32) -> u16 {
    size.min(HUGE.into()) as u16
}

impl<L: Language> Sink for Builder<L> {
    const TRIVIA: bool = true;

    #[inline]
    fn enter(&mut self, kind: u16, at: usize) {
        let index = self.slots.len() as u32;
        self.open.push(Open { index, first: index });
        self.slots.push(Slot { start: at as u32, kind, tag: 0 });
    }

    #[inline]
    fn wrap(&mut self, kind: u16) {
        let first = self.closed.map_or(0, |operand| operand.first);
        self.open.push(Open { index: self.slots.len() as u32, first });
        self.slots.push(Slot { start: first, kind: kind | UNMOVED, tag: 0 });
        self.has_wraps = true;
    }

    #[inline]
    fn exit(&mut self, _kind: u16) {
        self.closed = self.open.pop();
        let Some(Open { index, first }) = self.closed else { return };
        let size = (self.slots.len() as u32).wrapping_sub(first);
        self.slots[index as usize].tag = size_tag(size);
        if size as usize >= LARGE {
            Self::note_large(&mut self.large, index, size);
        }
    }

    #[inline]
    fn token(&mut self, kind: u16, start: usize, _end: usize) {
        self.slots.push(Slot { start: start as u32, kind, tag: TOKEN });
    }

    #[inline]
    fn trivia(&mut self, kind: u16, start: usize, _end: usize) {
        self.slots.push(Slot { start: start as u32, kind, tag: TRIVIA });
    }

    fn garbage(&mut self, kind: u16, start: usize, _end: usize) {
        self.slots.push(Slot { start: start as u32, kind, tag: GARBAGE });
    }

    fn error(&mut self, raw: Box<RawError>) {
        self.errors.push(Error { language: self.language, raw });
    }

    fn gap(&mut self) {
        self.slots.push(Slot { start: 0, kind: 0, tag: GAP });
        self.has_gaps = true;
    }
}
