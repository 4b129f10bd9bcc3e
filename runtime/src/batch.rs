//! The two sinks behind the event iterators: one fills a buffer for `next`, one calls a closure.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::ops::Range;

use crate::error::{Error, RawError};
use crate::event::Event;
use crate::language::Language;
use crate::parser::{Sink, MOST_EVENTS};
use crate::token::Token;

/// A power of two, so that a mask stands in for the bounds check.
const CAPACITY: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Tag {
    Token,
    Trivia,
    Enter,
    Wrap,
    Exit,
    Garbage,
    Error,
}

#[derive(Clone, Copy)]
struct Slot {
    tag: Tag,
    kind: u16,
    start: usize,
    end: usize,
}

/// Events that wait for `next`. Returning from the machine for each one is much slower.
pub(crate) struct Batch {
    slots: [Slot; CAPACITY],
    errors: VecDeque<Box<RawError>>,
}

/// The slots that are still to be read. An iterator keeps them apart from its boxed state, whose
/// address escapes, so that they can stay in registers.
pub(crate) type Unread = Range<usize>;

impl Batch {
    pub fn new() -> Self {
        let slots = [Slot { tag: Tag::Exit, kind: 0, start: 0, end: 0 }; CAPACITY];
        Batch { slots, errors: VecDeque::new() }
    }

    /// Replaces the batch with what `drive` feeds to the sink.
    #[inline(always)]
    pub fn fill<const TRIVIA: bool>(
        &mut self,
        drive: impl FnOnce(Filler<'_, TRIVIA>) -> Filler<'_, TRIVIA>,
    ) -> Unread {
        0..drive(Filler { slots: &mut self.slots, errors: &mut self.errors, written: 0 }).written
    }

    pub fn drop_trivia(&mut self, unread: Unread) -> Unread {
        let mut kept = unread.start..unread.start;
        for at in unread {
            self.slots[kept.end] = self.slots[at];
            kept.end += usize::from(self.slots[at].tag != Tag::Trivia);
        }
        kept
    }

    /// The event in a slot. Slots are read in order, each once.
    #[inline(always)]
    pub fn read<L: Language>(&mut self, at: usize, language: L, base: usize) -> Event<L> {
        let Slot { tag, kind, start, end } = self.slots[at % CAPACITY];
        let token = |trivia| Token {
            kind: language.token_kind(kind),
            trivia,
            start: base + start,
            end: base + end,
        };
        // Tests in order of frequency are faster than a jump table.
        if tag <= Tag::Trivia {
            Event::Token(token(tag == Tag::Trivia))
        } else if tag == Tag::Exit {
            Event::Exit(language.node_kind(kind))
        } else if tag < Tag::Exit {
            let kind = language.node_kind(kind);
            if tag == Tag::Enter {
                Event::Enter(kind)
            } else {
                Event::Wrap(kind)
            }
        } else if tag == Tag::Garbage {
            Event::Garbage(token(false))
        } else {
            Event::Error(Error { language, raw: self.next_error() })
        }
    }

    #[cold]
    fn next_error(&mut self) -> Box<RawError> {
        self.errors.pop_front().expect("each error's slot has its error")
    }
}

pub(crate) struct Filler<'a, const TRIVIA: bool> {
    slots: &'a mut [Slot; CAPACITY],
    errors: &'a mut VecDeque<Box<RawError>>,
    written: usize,
}

impl<const TRIVIA: bool> Filler<'_, TRIVIA> {
    #[inline(always)]
    fn node(&mut self, tag: Tag, kind: u16) {
        let slot = &mut self.slots[self.written % CAPACITY];
        (slot.tag, slot.kind) = (tag, kind);
        self.written += 1;
    }

    #[inline(always)]
    fn leaf(&mut self, tag: Tag, kind: u16, start: usize, end: usize) {
        self.slots[self.written % CAPACITY] = Slot { tag, kind, start, end };
        self.written += 1;
    }
}

impl<const TRIVIA: bool> Sink for Filler<'_, TRIVIA> {
    const TRIVIA: bool = TRIVIA;

    #[inline(always)]
    fn enter(&mut self, kind: u16, _: usize) {
        self.node(Tag::Enter, kind);
    }

    #[inline(always)]
    fn wrap(&mut self, kind: u16) {
        self.node(Tag::Wrap, kind);
    }

    #[inline(always)]
    fn exit(&mut self, kind: u16) {
        self.node(Tag::Exit, kind);
    }

    #[inline(always)]
    fn token(&mut self, kind: u16, start: usize, end: usize) {
        self.leaf(Tag::Token, kind, start, end);
    }

    #[inline(always)]
    fn trivia(&mut self, kind: u16, start: usize, end: usize) {
        self.leaf(Tag::Trivia, kind, start, end);
    }

    fn garbage(&mut self, kind: u16, start: usize, end: usize) {
        self.leaf(Tag::Garbage, kind, start, end);
    }

    fn error(&mut self, error: Box<RawError>) {
        self.errors.push_back(error);
        self.node(Tag::Error, 0);
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.written >= CAPACITY - MOST_EVENTS
    }
}

/// Folds events as the machine makes them.
pub(crate) struct Folder<L, B, F, const TRIVIA: bool> {
    pub language: L,
    /// Empty only while `fold` runs.
    pub accumulator: Option<B>,
    pub fold: F,
}

impl<L: Language, B, F: FnMut(B, Event<L>) -> B, const TRIVIA: bool> Folder<L, B, F, TRIVIA> {
    #[inline(always)]
    fn send(&mut self, event: Event<L>) {
        if let Some(accumulator) = self.accumulator.take() {
            self.accumulator = Some((self.fold)(accumulator, event));
        }
    }

    #[inline(always)]
    fn make(&self, kind: u16, trivia: bool, start: usize, end: usize) -> Token<L::Token> {
        Token { kind: self.language.token_kind(kind), trivia, start, end }
    }

    /// Folds what an earlier `next` left waiting.
    pub fn drain(&mut self, batch: &mut Batch, unread: Unread) {
        for at in unread {
            self.send(batch.read(at, self.language, 0));
        }
    }

    pub fn finish(self) -> B {
        self.accumulator.expect("`send` puts the accumulator back")
    }
}

impl<L: Language, B, F: FnMut(B, Event<L>) -> B, const TRIVIA: bool> Sink
    for Folder<L, B, F, TRIVIA>
{
    const TRIVIA: bool = TRIVIA;

    #[inline(always)]
    fn enter(&mut self, kind: u16, _: usize) {
        self.send(Event::Enter(self.language.node_kind(kind)));
    }

    #[inline(always)]
    fn wrap(&mut self, kind: u16) {
        self.send(Event::Wrap(self.language.node_kind(kind)));
    }

    #[inline(always)]
    fn exit(&mut self, kind: u16) {
        self.send(Event::Exit(self.language.node_kind(kind)));
    }

    #[inline(always)]
    fn token(&mut self, kind: u16, start: usize, end: usize) {
        self.send(Event::Token(self.make(kind, false, start, end)));
    }

    #[inline(always)]
    fn trivia(&mut self, kind: u16, start: usize, end: usize) {
        self.send(Event::Token(self.make(kind, true, start, end)));
    }

    #[inline(always)]
    fn garbage(&mut self, kind: u16, start: usize, end: usize) {
        self.send(Event::Garbage(self.make(kind, false, start, end)));
    }

    #[inline(always)]
    fn error(&mut self, raw: Box<RawError>) {
        self.send(Event::Error(Error { language: self.language, raw }));
    }
}
