//! Recovery from a syntax error.
//!
//! The candidates are local edits of the lookahead (insert, delete or replace one token) and
//! closing up to an open rule that can go on. Each is tried, and the one that consumes the most
//! tokens wins; among equals, the earliest. If none gets anywhere the token becomes garbage, and
//! the next one is tried likewise without a new error. Input that is left over once the entry rule
//! could end is parsed by that rule again, so that one early closer does not cost every later node.

use alloc::vec::Vec;

use crate::error::{ErrorKind, RawError};
use crate::lexer::Role;
use crate::parser::deferred::PAUSED;
use crate::parser::engine::Engine;
use crate::parser::expected::{unclosed, Expected, Place, Remainder};
use crate::parser::general::General;
use crate::parser::lookahead::INVENTED;
use crate::parser::stack::{NO_OPENER, SEARCH_DEPTH};
use crate::parser::tables::point_flag;
use crate::parser::trial::{Position, HORIZON};

/// An error fewer than this many tokens after a repair is taken to be the same mistake.
const QUIET_TOKENS: usize = 3;
/// How many places are tried when closing up.
const MOST_PLACES: usize = 4;
/// Closing up gives up open nodes, so it must be borne out by this many tokens.
const CLOSING_TOKENS: usize = 2;
/// How much garbage in a row is held back.
const MOST_HELD_GARBAGE: usize = 32;

/// What one recovery leaves for the next. Offsets count from the start of the input.
#[derive(Default)]
pub(crate) struct History {
    /// The state in which the parse began.
    entry: u32,
    /// The start of the token at which the last recovery ran.
    last: Option<usize>,
    /// The start of a token at which an error would be the same mistake again.
    quiet: Option<usize>,
    /// How many tokens in a row, up to `quiet`, had no repair.
    dropped: usize,
    /// The entry rule has begun again. That input is left over is reported only once.
    restarted: bool,
    /// How many `INDENT`s became garbage and still have a `DEDENT` to come.
    stray_indents: usize,
    /// What all the readings of a deferral would have accepted at the error that is coming.
    expected: Option<Vec<u16>>,
}

impl History {
    pub fn new(entry: u32) -> Self {
        History { entry, ..History::default() }
    }
}

#[derive(Clone, Copy)]
struct Repair {
    delete: bool,
    insert: Option<u16>,
    close_to: Option<Place>,
}

const DELETE: Repair = Repair { delete: true, insert: None, close_to: None };

/// The best repair so far for the token `index` places ahead, where the parser is in `state`.
struct Search {
    state: u32,
    index: usize,
    best: Option<Repair>,
    /// How many of the input's tokens, from the one at fault on, `best` consumes.
    consumed: usize,
    pushed: Vec<u32>,
}

impl Search {
    fn new(state: u32, index: usize) -> Self {
        Search { state, index, best: None, consumed: 0, pushed: Vec::new() }
    }
}

