//! The general lexer: tables and a source in, one lexeme a call out.
//!
//! It handles every case, in linear time, and its lexemes do not depend on how the source's reads
//! are split. Every byte belongs to exactly one of them. `Scanner::scan` is a shortcut for the
//! ordinary case, and may take over whenever [`Lexer::is_plain`] holds.

use alloc::vec::Vec;
use core::ops::Range;

use super::context::{may_rescan, select, Behind, ContextTables, MORE};
use super::fence::CloserSearch;
use super::input::Source;
use super::journal::{Before, Journal};
use super::layout::{Indentation, Step};
use super::lexeme::{Fault, Lexeme, Opener, Role};
use super::longest::Longest;
use super::modes::Modes;
use super::overruns::{Overruns, SHORT_OVERRUN};
use super::scanner::{LoadedShortcut, Scanner, MISS};
use super::tables::{Layout, LexerTables, NO_TOKEN};

const BOM: &[u8] = b"\xef\xbb\xbf";
const EOF: u16 = 0;

/// What the next call of [`Lexer::next`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Looks for a byte order mark.
    Start,
    /// Scans the token after a byte order mark, which still counts as the start.
    First,
    /// Scans a token.
    Tokens,
    /// Gives the token that was left for the parser to decide on.
    Undecided,
    /// Opens or closes blocks ahead of a line's first real token.
    Indenting,
    /// Takes the rest as unmatched, since the mode stack is full.
    Overflowed,
    /// Ends the last line and closes its blocks.
    Closing,
    /// Gives the end again.
    Ended,
}

/// All that the lexer reads of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Lexis<'a> {
    /// Its tokens and modes.
    pub tables: &'a LexerTables,
    /// Nothing if it uses none of the forms for context.
    pub context: Option<&'a ContextTables>,
    /// Tried ahead of the tables, if they have no shortcut of their own.
    pub shortcut: Option<&'a dyn LoadedShortcut>,
}

impl<'a> Lexis<'a> {
    /// That of a scanner.
    #[inline]
    pub fn of<S: Scanner>(scanner: &'a S) -> Self {
        Lexis {
            tables: scanner.lexer_tables(),
            context: scanner.context_tables(),
            shortcut: scanner.loaded_shortcut(),
        }
    }
}

/// A token that may be scanned again for another.
#[derive(Clone, Copy, Debug, Default)]
struct Undecided {
    /// As it was first scanned.
    scanned: u16,
    /// The best so far. If it has a fence, the length is that of its opener.
    kind: u16,
    length: usize,
}

/// The state of the general lexer.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// Where the next lexeme starts in the source's bytes.
    pub position: usize,
    /// How many bytes a stream has dropped from the front.
    dropped: usize,
    phase: Phase,
    modes: Modes,
    overruns: Overruns,
    closers: CloserSearch,
    indentation: Indentation,
    journal: Journal,
    pub(crate) behind: Behind,
    /// How many bytes of the next token have come from tokens with `more`.
    begun: usize,
    /// The mode in which the next token began.
    first_mode: u16,
    undecided: Undecided,
}

impl Default for Lexer {
    fn default() -> Self {
        Self::new()
    }
}

impl Lexer {
    /// A lexer at the start of its input, in mode `default`.
    pub fn new() -> Self {
        Self {
            position: 0,
            dropped: 0,
            phase: Phase::Start,
            modes: Modes::new(),
            overruns: Overruns::default(),
            closers: CloserSearch::default(),
            indentation: Indentation::new(),
            journal: Journal::new(),
            behind: Behind::START,
            begun: 0,
            first_mode: 0,
            undecided: Undecided::default(),
        }
    }

    /// Sets the most entries on the mode stack, the bottom one included.
    pub fn set_mode_limit(&mut self, entries: usize) {
        self.modes.limit = entries;
    }

    pub(crate) fn mode_limit(&self) -> usize {
        self.modes.limit
    }

    /// The top mode.
    #[inline]
    pub fn mode(&self) -> u16 {
        self.modes.top
    }

