//! The two sinks behind the event iterators: one fills a buffer for `next`, one calls a closure.

use alloc::boxed::Box;
use alloc::collections::VecDeque;

use crate::error::{Error, RawError};
use crate::event::Event;
use crate::language::Language;
use crate::parser::{Sink, MOST_EVENTS};
use crate::token::Token;

/// A power of two, so that a mask stands in for the bounds check.
const CAPACITY: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tag {
    Enter,
    Wrap,
    Exit,
    Token,
    Trivia,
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
    slots: Box<[Slot; CAPACITY]>,
    errors: VecDeque<Box<RawError>>,
    read: usize,
    written: usize,
}

impl Batch {
    pub fn new() -> Self {
        let slots = Box::new([Slot { tag: Tag::Exit, kind: 0, start: 0, end: 0 }; CAPACITY]);
        Batch { slots, errors: VecDeque::new(), read: 0, written: 0 }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.read == self.written
    }

    /// Replaces the batch with what `drive` feeds to the sink.
    #[inline(always)]
    pub fn fill<const TRIVIA: bool>(
        &mut self,
        drive: impl FnOnce(Filler<'_, TRIVIA>) -> Filler<'_, TRIVIA>,
    ) {
        self.written =
            drive(Filler { slots: &mut self.slots, errors: &mut self.errors, written: 0 }).written;
        self.read = 0;
    }

    pub fn drop_trivia(&mut self) {
        let mut kept = self.read;
        for at in self.read..self.written {
            self.slots[kept] = self.slots[at];
            kept += usize::from(self.slots[at].tag != Tag::Trivia);
        }
        self.written = kept;
    }

    /// The next event of a batch that is not empty.
    #[inline(always)]
    pub fn pop<L: Language>(&mut self, language: L, base: usize) -> Option<Event<L>> {
        let Slot { tag, kind, start, end } = self.slots[self.read % CAPACITY];
        self.read += 1;
        let token = |trivia| Token {
            kind: language.token_kind(kind),
            trivia,
            start: base + start,
            end: base + end,
        };
        Some(match tag {
            Tag::Token | Tag::Trivia => Event::Token(token(tag == Tag::Trivia)),
            Tag::Enter => Event::Enter(language.node_kind(kind)),
            Tag::Wrap => Event::Wrap(language.node_kind(kind)),
            Tag::Exit => Event::Exit(language.node_kind(kind)),
            Tag::Garbage => Event::Garbage(token(false)),
            Tag::Error => Event::Error(Error { language, raw: self.errors.pop_front()? }),
        })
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
    /// Added to offsets.
    pub base: usize,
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
        Token {
            kind: self.language.token_kind(kind),
            trivia,
            start: self.base + start,
            end: self.base + end,
        }
    }

    /// Folds what an earlier `next` left waiting.
    pub fn drain(&mut self, batch: &mut Batch) {
        while !batch.is_empty() {
            if let Some(event) = batch.pop(self.language, self.base) {
                self.send(event);
            }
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
