//! Events from an `io::Read`, through a window that holds only what is not yet reported,
//! once it is past the part that hindsight reads.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use std::io::{self, ErrorKind, Read};

use crate::batch::{Batch, Unread};
use crate::event::Event;
use crate::language::Language;
use crate::lexer::{Input, Source};
use crate::parser::{drive, Engine, Feed, HINDSIGHT_BYTES};
use crate::token::Token;

/// The least room that a read is offered. The window then stays within the second-level cache.
const CHUNK: usize = 64 * 1024;

/// Recovery may scan again from the first byte that is not reported, and must then know the byte
/// before it, and whether that ends a byte order mark.
const KEPT_BEHIND: usize = 4;

struct Window<R> {
    reader: R,
    buffer: Vec<u8>,
    filled: usize,
    /// How many more bytes an offset can count.
    allowance: usize,
    ended: bool,
    grown: bool,
    failure: Option<io::Error>,
}

impl<R: Read> Source for Window<R> {
    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    fn refill(&mut self) -> bool {
        if self.buffer.len() - self.filled < CHUNK {
            self.buffer.resize(self.filled + 2 * CHUNK, 0);
        }
        while !self.ended {
            let failure = match self.reader.read(&mut self.buffer[self.filled..][..CHUNK]) {
                Ok(0) => None,
                Ok(count) if count <= self.allowance => {
                    self.filled += count;
                    self.allowance -= count;
                    self.grown = true;
                    return true;
                }
                Ok(_) => {
                    Some(io::Error::other("the stream is too long for this platform's offsets"))
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => Some(error),
            };
            (self.ended, self.failure) = (true, failure);
        }
        false
    }
}

impl<R: Read> Feed for Window<R> {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input { bytes: self.bytes(), utf8: false }
    }

    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    fn has_grown(&self) -> bool {
        self.grown
    }
}

impl<R> Window<R> {
    /// Drops the reported bytes once they outnumber the rest, so that each byte moves about once.
    fn slide(&mut self, engine: &mut Engine) {
        if !engine.reporter.out.is_empty() {
            return;
        }
        self.grown = false;
        let reported = engine.ahead.unreported().saturating_sub(KEPT_BEHIND);
        if reported >= self.filled - reported && engine.reporter.base + reported >= HINDSIGHT_BYTES
        {
            self.buffer.copy_within(reported..self.filled, 0);
            self.filled -= reported;
            engine.rebase(reported);
        }
    }
}

/// An iterator over the events of a parse that reads as it goes.
///
/// The events are the same however the reads are split. `Interrupted` is retried; any other I/O
/// error is the last item.
#[must_use = "nothing is read until the events are"]
pub struct ReadEvents<R, L: Language, const TRIVIA: bool = true> {
    language: L,
    parse: Box<Parse<R>>,
    unread: Unread,
}

struct Parse<R> {
    window: Window<R>,
    engine: Engine,
    batch: Batch,
}

impl<R: Read> Parse<R> {
    #[inline(never)]
    fn refill<L: Language, const TRIVIA: bool>(&mut self, language: L) -> Unread {
        let (Parse { window, engine, batch }, mut unread) = (self, 0..0);
        while unread.is_empty() && !engine.is_finished() {
            window.slide(engine);
            unread = batch.fill::<TRIVIA>(|filler| drive(language, engine, window, filler));
        }
        unread
    }
}

impl<R: Read, L: Language> ReadEvents<R, L> {
    #[doc(hidden)]
    pub fn new(language: L, entry: u32, reader: R) -> Self {
        let window = Window {
            reader,
            buffer: Vec::new(),
            filled: 0,
            allowance: usize::MAX - 1,
            ended: false,
            grown: false,
            failure: None,
        };
        let parse = Parse { window, engine: Engine::new(entry), batch: Batch::new() };
        ReadEvents { language, parse: Box::new(parse), unread: 0..0 }
    }

    /// Leaves out trivia, which is faster than filtering it.
    pub fn skip_trivia(self) -> ReadEvents<R, L, false> {
        let ReadEvents { language, mut parse, unread } = self;
        ReadEvents { language, unread: parse.batch.drop_trivia(unread), parse }
    }
}

impl<R: Read, L: Language, const TRIVIA: bool> ReadEvents<R, L, TRIVIA> {
    /// Sets the limit on the parser's stack and on the mode stack: 1,000,000 entries by default.
    /// Past it there is one error, and the rest of the input is garbage.
    pub fn max_depth(mut self, entries: usize) -> Self {
        self.parse.engine.set_max_depth(entries);
        self
    }

    /// Sets the limit on the work of deferred decisions: 1,000 steps a token by default. Past it
    /// there is one error, and the parse goes on with the best reading so far.
    pub fn max_work(mut self, steps: usize) -> Self {
        self.parse.engine.deferrals.max_work = steps;
        self
    }

    /// The text of the token that `next` gave last. An earlier token's may be gone.
    pub fn text(&self, token: &Token<L::Token>) -> Option<&[u8]> {
        let base = self.parse.engine.reporter.base;
        self.parse.window.bytes().get(token.start.checked_sub(base)?..token.end - base)
    }
}

// There is no `fold` of its own: a closure over `io::Result` is too large to be inlined at each
// step of the machine, and calling it there took 1.4 times as long as going through the batch.
impl<R: Read, L: Language, const TRIVIA: bool> Iterator for ReadEvents<R, L, TRIVIA> {
    type Item = io::Result<Event<L>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.unread.is_empty() {
            self.unread = self.parse.refill::<L, TRIVIA>(self.language);
        }
        let Parse { window, engine, batch } = &mut *self.parse;
        match self.unread.next() {
            Some(at) => Some(Ok(batch.read(at, self.language, engine.reporter.base))),
            None => window.failure.take().map(Err),
        }
    }
}

impl<R: Read, L: Language, const TRIVIA: bool> FusedIterator for ReadEvents<R, L, TRIVIA> {}