    /// The mode stack, from the bottom to the top.
    pub fn mode_stack(&self) -> impl Iterator<Item = u16> + '_ {
        self.modes.entries()
    }

    /// The token that pushed the top mode.
    pub fn opener(&self) -> Option<Opener> {
        self.modes.openers().next_back()
    }

    /// Whether the caller may go on with `Scanner::scan` from `position`, and store `position`
    /// back later.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.phase == Phase::Tokens && self.overruns.is_empty() && !self.indentation.at_line_start
    }

    /// Runs the mode actions of a token that `Scanner::scan` found at `start`. False, with nothing
    /// changed, if [`Lexer::next`] must do it instead.
    #[inline]
    pub fn apply(&mut self, tables: &LexerTables, kind: u16, start: usize) -> bool {
        let opener = Opener { kind, start: self.dropped.wrapping_add(start) };
        tables
            .effect(kind)
            .is_none_or(|effect| self.modes.run(&effect.actions, opener, &mut self.journal))
    }

    /// Follows a stream that dropped this many bytes, at most `position`, from its front.
    pub fn rebase(&mut self, dropped: usize) {
        self.position -= dropped;
        self.dropped = self.dropped.wrapping_add(dropped);
        self.overruns.rebase(dropped);
    }

    /// The next lexeme. The end is a real, empty token of kind 0, on this and every later call.
    pub fn next(&mut self, lexis: Lexis<'_>, source: &mut dyn Source) -> Lexeme {
        loop {
            let lexeme = match self.phase {
                Phase::Tokens => self.token(lexis, source),
                Phase::Start => self.start(lexis, source),
                Phase::First => {
                    self.phase = Phase::Tokens;
                    None
                }
                Phase::Undecided => Some(self.decided(lexis, source)),
                Phase::Indenting => self.indent(lexis),
                Phase::Overflowed => {
                    self.phase = Phase::Ended;
                    while source.refill() {}
                    Some(self.take(lexis, lexis.tables.unmatched, Role::Real, source.bytes()))
                }
                Phase::Closing => self.close(lexis),
                Phase::Ended => {
                    let symbol = lexis.context.map_or(EOF, |it| it.symbol(EOF, self.behind));
                    Some(Lexeme { symbol, ..self.mark(EOF, Role::Real) })
                }
            };
            if let Some(lexeme) = lexeme {
                return lexeme;
            }
        }
    }

    /// Whether the last lexeme, an empty `?`, only stands for a token that may be scanned again.
    /// The next one is that token, or else the longest that `rescan` has found in its place.
    #[inline]
    pub(crate) fn is_undecided(&self) -> bool {
        self.phase == Phase::Undecided
    }

    /// The symbol of the undecided token, and the symbol and the row of each that may replace it.
    pub(crate) fn candidates<'a>(
        &self,
        context: &'a ContextTables,
    ) -> (u16, impl Iterator<Item = (u16, u32)> + 'a) {
        let (scanned, behind) = (self.undecided.scanned, self.behind);
        let others = context.rescans(scanned, self.modes.top);
        let others = others.map(move |(kind, row)| (context.symbol(kind, behind), row));
        (context.symbol(scanned, behind), others)
    }

    /// Scans the text of the undecided token again, with a row that `candidates` gave.
    pub(crate) fn rescan(&mut self, lexis: Lexis<'_>, source: &mut dyn Source, row: u32) {
        let Some(context) = lexis.context else { return };
        let (start, mode) = (self.position, context.scan_mode(row, self.behind));
        let (kind, end) = self.longest(lexis, source, mode, start);
        let best = &mut self.undecided;
        if kind != NO_TOKEN && (best.kind == best.scanned || end - start > best.length) {
            (best.kind, best.length) = (kind, end - start);
        }
    }

    fn decided(&mut self, lexis: Lexis<'_>, source: &mut dyn Source) -> Lexeme {
        self.phase = Phase::Tokens;
        let (start, Undecided { kind, length, .. }) = (self.position, self.undecided);
        let (kind, end) = match self.fenced(lexis.tables, source, kind, start, start + length) {
            Some(end) => (kind, end),
            None => (lexis.tables.unmatched, source.bytes().len()),
        };
        self.finish(lexis, kind, Role::Real, &source.bytes()[..end])
    }

    fn start(&mut self, lexis: Lexis<'_>, source: &mut dyn Source) -> Option<Lexeme> {
        self.phase = Phase::Tokens;
        self.indentation.at_line_start = lexis.tables.layout.is_some();
        while source.bytes().len() < BOM.len() && source.refill() {}
        if !source.bytes().starts_with(BOM) {
            return None;
        }
        if lexis.tables.bom.is_none() {
            self.indentation.ignore(BOM.len());
        }
        Some(self.take(lexis, lexis.tables.bom?, Role::Trivia, BOM))
    }

    fn token(&mut self, lexis: Lexis<'_>, source: &mut dyn Source) -> Option<Lexeme> {
        let (tables, start) = (lexis.tables, self.position + self.begun);
        if self.begun == 0 {
            self.first_mode = self.modes.top;
        }
        let (kind, end) = if has_byte(source, start) {
            self.scan(lexis, source, start)
        } else if self.begun > 0 {
            (tables.unmatched, start)
        } else {
            self.phase = Phase::Closing;
            let opener = self.modes.openers().find(|opener| tables.is_trivia(opener.kind))?;
            return Some(self.mark(EOF, Role::Fault(Fault::OpenTrivia { opener })));
        };
        let bytes = &source.bytes()[..end];
        if lexis.context.is_some_and(|context| context.course(kind) == MORE) {
            self.behind.note_end(bytes);
            self.behind.restart_if(self.is_bom(bytes));
            self.overruns.forget_through(end);
            self.begun = end - self.position;
            return (!self.apply(tables, kind, start)).then(|| self.overflow());
        }
        let is_blank_line = self.indentation.at_line_start && self.ends_line(tables, kind);
        let is_real = !is_blank_line && !tables.is_trivia(kind);

        if self.indentation.at_line_start {
            self.indentation.measure(&bytes[self.position..], end - self.position, is_real);
            self.indentation.at_line_start = !is_real;
            if is_real && self.layout(tables).is_some() {
                self.phase = Phase::Indenting;
                // The token is scanned once more after its `INDENT` or `DEDENT`s.
                if let Some(lexeme) = self.indent(lexis) {
                    return Some(lexeme);
                }
            }
        }
        if is_real && self.may_rescan(lexis, kind) {
            self.phase = Phase::Undecided;
            self.undecided = Undecided { scanned: kind, kind, length: end - start };
            return Some(self.mark(tables.unmatched, Role::Real));
        }
        Some(self.finish(lexis, kind, if is_real { Role::Real } else { Role::Trivia }, bytes))
    }

    /// The mode actions of the pieces before it cannot be undone, so a token in pieces stays.
    fn may_rescan(&self, lexis: Lexis<'_>, kind: u16) -> bool {
        may_rescan(lexis.context, kind) && self.begun == 0
    }

    /// Runs the actions of the token that `bytes` end with, and takes it.
    fn finish(&mut self, lexis: Lexis<'_>, kind: u16, role: Role, bytes: &[u8]) -> Lexeme {
        let ends_line = self.ends_line(lexis.tables, kind);
        if !self.apply(lexis.tables, kind, self.position + self.begun) {
            return self.overflow();
        }
        if ends_line {
            self.indentation.start_line();
        }
        self.take(lexis, kind, role, bytes)
    }

    fn overflow(&mut self) -> Lexeme {
        self.phase = Phase::Overflowed;
        self.mark(EOF, Role::Fault(Fault::TooManyModes))
    }

    /// The kind and end of the token at `first`, where there is a byte. A run of bytes at which no
    /// token starts is one unmatched token, and an unclosed fence takes it to the end.
    fn scan(&mut self, lexis: Lexis<'_>, source: &mut dyn Source, first: usize) -> (u16, usize) {
        let (tables, top, mut behind) = (lexis.tables, self.modes.top, self.behind);
        let mut mode = select(lexis.context, top, behind);
        if self.overruns.is_empty() {
            let (kind, end) = match (tables.shortcut, lexis.shortcut) {
                (Some(shortcut), _) => shortcut(mode, source.bytes(), first),
                (None, Some(loaded)) => loaded.longest_match(mode, source.bytes(), first),
                (None, None) => (MISS, first),
            };
            if kind != MISS && !(may_rescan(lexis.context, kind) && end > first + SHORT_OVERRUN) {
                return (kind, end);
            }
        }
        let mut start = first;
        loop {
            let (kind, end) = self.longest(lexis, source, mode, start);
            if kind == NO_TOKEN {
                start += 1;
                if !has_byte(source, start) {
                    return (tables.unmatched, start);
                }
                if let Some(context) = lexis.context {
                    let bytes = &source.bytes()[..start];
                    context.pass(tables.unmatched, false, bytes, &mut behind);
                    behind.restart_if(self.is_bom(bytes));
                    mode = select(lexis.context, top, behind);
                }
            } else if self.may_rescan(lexis, kind) {
                return if start == first { (kind, end) } else { (tables.unmatched, start) };
            } else {
                return match self.fenced(tables, source, kind, start, end) {
                    Some(end) if start == first => (kind, end),
                    Some(_) => (tables.unmatched, start),
                    None => (tables.unmatched, source.bytes().len()),
                };
            }
        }
    }

    fn longest(
        &mut self,
        Lexis { tables, context, .. }: Lexis<'_>,
        source: &mut dyn Source,
        mode: u16,
        start: usize,
    ) -> (u16, usize) {
        let overruns = &mut self.overruns;
        tables.automaton(mode).visit(Longest { tables, context, source, overruns, mode, start })
    }

    /// The end of a token that has matched `start..end`. Nothing if it has a fence that stays open.
    fn fenced(
        &mut self,
        tables: &LexerTables,
        source: &mut dyn Source,
        kind: u16,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        match tables.effect(kind).and_then(|effect| effect.fence.as_ref()) {
            Some(fence) => self.closers.find(fence, source, start, end),
            None => Some(end),
        }
    }

    fn indent(&mut self, lexis: Lexis<'_>) -> Option<Lexeme> {
        let layout = lexis.tables.layout?;
        match self.take_step(self.position) {
            Some(Step::Indent) => Some(self.empty(lexis, layout.indent)),
            Some(Step::Dedent) => Some(self.empty(lexis, layout.dedent)),
            Some(Step::BadDedent) => Some(self.mark(EOF, Role::Fault(Fault::BadDedent))),
            None => None,
        }
    }

    /// Takes one step towards the indentation of the token at `start`, or else goes on to that token.
    #[inline]
    fn take_step(&mut self, start: usize) -> Option<Step> {
        let step = self.indentation.next_step();
        match step {
            Some(step) => {
                self.note_blocks(start);
                self.indentation.take(step);
            }
            None => self.phase = Phase::Tokens,
        }
        step
    }

    fn close(&mut self, lexis: Lexis<'_>) -> Option<Lexeme> {
        if let Some(layout) = lexis.tables.layout {
            if !self.indentation.at_line_start && self.layout(lexis.tables).is_some() {
                self.indentation.start_line();
                return Some(self.empty(lexis, layout.newline));
            }
            self.note_blocks(self.position);
            if self.indentation.close_block() {
                return Some(self.empty(lexis, layout.dedent));
            }
        }
        self.phase = Phase::Ended;
        None
    }

    fn note_blocks(&mut self, start: usize) {
        let blocks = &self.indentation.blocks;
        let before = Before::Blocks { length: blocks.len(), last: blocks.last().copied() };
        self.journal.record(self.dropped + start, before);
    }

    /// The tokens of `@layout`, if it holds where the next token began.
    fn layout(&self, tables: &LexerTables) -> Option<Layout> {
        tables.layout.filter(|_| tables.modes[usize::from(self.first_mode)].layout)
    }

    fn ends_line(&self, tables: &LexerTables, kind: u16) -> bool {
        self.layout(tables).is_some_and(|layout| layout.newline == kind)
    }

    /// Takes the token that `bytes` end with.
    fn take(&mut self, lexis: Lexis<'_>, kind: u16, role: Role, bytes: &[u8]) -> Lexeme {
        let (start, end) = (self.position, bytes.len());
        (self.position, self.begun) = (end, 0);
        self.overruns.forget_through(end);
        let Some(context) = lexis.context else {
            return Lexeme { kind, symbol: kind, role, start, end };
        };
        let symbol = context.pass(kind, role == Role::Trivia, &bytes[start..], &mut self.behind);
        if self.is_bom(bytes) && self.phase == Phase::Tokens {
            self.behind.restart_if(true);
            self.phase = Phase::First;
        }
        Lexeme { kind: context.reported(kind), symbol, role, start, end }
    }

    /// Whether the input so far is just a byte order mark.
    fn is_bom(&self, bytes: &[u8]) -> bool {
        bytes == BOM && self.dropped == 0
    }

    /// A token of `@layout`.
    fn empty(&mut self, lexis: Lexis<'_>, kind: u16) -> Lexeme {
        let symbol = lexis.context.map_or(kind, |it| it.pass(kind, false, &[], &mut self.behind));
        Lexeme { symbol, ..self.mark(kind, Role::Real) }
    }

    /// A lexeme that leaves no trace.
    fn mark(&self, kind: u16, role: Role) -> Lexeme {
        Lexeme { kind, symbol: kind, role, start: self.position, end: self.position }
    }
}