impl General<'_> {
    /// `state` cannot go on with the next token. Gives the state to go on from.
    #[cold]
    pub fn recover(&mut self, state: u32) -> u32 {
        self.engine.accepted = false;
        self.engine.ahead.choices.clear();
        let foreseen = self.engine.history.expected.take();
        let found = self.look(0);
        if self.engine.ahead.next_is_invented() {
            self.engine.ahead.symbols.pop_front();
            return state;
        }
        if self.engine.too_deep {
            return self.abandon(state, found);
        }
        let mut expected = self.expected_at(state, found);
        let mut search = Search::new(state, 0);
        // Short of work, the machine may not get as far as a trial did. It must still move on.
        let is_stuck =
            self.engine.deferrals.gave_up && self.engine.history.last == Some(self.start_of(0));
        if self.supply.kind_of(found) == 0 {
            search.best =
                Some(Repair { delete: false, insert: None, close_to: self.end_place(state) });
            search.consumed = HORIZON;
        } else if !is_stuck {
            self.try_edits(&mut search, &expected, found);
            self.try_closing(&mut search, &expected, false);
            self.try_closing(&mut search, &expected, true);
        }
        let restarts = !is_stuck && self.may_end(&expected) && self.gains_by_restart(&mut search);
        let opener = self.opener(&search, &expected, found).filter(|_| !restarts);
        if let Some(symbols) = foreseen {
            expected.symbols = symbols;
        }
        self.report(&search, expected, opener);
        if restarts {
            self.close_all(state);
            self.engine.history.restarted = true;
            return self.engine.history.entry;
        }
        self.apply(&search)
    }

    /// A deep decision in `state` has no edge at `node` for the token `index` places ahead. If an
    /// edit there helps, makes it. Otherwise the parser takes some choice and fails at that token.
    #[cold]
    pub fn repair_ahead(&mut self, state: u32, index: usize, node: u32) -> bool {
        let ahead = &self.engine.ahead;
        let edited = ahead.symbols.iter().any(|symbol| symbol & INVENTED != 0);
        if edited || self.engine.history.last >= Some(self.start_of(index)) {
            return false;
        }
        let found = self.look(index);
        let mut expected = self.expected_ahead(node, found);
        let mut search = Search::new(state, index);
        // The decision knows what may follow any use of its rule, and only this use counts.
        expected.symbols.retain(|&symbol| self.fits(&mut search, symbol));
        self.try_edits(&mut search, &expected, found);
        if search.consumed < QUIET_TOKENS {
            // The token may be the start of what follows, and closing up would do better. The
            // error is reported here all the same, where every choice is still known.
            search.best = None;
            self.report(&search, expected, None);
            let history = &mut self.engine.history;
            (history.quiet, history.dropped) = (history.last, 1);
            return false;
        }
        self.report(&search, expected, None);
        self.apply(&search);
        true
    }

    /// The paused threads cannot take the token `index` places ahead. If an edit there lets some go
    /// on, makes it. Otherwise the machine follows the best of them, and fails at that token.
    #[cold]
    pub fn repair_deferred(&mut self, index: usize) -> bool {
        let (found, mut search) = (self.look(index), Search::new(PAUSED, index));
        let symbols = (0..self.supply.symbols()).filter(|&it| self.fits(&mut search, it)).collect();
        let expected = Expected { symbols, required: None };
        // The threads run again after an edit, so a deferral gets one at most.
        let Engine { ahead, reporter, .. } = &*self.engine;
        if !reporter.has_errors() && ahead.symbols.iter().all(|symbol| symbol & INVENTED == 0) {
            self.try_edits(&mut search, &expected, found);
        }
        if search.consumed < QUIET_TOKENS {
            self.engine.history.expected = Some(expected.symbols);
            return false;
        }
        self.report(&search, expected, None);
        self.apply(&search);
        true
    }

    /// Whether the parser could go on with `symbol` in place of the token at fault.
    fn fits(&mut self, search: &mut Search, symbol: u16) -> bool {
        let from = Position { state: search.state, depth: self.engine.stack.depth };
        self.engine.ahead.symbols.insert(search.index, symbol);
        let fits = self.trial(from, search.index + 1, &mut search.pushed) > search.index;
        self.engine.ahead.symbols.remove(search.index);
        fits
    }

    fn try_edits(&mut self, search: &mut Search, expected: &Expected, found: u16) {
        // The token that a rule is waiting for is the likeliest to be missing.
        let required = |symbol: u16| {
            expected.required.is_some_and(|place| self.tables.contains(place.point.first, symbol))
        };
        // The lexer pairs these, so one more would only put the error off to the end of the block.
        let layout = self.supply.lexis.tables.layout;
        let may_insert =
            |kind| kind != 0 && layout.is_none_or(|it| kind != it.indent && kind != it.dedent);
        let mut symbols = expected.symbols.clone();
        symbols.retain(|&symbol| may_insert(self.supply.kind_of(symbol)));
        symbols.sort_by_key(|&symbol| !required(symbol));

        for delete in [false, true] {
            if self.supply.kind_of(found) == if delete { 0 } else { self.tables.unmatched() } {
                continue;
            }
            if delete {
                self.attempt(search, DELETE);
            }
            for &symbol in &symbols {
                self.attempt(search, Repair { delete, insert: Some(symbol), close_to: None });
            }
        }
    }

    fn try_closing(&mut self, search: &mut Search, expected: &Expected, delete: bool) {
        // A block whose `INDENT` is missing has no `DEDENT` either, so its rule cannot go on.
        let (tables, layout) = (self.tables, self.supply.lexis.tables.layout);
        let unindented = expected
            .required
            .filter(|place| layout.is_some_and(|it| tables.contains(place.point.first, it.indent)));
        let kind = self.look(usize::from(delete));
        let mut remainder =
            Remainder::new(self.tables, &self.engine.stack, search.state, SEARCH_DEPTH);
        for _ in 0..MOST_PLACES {
            let Some(place) = remainder.find(self.tables, &self.engine.stack, kind) else { break };
            if unindented.is_none_or(|block| place.depth < block.depth) {
                self.attempt(search, Repair { delete, insert: None, close_to: Some(place) });
            }
        }
    }

    fn attempt(&mut self, search: &mut Search, repair: Repair) {
        if search.consumed == HORIZON {
            return;
        }
        let symbols = &mut self.engine.ahead.symbols;
        let deleted = if repair.delete { symbols.remove(search.index) } else { None };
        if let Some(symbol) = repair.insert {
            symbols.insert(search.index, symbol);
        }
        let from = match repair.close_to {
            Some(place) => Position { state: place.point.state, depth: place.depth },
            None => Position { state: search.state, depth: self.engine.stack.depth },
        };
        let before = search.index + usize::from(repair.insert.is_some());
        let consumed =
            self.trial(from, before + HORIZON, &mut search.pushed).saturating_sub(before);

        let symbols = &mut self.engine.ahead.symbols;
        if repair.insert.is_some() {
            symbols.remove(search.index);
        }
        if let Some(symbol) = deleted {
            symbols.insert(search.index, symbol);
        }
        if consumed > search.consumed && (repair.close_to.is_none() || consumed >= CLOSING_TOKENS) {
            (search.best, search.consumed) = (Some(repair), consumed);
        }
    }

    /// Whether the entry rule, begun again at the next token, gets further than the best repair.
    fn gains_by_restart(&mut self, search: &mut Search) -> bool {
        let from = Position { state: self.engine.history.entry, depth: 0 };
        let to_beat = search.consumed.max(QUIET_TOKENS - 1);
        search.consumed < HORIZON && self.trial(from, to_beat + 1, &mut search.pushed) > to_beat
    }

    /// The item that accepts the end of input, at the bottom of the stack.
    fn end_place(&self, state: u32) -> Option<Place> {
        let stack = &self.engine.stack;
        Remainder::new(self.tables, stack, state, usize::MAX).find(self.tables, stack, 0)
    }

    /// The bracket or mode that the repair leaves without its closer.
    fn opener(&self, search: &Search, expected: &Expected, found: u16) -> Option<(u16, usize)> {
        let repair = search.best?;
        let end = match (repair.close_to, repair.insert, expected.required) {
            (Some(place), ..) => (place.id, place.depth),
            (_, Some(kind), Some(place)) if self.tables.contains(place.point.first, kind) => {
                if place.point.closes == 0 {
                    return None;
                }
                (place.point.next, place.depth)
            }
            _ => return None,
        };
        let mode = self.engine.ahead.lexer.opener().filter(|_| self.supply.kind_of(found) == 0);
        unclosed(self.tables, &self.engine.stack, search.state, end)
            .or(mode.map(|opener| (opener.kind, opener.start)))
    }

    pub fn start_of(&self, index: usize) -> usize {
        let ahead = &self.engine.ahead;
        self.engine.reporter.base + ahead.queue[ahead.place(index)].lexeme.start
    }

    fn report(&mut self, search: &Search, expected: Expected, opener: Option<(u16, usize)>) {
        let may_end = self.may_end(&expected);
        let engine = &mut *self.engine;
        let place = engine.ahead.place(search.index);
        let (token, base) = (engine.ahead.queue[place].lexeme, engine.reporter.base);
        let (history, start) = (&mut engine.history, base + token.start);
        history.last = Some(start);
        // Unmatched text is a mistake of its own, unless it is part of a longer muddle.
        let stands_alone = token.kind == self.tables.unmatched() && search.best.is_some();
        if history.quiet != Some(start) {
            history.dropped = 0;
        } else if history.dropped > 0 || !stands_alone {
            return;
        }
        let is_dedent = self.supply.lexis.tables.layout.is_some_and(|it| it.dedent == token.kind);
        if (history.restarted && may_end) || (is_dedent && history.stray_indents > 0) {
            return;
        }
        let before = place.checked_sub(1).map(|place| engine.ahead.queue[place].lexeme.role);
        if matches!(before, Some(Role::Fault(_))) {
            return;
        }
        let mut error = RawError::new(ErrorKind::Unexpected, start..base + token.end);
        (error.found, error.expected, error.opener) = (Some(token.kind), expected.symbols, opener);
        if let Some(context) = self.supply.lexis.context {
            for symbol in &mut error.expected {
                *symbol = self.supply.kind_of(*symbol);
            }
            error.expected.sort_unstable();
            error.expected.dedup();
            // The same token would have done after another gap.
            if error.expected.contains(&token.kind) {
                error.word = context.remark(token.symbol);
            }
        }
        engine.reporter.error(search.index, error);
    }

    fn apply(&mut self, search: &Search) -> u32 {
        let repair = search.best.unwrap_or(DELETE);
        if repair.delete {
            let found = self.look(search.index);
            let kind = self.supply.kind_of(found);
            if let Some(layout) = self.supply.lexis.tables.layout {
                let stray = &mut self.engine.history.stray_indents;
                *stray += usize::from(kind == layout.indent);
                *stray = stray.saturating_sub(usize::from(kind == layout.dedent));
            }
            self.engine.ahead.discard(search.index);
        }
        self.engine.history.quiet = (search.consumed < QUIET_TOKENS).then(|| {
            self.look(search.index + search.consumed);
            self.start_of(search.index + search.consumed)
        });
        if search.best.is_some() {
            self.engine.history.dropped = 0;
        } else {
            self.count_dropped();
        }
        if let Some(symbol) = repair.insert {
            self.engine.ahead.symbols.insert(search.index, symbol | INVENTED);
        }
        repair.close_to.map_or(search.state, |place| self.close(search.state, place))
    }

    fn count_dropped(&mut self) {
        let engine = &mut *self.engine;
        engine.history.dropped += 1;
        if engine.history.dropped >= MOST_HELD_GARBAGE {
            engine.reporter.interrupt(&mut engine.ahead);
        }
    }

    /// Leaves out every item from `state` up to `end`, closing the nodes on the way.
    fn close(&mut self, state: u32, end: Place) -> u32 {
        let engine = &mut *self.engine;
        let mut remainder = Remainder::new(self.tables, &engine.stack, state, usize::MAX);
        while let Some(place) = remainder.next(self.tables, &engine.stack) {
            if (place.id, place.depth) == (end.id, end.depth) {
                break;
            }
            if place.point.state == 0 {
                engine.reporter.exit(place.point.exit, &mut engine.ahead);
            } else if !place.is_optional() {
                engine.reporter.gap();
            }
            if place.point.flags & point_flag::OPENS != 0 {
                engine.stack.frames[place.depth].opener = NO_OPENER;
            }
        }
        engine.stack.depth = end.depth;
        end.point.state
    }

    fn close_all(&mut self, state: u32) -> u32 {
        self.end_place(state).map_or(0, |place| self.close(state, place))
    }

    /// Past the stack's limit: one error, and then a token of garbage at each call.
    fn abandon(&mut self, state: u32, found: u16) -> u32 {
        if self.engine.history.last != Some(usize::MAX) {
            self.engine.history.last = Some(usize::MAX);
            let start = self.start_of(0);
            self.engine.reporter.error(0, RawError::new(ErrorKind::TooDeep, start..start));
        }
        if self.supply.kind_of(found) == 0 {
            self.engine.too_deep = false;
            return self.close_all(state);
        }
        self.engine.ahead.discard(0);
        self.engine.reporter.interrupt(&mut self.engine.ahead);
        state
    }
}
