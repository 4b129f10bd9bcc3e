//! A parse in progress, and the loop that hands it from one machine to the other.

use alloc::vec::Vec;

use crate::language::Language;
use crate::lexer::context::{kind_of, ContextTables};
use crate::lexer::{Input, Lexeme, Lexis, Role, Source, MISS};
use crate::parser::deferred::Deferrals;
use crate::parser::fast::{Held, Registers, Start, Stop, MOST_HELD, MOST_PUSHES};
use crate::parser::general::General;
use crate::parser::lookahead::{Lookahead, Supply, INVENTED};
use crate::parser::recovery::History;
use crate::parser::report::Reporter;
use crate::parser::sink::Sink;
use crate::parser::stack::Stack;

/// A trace shows no more of the lookahead, which a deferral makes as long as it likes.
const MOST_TRACED: usize = 64;

/// A source as the driving loop sees it.
pub(crate) trait Feed: Source {
    fn input(&self) -> Input<'_>;

    /// Whether a read failed, so that the end of input which the lexer saw is not one.
    fn has_failed(&self) -> bool {
        false
    }

    /// Whether `drive` should return, so that reported bytes can be dropped.
    fn has_grown(&self) -> bool {
        false
    }
}

pub(crate) struct Engine {
    /// The next state to run; 0 when finished.
    pub state: u32,
    pub stack: Stack,
    pub ahead: Lookahead,
    pub reporter: Reporter,
    pub history: History,
    pub deferrals: Deferrals,
    /// A guard has found a caller that accepts the next token, so later guards need not search.
    pub accepted: bool,
    pub too_deep: bool,
    held: [Held; MOST_HELD],
}

impl Engine {
    pub fn new(entry: u32) -> Self {
        Engine {
            state: entry,
            stack: Stack::new(),
            ahead: Lookahead::new(),
            reporter: Reporter::default(),
            history: History::new(entry),
            deferrals: Deferrals::new(),
            accepted: false,
            too_deep: false,
            held: [Held::default(); MOST_HELD],
        }
    }

    pub fn set_max_depth(&mut self, entries: usize) {
        self.stack.limit = entries;
        self.ahead.lexer.set_mode_limit(entries);
    }

    pub fn is_finished(&self) -> bool {
        self.state == 0 && self.reporter.out.is_empty()
    }

    /// Runs one routine on the general machine.
    pub fn step<L: Language>(&mut self, language: L, source: &mut dyn Source) {
        let supply = Supply { lexis: Lexis::of(&language), source };
        let (tables, graph) = (language.parser_tables(), language.deferral_tables());
        let repairs = language.repair_tables();
        self.state = General { engine: self, tables, graph, repairs, supply }.step();
    }

    /// The kinds of the tokens in the lookahead, which is made to hold one at least.
    pub fn lookahead<L: Language>(&mut self, language: L, source: &mut dyn Source) -> Vec<u16> {
        let mut supply = Supply { lexis: Lexis::of(&language), source };
        self.ahead.symbol(0, &mut supply);
        let symbols = self.ahead.symbols.iter().take(MOST_TRACED);
        symbols.map(|symbol| supply.kind_of(symbol & !INVENTED)).collect()
    }

    /// A stream has dropped this many reported bytes from the front of its window.
    #[cfg(feature = "std")]
    pub fn rebase(&mut self, dropped: usize) {
        self.reporter.base += dropped;
        self.ahead.lexer.rebase(dropped);
        for queued in &mut self.ahead.queue {
            queued.lexeme.start -= dropped;
            queued.lexeme.end -= dropped;
        }
    }

    /// Starts the fast machine, if all is ordinary enough. One that `defers` reads the lookahead as
    /// it goes; any other needs it in its registers.
    fn hand_over<'a>(&'a mut self, input: Input<'a>, defers: bool) -> Option<Start<'a>> {
        let Lookahead { lexer, queue, symbols, .. } = &mut self.ahead;
        let fits = || {
            symbols.len() <= 1
                && queue.len() <= MOST_HELD
                && lexer.is_ordinary()
                && queue.iter().filter(|queued| queued.is_real()).count() == symbols.len()
                && queue.iter().all(|it| !it.garbage && !matches!(it.lexeme.role, Role::Fault(_)))
        };
        let ordinary = self.reporter.has_root
            && self.reporter.is_settled()
            && !self.too_deep
            // The fast machine checks the limit only where it pushes.
            && self.stack.depth <= self.stack.limit
            && (defers || fits());
        if !ordinary {
            return None;
        }
        let end = lexer.position;
        let mut registers = Registers {
            state: self.state,
            symbol: MISS,
            start: end,
            end,
            held: 0,
            depth: self.stack.depth,
        };
        if defers {
            registers.end = self.ahead.unreported();
            registers.start = registers.end;
        } else {
            symbols.clear();
            for queued in queue.drain(..) {
                let Lexeme { kind, symbol, role, start, end } = queued.lexeme;
                if matches!(role, Role::Real) {
                    (registers.symbol, registers.start) = (symbol, start);
                } else {
                    self.held[registers.held] = Held { kind, start, end };
                    registers.held += 1;
                }
            }
        }
        self.stack.reserve(MOST_PUSHES);
        let usable = self.stack.frames.len().min(self.stack.limit.saturating_add(1));
        let frames = self.stack.frames.get_mut(..usable)?;
        Some(Start {
            registers,
            input,
            base: self.reporter.base,
            ahead: &mut self.ahead,
            frames,
            held: &mut self.held,
        })
    }

    fn take_back(&mut self, Stop(registers): Stop, context: Option<&ContextTables>) {
        let Registers { state, symbol, start, end, held, depth } = registers;
        (self.state, self.stack.depth, self.accepted) = (state, depth, false);
        if self.ahead.queue.is_empty() {
            self.ahead.lexer.position = end;
        }
        if symbol != MISS {
            let kind = kind_of(context, symbol);
            self.ahead.unread(Lexeme { kind, symbol, role: Role::Real, start, end });
        }
        for &Held { kind, start, end } in self.held[..held].iter().rev() {
            self.ahead.unread(Lexeme { kind, symbol: kind, role: Role::Trivia, start, end });
        }
    }
}

/// Feeds `sink` until the parse is finished, the sink is full or the feed needs attention.
#[inline]
pub(crate) fn drive<L: Language, S: Sink>(
    language: L,
    engine: &mut Engine,
    feed: &mut impl Feed,
    mut sink: S,
) -> S {
    loop {
        while !sink.is_full() {
            let Some(output) = engine.reporter.out.pop_front() else { break };
            output.send(&mut sink);
        }
        if sink.is_full() || engine.state == 0 || feed.has_grown() {
            return sink;
        }
        if let Some(start) = engine.hand_over(feed.input(), language.deferral_tables().is_some()) {
            let stop;
            (stop, sink) = language.run(start, sink);
            engine.take_back(stop, language.context_tables());
            if sink.is_full() {
                return sink;
            }
        }
        engine.step(language, feed);
        if feed.has_failed() {
            engine.state = 0;
            engine.reporter.out.clear();
        }
    }
}