/// How the fast machine begins a line under `@layout`. It keeps `position` itself meanwhile.
impl Lexer {
    /// As `is_plain`, but it may be at the start of a line, unless that line's first token is in pieces.
    #[inline]
    pub(crate) fn is_ordinary(&self) -> bool {
        matches!(self.phase, Phase::Tokens | Phase::Indenting)
            && self.overruns.is_empty()
            && self.begun == 0
    }

    /// Whether the line has had no real token yet.
    #[inline]
    pub(crate) fn starts_line(&self) -> bool {
        self.indentation.at_line_start || self.is_indenting()
    }

    /// Whether the line's first real token has been seen, so that only blocks are left to do.
    #[inline]
    pub(crate) fn is_indenting(&self) -> bool {
        self.phase == Phase::Indenting
    }

    #[inline]
    pub(crate) fn end_line(&mut self) {
        self.indentation.start_line();
    }

    /// Takes in the token of this length that `rest` begins with, at the start of a line and in a
    /// mode where layout holds.
    #[inline]
    pub(crate) fn measure(&mut self, rest: &[u8], length: usize, is_real: bool) {
        self.indentation.measure(rest, length, is_real);
        if is_real {
            (self.indentation.at_line_start, self.phase) = (false, Phase::Indenting);
        }
    }

