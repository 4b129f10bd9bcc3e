//! Events to a [`Store`]. Each event costs a push or a store; the rest waits for `finish`.
//!
//! A `Wrap` opens a node that belongs before slots already written. A small operand is moved aside
//! at once. Doing so always would make a chain of wraps quadratic, so the others are written where
//! they arrive, and one backward pass moves them all.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use super::store::{Large, Slot, Store, GAP, GARBAGE, HUGE, LARGE, TOKEN, TRIVIA};
use crate::error::{Error, RawError};
use crate::events::Whole;
use crate::language::Language;
use crate::lexer::Input;
use crate::parser::{drive, Engine, Sink, MOST_EVENTS};

/// Set in the kind of a node that has yet to be moved. Its `start` is the slot to move it before.
const UNMOVED: u16 = 0x8000;
/// The largest operand that is moved aside at once. It is too small to hold an unmoved or a large node.
const SMALL_OPERAND: usize = 16;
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
    large: Vec<Large>,
    /// The slots of the wraps that have yet to be moved, ascending.
    unmoved: Vec<u32>,
    has_gaps: bool,
    errors: Vec<Error<L>>,
    language: L,
}

/// The sink. It never grows or drops a `Vec`, since either would force the whole machine out of its
/// registers. It pauses the parse instead, and is given more room.
struct Writer<'a, L: Language> {
    slots: ManuallyDrop<Vec<Slot>>,
    /// The slots from here on are trivia that is held back: a node that closes ends before it.
    settled: usize,
    /// `open[..depth]` are open, and `open[depth]` is the node that closed last.
    open: &'a mut [Open],
    depth: usize,
    /// For what is rare. Its own `slots` are lent out meanwhile.
    builder: &'a mut Builder<L>,
}

impl<L: Language> Builder<L> {
    /// Parses all of `input`.
    pub fn run(language: L, mut engine: Engine, input: Input<'_>) -> Self {
        let (slots, large, unmoved, errors) = Default::default();
        let mut builder = Builder { slots, large, unmoved, has_gaps: false, errors, language };
        // Data formats stay within this guess, and pages that are never touched cost nothing.
        let mut slots =
            Vec::with_capacity((input.bytes.len() / 4).min(MOST_RESERVED) + 2 * MOST_EVENTS);
        let (mut open, mut depth) = (Vec::new(), 0);
        while !engine.is_finished() {
            slots.reserve(2 * MOST_EVENTS);
            open.resize(open.len().max(2 * (depth + MOST_EVENTS)), Open { index: 0, first: 0 });
            let (settled, lent) = (slots.len(), ManuallyDrop::new(slots));
            let writer =
                Writer { slots: lent, settled, open: &mut open, depth, builder: &mut builder };
            let writer = drive(language, &mut engine, &mut Whole(input), writer);
            (slots, depth) = (ManuallyDrop::into_inner(writer.slots), writer.depth);
        }
        Builder { slots, ..builder }
    }

