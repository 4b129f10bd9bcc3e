//! The fast machine: the operations that direct code and the table of moves call.
//!
//! Every method is meant to be inlined, so that a [`Fast`] lives in registers. Debug builds do not
//! inline, or a large grammar's one function would need megabytes of stack.

use crate::language::Language;
use crate::lexer::context::{kind_of, select, Behind, ContextTables};
use crate::lexer::tables::Layout;
use crate::lexer::{ends_line, reported, scan_apart, Input, Lexeme, Role, MISS};
use crate::parser::glance::{peek, settle, Scan};
use crate::parser::lookahead::Lookahead;
use crate::parser::sink::Sink;
use crate::parser::stack::{Frame, SEARCH_DEPTH};

/// How much trivia the fast machine can hold back before one token.
pub(crate) const MOST_HELD: usize = 16;
/// A routine pushes at most this many states.
pub const MOST_PUSHES: usize = 16;
/// A routine consumes at most this many tokens.
pub const MOST_TAKES: usize = 4;
/// A routine reports at most this many events, trivia included.
pub const MOST_EVENTS: usize = (MOST_TAKES + 1) * (MOST_HELD + 1) + 43;

const NO_TAKER: usize = usize::MAX;

#[derive(Clone, Copy, Default)]
pub(crate) struct Held {
    pub kind: u16,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Registers {
    pub state: u32,
    /// The next token's, or `MISS` if it has not been scanned.
    pub symbol: u16,
    pub start: usize,
    /// Where scanning goes on.
    pub end: usize,
    pub held: usize,
    pub depth: usize,
}

/// What the general machine hands to the fast one.
pub struct Start<'a> {
    pub(crate) registers: Registers,
    pub(crate) input: Input<'a>,
    pub(crate) base: usize,
    pub(crate) ahead: &'a mut Lookahead,
    pub(crate) frames: &'a mut [Frame],
    pub(crate) held: &'a mut [Held; MOST_HELD],
}

/// What the fast machine hands back.
pub struct Stop(pub(crate) Registers);

/// The fast machine's state. With `DEFERS`, it first reads the tokens that threads have scanned.
/// Without `CONTEXT` it does not ask for `watched_context`, which costs the interpreter a test.
pub struct Fast<'a, L, S, const DEFERS: bool = false, const CONTEXT: bool = true> {
    language: L,
    sink: S,
    bytes: &'a [u8],
    utf8: bool,
    base: usize,
    mode: u16,
    behind: Behind,
    symbol: u16,
    start: usize,
    end: usize,
    /// Without trivia: where the text that is not yet reported begins.
    reported: usize,
    /// Under `@layout`: whether the line has had no real token yet.
    starts_line: bool,
    accepted: bool,
    /// If the token is `accepted`: the depth of the caller that takes it, until that one runs.
    taker: usize,
    held_count: usize,
    depth: usize,
    ahead: &'a mut Lookahead,
    frames: &'a mut [Frame],
    held: &'a mut [Held; MOST_HELD],
}

impl<'a, L: Language, S: Sink> Fast<'a, L, S> {
    /// Gives the machine and its first state.
    #[inline(always)]
    pub fn new(language: L, from: Start<'a>, sink: S) -> (Self, u32) {
        Self::start(language, from, sink)
    }
}