    /// The `INDENT` or `DEDENT` that comes ahead of the token at `start`, if any is left, or `MISS`
    /// for an error.
    #[inline]
    pub(crate) fn next_block(&mut self, layout: Layout, start: usize) -> Option<u16> {
        if self.indentation.next_step() == Some(Step::BadDedent) {
            return Some(MISS);
        }
        Some(if self.take_step(start)? == Step::Indent { layout.indent } else { layout.dedent })
    }
}

/// How recovery steers the lexer.
impl Lexer {
    /// From now on it can go back as far as `offset`, and no further.
    #[inline]
    pub(crate) fn keep_from(&mut self, offset: usize) {
        self.journal.floor = self.dropped + offset;
    }

    /// The mode in which a token was scanned, and whether that token changed the mode stack.
    pub(crate) fn mode_at(&self, token: Range<usize>) -> (u16, bool) {
        let change = self.journal.next_mode_change(self.dropped + token.start);
        change.map_or((self.modes.top, false), |(past, mode)| {
            (mode, past <= self.dropped + token.end)
        })
    }

    /// The entries on its stacks.
    pub(crate) fn depth(&self) -> usize {
        self.modes.pushes.len() + self.indentation.blocks.len()
    }

    /// A copy to restore later. What is known of overruns holds for both, and is not copied.
    pub(crate) fn fork(&mut self) -> Lexer {
        let overruns = core::mem::take(&mut self.overruns);
        let copy = self.clone();
        self.overruns = overruns;
        copy
    }

