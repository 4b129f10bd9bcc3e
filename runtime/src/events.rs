//! Events from text in memory.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter::FusedIterator;

use crate::batch::{Batch, Folder};
use crate::event::Event;
use crate::language::Language;
use crate::lexer::{Input, Source};
use crate::parser::{drive, Engine, Feed};

struct Whole<'t>(Input<'t>);

impl Source for Whole<'_> {
    fn bytes(&self) -> &[u8] {
        self.0.bytes
    }

    fn refill(&mut self) -> bool {
        false
    }
}

impl Feed for Whole<'_> {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input { bytes: self.0.bytes, utf8: self.0.utf8 }
    }
}

/// An iterator over the events of a parse.
///
/// `fold` and `for_each` are faster than a `for` loop, since the parser does not return between
/// events. `TRIVIA` says whether trivia is among them.
#[must_use = "nothing is parsed until the events are read"]
pub struct Events<'t, L: Language, const TRIVIA: bool = true> {
    language: L,
    whole: Whole<'t>,
    engine: Box<Engine>,
    batch: Batch,
}

impl<'t, L: Language> Events<'t, L> {
    #[doc(hidden)]
    pub fn new(language: L, entry: u32, input: Input<'t>) -> Self {
        Events {
            language,
            whole: Whole(input),
            engine: Box::new(Engine::new(entry)),
            batch: Batch::new(),
        }
    }

    /// Leaves out trivia, which is faster than filtering it.
    pub fn skip_trivia(mut self) -> Events<'t, L, false> {
        self.batch.drop_trivia();
        Events {
            language: self.language,
            whole: self.whole,
            engine: self.engine,
            batch: self.batch,
        }
    }

    /// Runs one state on the general machine and gives its events, for `ellkay parse --trace`.
    #[doc(hidden)]
    pub fn trace(&mut self) -> Option<Traced<L>> {
        let engine = &mut *self.engine;
        let state = Some(engine.state).filter(|&state| state != 0)?;
        let callers = engine.stack.depth;
        let lookahead = engine.lookahead(self.language, &mut self.whole);
        let modes = engine.ahead.lexer.mode_stack().collect();
        engine.step(self.language, &mut self.whole);
        let fold = |mut events: Vec<Event<L>>, event| {
            events.push(event);
            events
        };
        let mut folder = Folder::<_, _, _, true> {
            language: self.language,
            base: 0,
            accumulator: Some(Vec::new()),
            fold,
        };
        engine.reporter.out.drain(..).for_each(|output| output.send(&mut folder));
        Some(Traced { state, callers, lookahead, modes, events: folder.finish() })
    }
}

/// One state as it ran.
#[doc(hidden)]
pub struct Traced<L: Language> {
    pub state: u32,
    pub callers: usize,
    pub lookahead: Vec<u16>,
    /// The mode stack after scanning the lookahead, from the bottom.
    pub modes: Vec<u16>,
    pub events: Vec<Event<L>>,
}

impl<L: Language, const TRIVIA: bool> Events<'_, L, TRIVIA> {
    /// Sets the limit on the parser's stack and on the mode stack: 1,000,000 entries by default.
    /// Past it there is one error, and the rest of the input is garbage.
    pub fn max_depth(mut self, entries: usize) -> Self {
        self.engine.set_max_depth(entries);
        self
    }

    #[inline(never)]
    fn refill(&mut self) {
        let Events { language, whole, engine, batch } = self;
        batch.fill::<TRIVIA>(|filler| drive(*language, engine, whole, filler));
    }
}

impl<L: Language, const TRIVIA: bool> Iterator for Events<'_, L, TRIVIA> {
    type Item = Event<L>;

    #[inline(always)]
    fn next(&mut self) -> Option<Event<L>> {
        if self.batch.is_empty() {
            self.refill();
            if self.batch.is_empty() {
                return None;
            }
        }
        self.batch.pop(self.language, 0)
    }

    #[inline]
    fn fold<B, F: FnMut(B, Event<L>) -> B>(mut self, init: B, fold: F) -> B {
        let mut folder = Folder::<L, B, F, TRIVIA> {
            language: self.language,
            base: 0,
            accumulator: Some(init),
            fold,
        };
        folder.drain(&mut self.batch);
        drive(self.language, &mut self.engine, &mut self.whole, folder).finish()
    }
}

impl<L: Language, const TRIVIA: bool> FusedIterator for Events<'_, L, TRIVIA> {}

/// Parses all of `input` into `sink`.
pub(crate) fn parse_into<L: Language, S: crate::parser::Sink>(
    language: L,
    entry: u32,
    input: Input<'_>,
    max_depth: usize,
    sink: S,
) -> S {
    let mut engine = Engine::new(entry);
    engine.set_max_depth(max_depth);
    drive(language, &mut engine, &mut Whole(input), sink)
}