impl<'a, L: Language, S: Sink, const DEFERS: bool, const CONTEXT: bool>
    Fast<'a, L, S, DEFERS, CONTEXT>
{
    /// As `new`, for either form.
    #[inline(always)]
    pub fn start(language: L, from: Start<'a>, mut sink: S) -> (Self, u32) {
        let Start { registers, input, base, ahead, frames, held } = from;
        let Registers { state, symbol, start, end, held: mut held_count, depth } = registers;
        let reported = if held_count > 0 { held[0].start } else { start };
        if S::HOLDS {
            for trivia in &held[..core::mem::take(&mut held_count)] {
                sink.hold(trivia.kind, trivia.start, MOST_HELD);
            }
        }
        let (bytes, utf8, mode, accepted) = (input.bytes, input.utf8, ahead.lexer.mode(), false);
        let fast = Fast {
            language,
            sink,
            bytes,
            utf8,
            base,
            mode,
            behind: ahead.lexer.behind,
            symbol,
            start,
            end,
            reported,
            starts_line: ahead.lexer.starts_line(),
            accepted,
            taker: NO_TAKER,
            held_count,
            depth,
            ahead,
            frames,
            held,
        };
        (fast, state)
    }

    /// Leaves `state` to the general machine.
    #[inline(always)]
    pub fn stop(mut self, state: u32) -> (Stop, S) {
        if S::HOLDS {
            let mut end = if self.symbol == MISS { self.end } else { self.start };
            while let Some((kind, start)) = self.sink.take_held() {
                self.held[self.held_count] = Held { kind, start, end };
                (self.held_count, end) = (self.held_count + 1, start);
            }
            self.held[..self.held_count].reverse();
        }
        if !S::TRIVIA {
            // Recovery may scan the trivia again, so it is handed back, as one token.
            let end = if self.symbol == MISS { self.end } else { self.start };
            self.held[0] = Held { kind: 0, start: self.reported, end };
            self.held_count = usize::from(self.reported < end);
        }
        if Self::context(&self.language).is_some() {
            self.ahead.lexer.behind = self.behind;
        }
        let Fast { symbol, start, end, held_count: held, depth, sink, .. } = self;
        (Stop(Registers { state, symbol, start, end, held, depth }), sink)
    }

    /// Whether the sink wants a pause.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.sink.is_full()
    }

    /// Whether the stack has no room for `pushes` more states.
    #[inline(always)]
    pub fn is_cramped(&self, pushes: usize) -> bool {
        self.depth + pushes >= self.frames.len()
    }

    #[inline(always)]
    fn context(language: &L) -> Option<&ContextTables> {
        language.watched_context().filter(|_| CONTEXT)
    }

    /// The symbol that `look` gave. In most grammars that is the token's kind.
    #[inline(always)]
    pub fn kind(&self) -> u16 {
        self.symbol
    }

    /// The kind of that symbol.
    #[inline(always)]
    pub fn own_kind(&self) -> u16 {
        kind_of(Self::context(&self.language), self.symbol)
    }

    /// The symbol of the next token, or `MISS` if it takes the general machine to scan it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn look(&mut self) -> u16 {
        if self.symbol == MISS {
            self.scan()
        } else {
            self.symbol
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self) -> u16 {
        let language = self.language;
        if DEFERS {
            if !self.ahead.queue.is_empty() {
                return self.dequeue();
            }
            if !self.ahead.lexer.is_ordinary() {
                return MISS;
            }
        }
        let (context, gap) = (Self::context(&language), self.end);
        if let Some(layout) = language.lexer_tables().layout.filter(|_| self.starts_line) {
            if let Some(symbol) = self.begin_line(layout) {
                return symbol;
            }
        }
        loop {
            let (start, mode) = (self.end, select(context, self.mode, self.behind));
            let (kind, end) = language.scan(mode, self.bytes, start, self.utf8);
            let trivia = language.is_trivia(kind);
            if kind == MISS {
                return MISS;
            }
            let mut symbol = kind;
            if language.has_actions(kind) {
                let Some(reported) = reported(&language, kind) else { return MISS };
                symbol = reported;
                if S::TRIVIA && trivia && !self.hold(symbol, start, end) {
                    return MISS;
                }
                self.keep_from(gap);
                if !self.ahead.lexer.apply(language.lexer_tables(), kind, start) {
                    if S::TRIVIA && trivia && self.sink.take_held().is_none() {
                        self.held_count -= 1;
                    }
                    return MISS;
                }
                self.mode = self.ahead.lexer.mode();
                if ends_line(&language, kind) {
                    self.ahead.lexer.end_line();
                    self.starts_line = true;
                }
            } else if S::TRIVIA && trivia && !self.hold(kind, start, end) {
                return MISS;
            }
            self.end = end;
            if let Some(context) = context {
                symbol = context.pass(kind, trivia, &self.bytes[start..end], &mut self.behind);
            }
            if !trivia {
                (self.symbol, self.start) = (symbol, start);
                return symbol;
            }
        }
    }

    /// Lets recovery scan again from `gap`, where the trivia before the next token begins.
    #[inline(always)]
    fn keep_from(&mut self, gap: usize) {
        // Where this machine began, trivia may have come before.
        if gap != self.ahead.lexer.position {
            self.ahead.lexer.keep_from(gap);
        }
    }

    /// Passes blank lines and indentation. Gives an `INDENT`, a `DEDENT` or `MISS`, or nothing if the
    /// line's first token is next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_line(&mut self, layout: Layout) -> Option<u16> {
        let (language, gap) = (self.language, self.end);
        let (context, tables) = (Self::context(&language), language.lexer_tables());
        while !self.ahead.lexer.is_indenting() {
            let (start, mode) = (self.end, select(context, self.mode, self.behind));
            let (kind, end) = scan_apart(language, mode, self.bytes, start, self.utf8);
            let is_blank = kind == layout.newline;
            let trivia = is_blank || language.is_trivia(kind);
            let is_unusual = language.has_actions(kind)
                && (reported(&language, kind).is_none_or(|own| trivia && own != kind)
                    || (trivia && tables.effect(kind).is_some()));
            if kind == MISS
                || is_unusual
                || !tables.modes[usize::from(self.mode)].layout
                || (S::TRIVIA && trivia && !self.hold(kind, start, end))
            {
                return Some(MISS);
            }
            self.ahead.lexer.measure(&self.bytes[start..], end - start, !trivia);
            if trivia {
                let text = &self.bytes[start..end];
                self.end = end;
                context.iter().for_each(|it| _ = it.pass(kind, true, text, &mut self.behind));
            }
            if is_blank {
                self.ahead.lexer.end_line();
            }
        }
        self.keep_from(gap);
        let block = self.ahead.lexer.next_block(layout, self.end);
        self.starts_line = block.is_some();
        let kind = block?;
        if kind != MISS {
            self.symbol = context.map_or(kind, |it| it.pass(kind, false, &[], &mut self.behind));
            self.start = self.end;
        }
        Some(self.symbol)
    }

    /// As `scan`, from the lookahead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dequeue(&mut self) -> u16 {
        while let Some(&queued) = self.ahead.queue.front().filter(|queued| !queued.garbage) {
            let Lexeme { kind, symbol, role, start, end } = queued.lexeme;
            match role {
                Role::Real if !self.ahead.next_is_invented() => {
                    self.ahead.symbols.pop_front();
                    self.ahead.queue.pop_front();
                    (self.symbol, self.start, self.end) = (symbol, start, end);
                    return symbol;
                }
                Role::Trivia if !S::TRIVIA || self.hold(kind, start, end) => {
                    self.ahead.queue.pop_front();
                    self.end = end;
                }
                _ => break,
            }
        }
        MISS
    }

    /// False if there is no room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(&mut self, kind: u16, start: usize, end: usize) -> bool {
        if S::HOLDS {
            return self.sink.hold(kind, start, MOST_HELD);
        }
        let Some(slot) = self.held.get_mut(self.held_count) else { return false };
        *slot = Held { kind, start, end };
        self.held_count += 1;
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn release(&mut self) {
        if S::TRIVIA && !S::HOLDS && self.held_count != 0 {
            // Not a `for`: compilers unroll that, and one token of trivia is the common case.
            let mut at = 0;
            loop {
                let Held { kind, start, end } = self.held[at % MOST_HELD];
                self.sink.trivia(kind, start, end);
                at += 1;
                if at == self.held_count {
                    break;
                }
            }
            self.held_count = 0;
        }
    }

    /// Consumes the next token, and reports it as `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, kind: u16) {
        self.release();
        self.sink.token(kind, self.start, self.end);
        if !S::TRIVIA {
            self.reported = self.end;
        }
        (self.symbol, self.accepted) = (MISS, false);
    }

    /// Opens a node at the next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, node: u16) {
        self.release();
        self.sink.enter(node, self.start);
        if !S::TRIVIA {
            self.reported = self.start;
        }
    }

    /// Opens a node around the last one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn wrap(&mut self, node: u16) {
        self.sink.wrap(node);
    }

    /// Closes a node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn exit(&mut self, node: u16) {
        self.sink.exit(node);
    }

    /// Pushes a state to return to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, state: u32) {
        self.frames[self.depth].state = state;
        self.depth += 1;
    }

    /// Pops the state to return to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> u32 {
        self.depth -= 1;
        self.frames[self.depth].state
    }

    /// As `pop`, but passes the callers that a guard has found not to take the next token, if they
    /// are `silent`: with such a token they would only return in turn.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unwind(&mut self, silent: &[u8]) -> u32 {
        let mut state = self.pop();
        if self.accepted {
            while self.depth > self.taker && silent[state as usize] != 0 {
                state = self.pop();
            }
            self.taker = if self.depth == self.taker { NO_TAKER } else { self.taker };
        }
        state
    }

    /// Notes that the next token opens a bracket.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self) {
        self.frames[self.depth].opener = self.base + self.start;
    }

    /// Whether no open rule can go on with the next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_refused(&mut self) -> bool {
        if !self.accepted {
            self.taker = taker(self.language, &self.frames[..self.depth], self.symbol);
            self.accepted = self.taker != NO_TAKER;
        }
        !self.accepted
    }

    /// The choice that a deep decision makes, or `usize::MAX` if it takes the general machine.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&mut self, node: u32) -> usize {
        self.accepted = false;
        if self.starts_line && self.language.lexer_tables().layout.is_some() {
            return usize::MAX;
        }
        let input = Input { bytes: self.bytes, utf8: self.utf8 };
        let from = Scan { mode: self.mode, behind: self.behind, position: self.end };
        peek(self.language, node, input, from).unwrap_or(usize::MAX)
    }

    /// The choice at a `DEFER` with this argument, or `usize::MAX` if it takes the general machine.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn defer(&mut self, test: u32) -> usize {
        self.accepted = false;
        match self.ahead.choices.pop() {
            Some(choice) => choice as usize,
            None if test == 0 => usize::MAX,
            None => {
                let input = Input { bytes: self.bytes, utf8: self.utf8 };
                let from = Scan { mode: self.mode, behind: self.behind, position: self.end };
                settle(self.language, test, input, self.ahead, from).unwrap_or(usize::MAX)
            }
        }
    }

    // A large grammar calls these in place of the methods above, and so has one copy of the sink,
    // which keeps its build time in bounds. A sink that holds trivia itself is the smallest.

    /// `take`, out of line unless the sink is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_shared(&mut self, kind: u16) {
        if S::HOLDS {
            self.take(kind);
        } else {
            self.take_apart(kind);
        }
    }

    /// `take`, out of line.
    #[inline(never)]
    pub fn take_apart(&mut self, kind: u16) {
        self.take(kind);
    }

    /// `enter`, out of line unless the sink is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter_shared(&mut self, node: u16) {
        if S::HOLDS {
            self.enter(node);
        } else {
            self.enter_apart(node);
        }
    }

    /// `enter`, out of line.
    #[inline(never)]
    pub fn enter_apart(&mut self, node: u16) {
        self.enter(node);
    }

    /// `wrap`, out of line unless the sink is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn wrap_shared(&mut self, node: u16) {
        if S::HOLDS {
            self.wrap(node);
        } else {
            self.wrap_apart(node);
        }
    }

    /// `wrap`, out of line.
    #[inline(never)]
    pub fn wrap_apart(&mut self, node: u16) {
        self.wrap(node);
    }

    /// `exit`, out of line unless the sink is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn exit_shared(&mut self, node: u16) {
        if S::HOLDS {
            self.exit(node);
        } else {
            self.exit_apart(node);
        }
    }

    /// `exit`, out of line.
    #[inline(never)]
    pub fn exit_apart(&mut self, node: u16) {
        self.exit(node);
    }
}

/// The depth of the caller that can go on with `symbol` once the rules above it have ended.
#[inline(never)]
fn taker<L: Language>(language: L, callers: &[Frame], symbol: u16) -> usize {
    let (tables, floor) = (language.parser_tables(), callers.len().saturating_sub(SEARCH_DEPTH));
    if symbol != MISS {
        let mut near = &callers[floor..];
        while let [below @ .., frame] = near {
            if let Some(goes_on) = tables.goes_on(frame.state, symbol) {
                return if goes_on { floor + below.len() } else { NO_TAKER };
            }
            near = below;
        }
    }
    NO_TAKER
}
