//! Events from text in memory.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter::FusedIterator;

use crate::batch::{Batch, Folder, Unread};
use crate::event::Event;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::{Input, Lexeme, Role, Source};
use crate::parser::{drive, Engine, Feed, Profile};

pub(crate) struct Whole<'t>(pub Input<'t>);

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
    parse: Box<Parse<'t>>,
    unread: Unread,
}

struct Parse<'t> {
    whole: Whole<'t>,
    engine: Engine,
    batch: Batch,
}

impl Parse<'_> {
    #[inline(never)]
    fn refill<L: Language, const TRIVIA: bool>(&mut self, language: L) -> Unread {
        let Parse { whole, engine, batch } = self;
        batch.fill::<TRIVIA>(|filler| drive(language, engine, whole, filler))
    }
}

impl<'t, L: Language> Events<'t, L> {
    #[doc(hidden)]
    #[inline]
    pub fn new(language: L, entry: u32, input: Input<'t>) -> Self {
        let parse = Parse { whole: Whole(input), engine: Engine::new(entry), batch: Batch::new() };
        Events { language, parse: Box::new(parse), unread: 0..0 }
    }

    /// Leaves out trivia, which is faster than filtering it.
    #[inline]
    pub fn skip_trivia(self) -> Events<'t, L, false> {
        let Events { language, mut parse, unread } = self;
        Events { language, unread: parse.batch.drop_trivia(unread), parse }
    }

    pub(crate) fn engine(&mut self) -> &mut Engine {
        &mut self.parse.engine
    }

    /// Runs one state on the general machine and gives its events, for `ellkay parse --trace`.
    #[doc(hidden)]
    pub fn trace(&mut self) -> Option<Traced<L>> {
        let Parse { whole, engine, .. } = &mut *self.parse;
        let state = Some(engine.state).filter(|&state| state != 0)?;
        let callers = engine.stack.depth;
        let lookahead = engine.lookahead(self.language, whole);
        let modes = engine.ahead.lexer.mode_stack().collect();
        engine.step(self.language, whole);
        let fold = |mut events: Vec<Event<L>>, event| {
            events.push(event);
            events
        };
        let mut folder = Folder::<_, _, _, true> {
            language: self.language,
            accumulator: Some(Vec::new()),
            fold,
        };
        engine.reporter.out.drain(..).for_each(|output| output.send(&mut folder));
        Some(Traced { state, callers, lookahead, modes, events: folder.finish() })
    }
}

/// `Scanner::parsed_tokens`, from the state `entry`.
pub fn parsed_tokens<L: Language>(
    language: L,
    entry: u32,
    input: Input<'_>,
    max_depth: usize,
) -> Vec<Lexeme> {
    let mut lexemes = Vec::new();
    for event in Events::new(language, entry, input).max_depth(max_depth) {
        if let Event::Token(token) | Event::Garbage(token) = event {
            let (kind, start, end) = (token.kind.id(), token.start, token.end);
            let role = if token.trivia { Role::Trivia } else { Role::Real };
            lexemes.push(Lexeme { kind, symbol: kind, role, start, end });
        }
    }
    lexemes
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
        self.parse.engine.set_max_depth(entries);
        self
    }

    /// Sets the limit on the work of deferred decisions: 1,000 steps a token by default. Past it
    /// there is one error, and the parse goes on with the best reading so far.
    pub fn max_work(mut self, steps: usize) -> Self {
        self.parse.engine.deferrals.max_work = steps;
        self
    }

    /// Starts to record what deferred decisions cost, and gives what was recorded since the last call.
    #[doc(hidden)]
    pub fn take_profile(&mut self) -> Profile {
        let profile = self.parse.engine.deferrals.profile.replace(Box::default());
        profile.map_or_else(Profile::default, |profile| *profile)
    }
}

impl<L: Language, const TRIVIA: bool> Iterator for Events<'_, L, TRIVIA> {
    type Item = Event<L>;

    #[inline(always)]
    fn next(&mut self) -> Option<Event<L>> {
        if self.unread.is_empty() {
            self.unread = self.parse.refill::<L, TRIVIA>(self.language);
        }
        self.unread.next().map(|at| self.parse.batch.read(at, self.language, 0))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Event<L>) -> B>(mut self, init: B, fold: F) -> B {
        let mut folder =
            Folder::<L, B, F, TRIVIA> { language: self.language, accumulator: Some(init), fold };
        let Parse { whole, engine, batch } = &mut *self.parse;
        folder.drain(batch, self.unread);
        drive(self.language, engine, whole, folder).finish()
    }
}

impl<L: Language, const TRIVIA: bool> FusedIterator for Events<'_, L, TRIVIA> {}