    pub(crate) fn restore(&mut self, saved: Lexer) {
        *self = Lexer { overruns: core::mem::take(&mut self.overruns), ..saved };
    }

    /// Goes back to `offset`, which is not in the indentation of a line.
    pub(crate) fn rewind(&mut self, offset: usize) {
        fn reset<T>(stack: &mut Vec<T>, length: usize, last: Option<T>) {
            stack.truncate(length.saturating_sub(1));
            stack.extend(last);
        }
        while let Some(before) = self.journal.undo(self.dropped + offset) {
            match before {
                Before::Modes { top, length, last } => {
                    self.modes.top = top;
                    reset(&mut self.modes.pushes, length, last);
                }
                Before::Blocks { length, last } => {
                    reset(&mut self.indentation.blocks, length, last)
                }
            }
        }
        (self.position, self.begun, self.phase) = (offset, 0, Phase::Tokens);
        self.indentation.at_line_start = false;
    }

    /// Goes on where `bytes` end, after a token of this kind whose actions are not run.
    pub(crate) fn skip(&mut self, lexis: Lexis<'_>, kind: u16, bytes: &[u8]) {
        self.position = bytes.len();
        if let Some(context) = lexis.context {
            context.pass(kind, false, bytes, &mut self.behind);
            if bytes.is_empty() || self.is_bom(bytes) {
                self.behind.restart_if(true);
                self.phase = Phase::First;
            }
        }
    }

    /// Acts as if a token of this kind had just ended. No later repair takes that back.
    pub(crate) fn supply(&mut self, lexis: Lexis<'_>, kind: u16, bytes: &[u8]) {
        let floor = core::mem::replace(&mut self.journal.floor, usize::MAX);
        self.apply(lexis.tables, kind, self.position);
        self.journal.floor = floor;
        self.skip(lexis, kind, &bytes[..self.position]);
    }
}

/// Reads on until the source has a byte at `offset`. False if it ends first.
pub(crate) fn has_byte(source: &mut dyn Source, offset: usize) -> bool {
    while offset >= source.bytes().len() {
        if !source.refill() {
            return false;
        }
    }
    true
}
