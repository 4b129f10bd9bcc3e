//! The general lexer: tables and a source in, one lexeme a call out.
//!
//! It handles every case, in linear time, and its lexemes do not depend on how the source's reads
//! are split. Every byte belongs to exactly one of them. `Scanner::scan` is a shortcut for the
//! ordinary case, and may take over whenever [`Lexer::is_plain`] holds.

use super::failures::Failures;
use super::fence::CloserSearch;
use super::input::Source;
use super::layout::{Indentation, Step};
use super::lexeme::{Fault, Lexeme, Opener, Role};
use super::longest::Longest;
use super::modes::Modes;
use super::scanner::MISS;
use super::tables::{Layout, LexerTables, NO_TOKEN};

const BOM: &[u8] = b"\xef\xbb\xbf";
const EOF: u16 = 0;

/// What the next call of [`Lexer::next`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Looks for a byte order mark.
    Start,
    /// Scans a token.
    Tokens,
    /// Opens or closes blocks ahead of a line's first real token.
    Indenting,
    /// Takes the rest as unmatched, since the mode stack is full.
    Overflowed,
    /// Ends the last line and closes its blocks.
    Closing,
    /// Gives the end again.
    Ended,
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
    failures: Failures,
    closers: CloserSearch,
    indentation: Indentation,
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
            failures: Failures::default(),
            closers: CloserSearch::default(),
            indentation: Indentation::new(),
        }
    }

    /// Sets the most entries on the mode stack, the bottom one included.
    pub fn set_mode_limit(&mut self, entries: usize) {
        self.modes.limit = entries;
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
        self.phase == Phase::Tokens && self.failures.is_empty() && !self.indentation.at_line_start
    }

    /// Runs the mode actions of a token that `Scanner::scan` found at `start`. False, with nothing
    /// changed, if [`Lexer::next`] must do it instead.
    #[inline]
    pub fn apply(&mut self, tables: &LexerTables, kind: u16, start: usize) -> bool {
        let opener = Opener { kind, start: self.dropped.wrapping_add(start) };
        tables.effect(kind).is_none_or(|effect| self.modes.run(&effect.actions, opener))
    }

    /// Follows a stream that dropped this many bytes, at most `position`, from its front.
    pub fn rebase(&mut self, dropped: usize) {
        self.position -= dropped;
        self.dropped = self.dropped.wrapping_add(dropped);
        self.failures.rebase(dropped);
    }

    /// The next lexeme. The end is a real, empty token of kind 0, on this and every later call.
    pub fn next(&mut self, tables: &LexerTables, source: &mut dyn Source) -> Lexeme {
        loop {
            let lexeme = match self.phase {
                Phase::Start => self.start(tables, source),
                Phase::Tokens => self.token(tables, source),
                Phase::Indenting => self.indent(tables),
                Phase::Overflowed => {
                    self.phase = Phase::Ended;
                    while source.refill() {}
                    Some(self.take(tables.unmatched, Role::Real, source.bytes().len()))
                }
                Phase::Closing => self.close(tables),
                Phase::Ended => Some(self.empty(EOF, Role::Real)),
            };
            if let Some(lexeme) = lexeme {
                return lexeme;
            }
        }
    }

    fn start(&mut self, tables: &LexerTables, source: &mut dyn Source) -> Option<Lexeme> {
        self.phase = Phase::Tokens;
        self.indentation.at_line_start = tables.layout.is_some();
        while source.bytes().len() < BOM.len() && source.refill() {}
        if !source.bytes().starts_with(BOM) {
            return None;
        }
        if tables.bom.is_none() {
            self.indentation.ignore(BOM.len());
        }
        Some(self.take(tables.bom?, Role::Trivia, BOM.len()))
    }

    fn token(&mut self, tables: &LexerTables, source: &mut dyn Source) -> Option<Lexeme> {
        let start = self.position;
        if !has_byte(source, start) {
            self.phase = Phase::Closing;
            let opener = self.modes.openers().find(|opener| tables.is_trivia(opener.kind))?;
            return Some(self.empty(EOF, Role::Fault(Fault::OpenTrivia { opener })));
        }
        let (kind, end) = self.scan(tables, source);
        let ends_line = self.layout(tables).is_some_and(|layout| layout.newline == kind);
        let is_blank_line = ends_line && self.indentation.at_line_start;
        let is_real = !is_blank_line && !tables.is_trivia(kind);

        if self.indentation.at_line_start {
            self.indentation.measure(&source.bytes()[start..end], is_real);
            self.indentation.at_line_start = !is_real;
            if is_real && self.layout(tables).is_some() {
                self.phase = Phase::Indenting;
                // The token is scanned once more after its `INDENT` or `DEDENT`s.
                if let Some(lexeme) = self.indent(tables) {
                    return Some(lexeme);
                }
            }
        }
        if !self.apply(tables, kind, start) {
            self.phase = Phase::Overflowed;
            return Some(self.empty(EOF, Role::Fault(Fault::TooManyModes)));
        }
        if ends_line {
            self.indentation.start_line();
        }
        Some(self.take(kind, if is_real { Role::Real } else { Role::Trivia }, end))
    }

    /// The kind and end of the token at `position`, where there is a byte. A run of bytes at which
    /// no token starts is one unmatched token, and an unclosed fence takes it to the end.
    fn scan(&mut self, tables: &LexerTables, source: &mut dyn Source) -> (u16, usize) {
        let mode = self.modes.top;
        let mut start = self.position;
        if let Some(shortcut) = tables.shortcut.filter(|_| self.failures.is_empty()) {
            let found = shortcut(mode, source.bytes(), start);
            if found.0 != MISS {
                return found;
            }
        }
        loop {
            let search = Longest { tables, source, failures: &mut self.failures, mode, start };
            let (kind, mut end) = tables.automaton(mode).visit(search);
            if kind == NO_TOKEN {
                start += 1;
                if has_byte(source, start) {
                    continue;
                }
                return (tables.unmatched, start);
            }
            if let Some(fence) = tables.effect(kind).and_then(|effect| effect.fence.as_ref()) {
                match self.closers.find(fence, source, start, end) {
                    Some(closed) => end = closed,
                    None => return (tables.unmatched, source.bytes().len()),
                }
            }
            return if start == self.position { (kind, end) } else { (tables.unmatched, start) };
        }
    }

    fn indent(&mut self, tables: &LexerTables) -> Option<Lexeme> {
        let layout = tables.layout?;
        match self.indentation.step() {
            Some(Step::Indent) => Some(self.empty(layout.indent, Role::Real)),
            Some(Step::Dedent) => Some(self.empty(layout.dedent, Role::Real)),
            Some(Step::BadDedent) => Some(self.empty(EOF, Role::Fault(Fault::BadDedent))),
            None => {
                self.phase = Phase::Tokens;
                None
            }
        }
    }

    fn close(&mut self, tables: &LexerTables) -> Option<Lexeme> {
        if let Some(layout) = tables.layout {
            if !self.indentation.at_line_start && self.layout(tables).is_some() {
                self.indentation.start_line();
                return Some(self.empty(layout.newline, Role::Real));
            }
            if self.indentation.close_block() {
                return Some(self.empty(layout.dedent, Role::Real));
            }
        }
        self.phase = Phase::Ended;
        None
    }

    /// The tokens of `@layout`, if it holds in the top mode.
    fn layout(&self, tables: &LexerTables) -> Option<Layout> {
        tables.layout.filter(|_| tables.modes[usize::from(self.modes.top)].layout)
    }

    fn take(&mut self, kind: u16, role: Role, end: usize) -> Lexeme {
        let start = self.position;
        self.position = end;
        self.failures.forget_through(end);
        Lexeme { kind, role, start, end }
    }

    fn empty(&self, kind: u16, role: Role) -> Lexeme {
        Lexeme { kind, role, start: self.position, end: self.position }
    }
}

/// Reads on until the source has a byte at `offset`. False if it ends first.
fn has_byte(source: &mut dyn Source, offset: usize) -> bool {
    while offset >= source.bytes().len() {
        if !source.refill() {
            return false;
        }
    }
    true
}