    /// Nothing if there are more slots than 32 bits can count.
    pub fn finish(mut self, input_length: u32) -> Option<(Store, Vec<Error<L>>)> {
        if self.slots.len() >= (u32::MAX - u32::from(HUGE)) as usize {
            return None;
        }
        self.slots.reserve_exact(2);
        self.slots.push(Slot { start: input_length, kind: 0, tag: GAP });
        self.large.sort_unstable_by_key(|node| node.index);
        if !self.unmoved.is_empty() {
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
        let mut index = self.slots.len();
        loop {
            if lifted.is_empty() {
                // Nothing moves until the next wrap.
                while self.unmoved.pop_if(|wrap| *wrap as usize >= index).is_some() {}
                index = self.unmoved.last().map_or(0, |&wrap| wrap as usize + 1);
                let kept = self.large.partition_point(|node| (node.index as usize) < index);
                moved.extend(self.large.drain(kept..).rev());
            }
            let Some(previous) = index.checked_sub(1) else { break };
            index = previous;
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
    fn note_unmoved(&mut self, index: u32) {
        self.unmoved.push(index);
    }

    #[cold]
    #[inline(never)]
    fn note_large(&mut self, slot: &mut Slot, node: Large) {
        slot.tag = size_tag(node.size);
        self.large.push(node);
    }
}

#[inline]
fn size_tag(size: u32) -> u16 {
    size.min(HUGE.into()) as u16
}

impl<L: Language> Writer<'_, L> {
    #[inline(always)]
    fn push(&mut self, slot: Slot) {
        // This shows the compiler that `push` does not grow.
        assert!(self.slots.len() != self.slots.capacity(), "`is_full` leaves room for a routine");
        self.slots.push(slot);
    }

    #[inline(always)]
    fn write(&mut self, start: usize, kind: u16, tag: u16) {
        self.push(Slot { start: start as u32, kind, tag });
        self.settled = self.slots.len();
    }
}

impl<L: Language> Sink for Writer<'_, L> {
    const TRIVIA: bool = true;
    const HOLDS: bool = true;

    #[inline(always)]
    fn enter(&mut self, kind: u16, at: usize) {
        let index = self.slots.len() as u32;
        self.open[self.depth] = Open { index, first: index };
        self.depth += 1;
        self.write(at, kind, 0);
    }

    #[inline(always)]
    fn wrap(&mut self, kind: u16) {
        let operand = &mut self.open[self.depth];
        let first = operand.first as usize;
        self.depth += 1;
        let is_small = self.settled.wrapping_sub(first) <= SMALL_OPERAND;
        let at = if is_small { first } else { self.settled };
        operand.index = at as u32;
        let end = self.slots.len();
        self.push(Slot { start: 0, kind: 0, tag: 0 });
        self.slots.copy_within(at..end, at + 1);
        self.settled += 1;
        if is_small {
            self.slots[at].kind = kind;
        } else {
            self.slots[at] = Slot { start: first as u32, kind: kind | UNMOVED, tag: 0 };
            self.builder.note_unmoved(at as u32);
        }
    }

    #[inline(always)]
    fn exit(&mut self, _kind: u16) {
        self.depth -= 1;
        let Open { index, first } = self.open[self.depth];
        let size = (self.settled as u32).wrapping_sub(first);
        self.slots[index as usize].tag = size as u16;
        if size as usize >= LARGE {
            self.builder.note_large(&mut self.slots[index as usize], Large { index, size });
        }
    }

    #[inline(always)]
    fn token(&mut self, kind: u16, start: usize, _end: usize) {
        self.write(start, kind, TOKEN);
    }

    #[inline(always)]
    fn trivia(&mut self, kind: u16, start: usize, _end: usize) {
        self.write(start, kind, TRIVIA);
    }

    fn garbage(&mut self, kind: u16, start: usize, _end: usize) {
        self.write(start, kind, GARBAGE);
    }

    fn error(&mut self, raw: Box<RawError>) {
        self.builder.errors.push(Error { language: self.builder.language, raw });
    }

    #[inline(always)]
    fn hold(&mut self, kind: u16, start: usize, most: usize) -> bool {
        let has_room = self.slots.len() - self.settled < most;
        if has_room {
            self.push(Slot { start: start as u32, kind, tag: TRIVIA });
        }
        has_room
    }

    #[inline(always)]
    fn take_held(&mut self) -> Option<(u16, usize)> {
        let held = if self.slots.len() > self.settled { self.slots.pop() } else { None };
        held.map(|slot| (slot.kind, slot.start as usize))
    }

    fn gap(&mut self) {
        self.write(0, 0, GAP);
        self.builder.has_gaps = true;
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.slots.len() + MOST_EVENTS > self.slots.capacity()
            || self.depth + MOST_EVENTS > self.open.len()
    }
}
