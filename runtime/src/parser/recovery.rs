//! Recovery from a syntax error.
//!
//! `search` finds the best repair, and this file reports and makes it. If none gets anywhere the
//! token becomes garbage, and the next one is tried likewise without a new error.

use alloc::vec::Vec;

use crate::error::{ErrorKind, RawError};
use crate::lexer::Role;
use crate::parser::cursor::Cursor;
use crate::parser::deferred::PAUSED;
use crate::parser::engine::Engine;
use crate::parser::expected::{unclosed, Place, Remainder};
use crate::parser::general::General;
use crate::parser::hindsight::Hindsight;
use crate::parser::lookahead::INVENTED;
use crate::parser::search::{Repair, Search, DELETE, KEEP, QUIET_TOKENS};
use crate::parser::stack::NO_OPENER;
use crate::parser::tables::point_flag;
use crate::parser::trial::HORIZON;

/// How much garbage in a row is held back.
const MOST_HELD_GARBAGE: usize = 32;

/// What one recovery leaves for the next. Offsets count from the start of the input.
#[derive(Default)]
pub(crate) struct History {
    /// The state in which the parse began.
    pub entry: u32,
    /// The start of the token at which the last recovery ran.
    last: Option<usize>,
    /// The start of a token at which an error would be the same mistake again.
    quiet: Option<usize>,
    /// How many tokens in a row, up to `quiet`, had no repair.
    dropped: usize,
    /// The entry rule has begun again. That input is left over is reported only once.
    restarted: bool,
    /// The point and the token of the last two errors, and how many errors there have been since a
    /// repair last held as far as a trial looks.
    recent: [(u32, u16); 2],
    unresolved: usize,
    /// What all the readings of a deferral would have accepted at the error that is coming.
    expected: Option<Vec<u16>>,
    /// The start of the last token at which a repair steered the lexer.
    pub steered: Option<usize>,
    /// How many bytes recovery has scanned again.
    pub rescanned: u64,
    /// An error that starts before this offset is in text that the last one has covered.
    pub covered: usize,
    pub hindsight: Hindsight,
    /// Nothing unless the parse is for completion.
    pub cursor: Option<Cursor>,
}

impl History {
    pub fn new(entry: u32) -> Self {
        History { entry, ..History::default() }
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
        if self.is_at_cursor(state, 0) {
            return 0;
        }
        let mut search = self.begin_search(state, 0);
        search.expected = self.expected_at(state, found);
        // Short of work, the machine may not get as far as a trial did. It must still move on.
        let is_stuck =
            self.engine.deferrals.gave_up && self.engine.history.last == Some(self.start_of(0));
        if search.found.kind == 0 {
            search.best = Some(Repair { close_to: self.end_place(state), ..KEEP });
            search.consumed = HORIZON;
        } else if !is_stuck {
            self.try_edits(&mut search);
            for delete in [false, true] {
                self.try_closers(&mut search, delete);
                self.try_closing(&mut search, delete);
            }
        }
        let may_restart = !is_stuck && self.may_end(&search.expected);
        let restart = may_restart.then(|| self.find_restart(&mut search)).flatten();
        if let Some(symbols) = foreseen {
            (search.expected.symbols, search.expected.is_foreseen) = (symbols, true);
        }
        if let Some(restart) = restart {
            search.best = None;
            self.report(&search);
            self.engine.history.restarted = true;
            return self.restart(state, restart);
        }
        self.report(&search);
        self.apply(&search)
    }

    /// A deep decision in `state` has no edge at `node` for the token `index` places ahead. If an
    /// edit there helps, makes it. Otherwise the parser takes some choice and fails at that token.
    #[cold]
    pub fn repair_ahead(&mut self, state: u32, index: usize, node: u32) -> bool {
        if self.is_at_cursor(state, index) {
            return false;
        }
        let ahead = &self.engine.ahead;
        let edited = ahead.symbols.iter().any(|symbol| symbol & INVENTED != 0);
        if edited || self.engine.history.last >= Some(self.start_of(index)) {
            return false;
        }
        let mut search = self.begin_search(state, index);
        // The decision knows what may follow any use of its rule, and only this use counts.
        let symbols = self.expected_ahead(node, search.found.symbol);
        search.expected.symbols = self.fitting(state, index, symbols);
        if self.edit_ahead(&mut search, state) {
            return true;
        }
        // The token may be the start of what follows, and closing up would do better. The error is
        // reported here all the same, where every choice is still known.
        search.best = None;
        self.report(&search);
        let history = &mut self.engine.history;
        (history.quiet, history.dropped) = (history.last, 1);
        false
    }

    /// The threads of the decision in `state` cannot take the token `index` places ahead. If an edit
    /// there lets some go on, makes it. Otherwise the machine follows the best, and fails at that token.
    #[cold]
    pub fn repair_deferred(&mut self, state: u32, index: usize) -> bool {
        if self.is_at_cursor(PAUSED, index) {
            return false;
        }
        let mut search = self.begin_search(PAUSED, index);
        search.expected.symbols = self.fitting(PAUSED, index, (0..self.supply.symbols()).collect());
        search.expected.steps = self.paused_steps();
        // The threads run again after an edit, so a deferral gets one at most.
        let Engine { ahead, reporter, .. } = &*self.engine;
        let may_edit = !reporter.has_errors() && ahead.symbols.iter().all(|it| it & INVENTED == 0);
        if may_edit && self.edit_ahead(&mut search, state) {
            return true;
        }
        self.engine.history.expected = Some(search.expected.symbols);
        false
    }

    /// Makes and reports the best edit, if the tokens after it bear it out. The machine is in `state`.
    fn edit_ahead(&mut self, search: &mut Search, state: u32) -> bool {
        self.try_edits(search);
        search.state = state;
        if search.consumed >= QUIET_TOKENS {
            self.report(search);
            self.apply(search);
        }
        search.consumed >= QUIET_TOKENS
    }

    /// The item that accepts the end of input, at the bottom of the stack.
    fn end_place(&self, state: u32) -> Option<Place> {
        let stack = &self.engine.stack;
        Remainder::new(self.tables, stack, state, usize::MAX).find(self.tables, stack, 0)
    }

    /// The bracket or mode that the repair leaves without its closer.
    fn opener(&self, search: &Search) -> Option<(u16, usize)> {
        let (tables, stack, repair) = (self.tables, &self.engine.stack, search.best?);
        let innermost = unclosed(tables, stack, search.state, repair.close_to);
        let Some(closer) = repair.insert else {
            repair.close_to?;
            let mode = self.engine.ahead.lexer.opener().filter(|_| search.found.kind == 0);
            let bracket = innermost.map(|(place, start)| (place.point.closes, start));
            return bracket.or(mode.map(|opener| (opener.kind, opener.start)));
        };
        let closes = |place: &Place| tables.contains(place.point.first, closer);
        let innermost = innermost.filter(|it| closes(&it.0));
        if search.index > 0 {
            return self
                .opener_ahead(search.index, closer)
                .or(innermost.map(|it| (it.0.point.closes, it.1)));
        }
        let (place, start) = innermost?;
        let is_awaited =
            search.expected.required.is_some_and(|it| (it.id, it.depth) == (place.id, place.depth));
        is_awaited.then_some((place.point.closes, start))
    }

    /// The opener for `closer` among the tokens that the machine has not come to, up to `index`.
    fn opener_ahead(&self, index: usize, closer: u16) -> Option<(u16, usize)> {
        let (tables, ahead, kind) = (self.tables, &self.engine.ahead, self.supply.kind_of(closer));
        let points = (1..tables.point_count()).map(|id| tables.point(id));
        let pairs =
            points.filter(|point| point.closes != 0 && tables.contains(point.first, closer));
        let (openers, mut open): (Vec<u16>, _) =
            (pairs.map(|point| point.closes).collect(), Vec::new());
        for queued in ahead.queue.iter().filter(|queued| queued.is_real()).take(index) {
            if openers.contains(&queued.lexeme.kind) {
                open.push((queued.lexeme.kind, self.engine.reporter.base + queued.lexeme.start));
            } else if queued.lexeme.kind == kind {
                open.pop();
            }
        }
        open.pop()
    }

    pub fn start_of(&self, index: usize) -> usize {
        let ahead = &self.engine.ahead;
        self.engine.reporter.base + ahead.queue[ahead.place(index)].lexeme.start
    }

    fn report(&mut self, search: &Search) {
        let may_end = self.may_end(&search.expected);
        let concerns_blocks = self.supply.lexis.tables.layout.is_some_and(|it| {
            [it.indent, it.dedent].contains(&search.found.kind)
                || search.expected.requires(self.tables, it.indent)
        });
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
        if (history.restarted && may_end)
            || (concerns_blocks && engine.reporter.stray_indents > 0)
            || start < history.covered
        {
            return;
        }
        let queue = &engine.ahead.queue;
        let before = place.checked_sub(1).map(|place| queue[place].lexeme.role);
        if matches!(before, Some(Role::Fault(_))) {
            return;
        }
        if let Some(broken) = search.broken.as_ref().filter(|it| it.is_quoted) {
            history.covered = base + broken.end;
        }
        if self.is_echo(search) {
            return;
        }
        let mut error = RawError::new(ErrorKind::Unexpected, start..base + token.end);
        (error.found, error.opener) = (Some(token.kind), self.opener(search));
        error.expected.extend(search.expected.symbols.iter().map(|&it| self.supply.kind_of(it)));
        error.expected.sort_unstable();
        error.expected.dedup();
        self.explain(search, &mut error);
        self.review(search, &mut error);
        self.engine.reporter.error(search.index, error);
    }

    /// After a lost bracket, each item of a list is wrong in the same way. So an error is left out
    /// if it repeats one of the last two, unless it is plainly a mistake of its own.
    fn is_echo(&mut self, search: &Search) -> bool {
        let inserted = search.best.filter(|it| !it.delete).and_then(|it| it.insert);
        let is_plain = search.found.kind == self.tables.unmatched()
            || inserted.is_some_and(|it| self.text_of(self.supply.kind_of(it)).len() == 1);
        let (history, error) =
            (&mut self.engine.history, (self.tables.point_of(search.state), search.found.kind));
        let is_echo = history.unresolved >= 2 && history.recent.contains(&error) && !is_plain;
        history.recent = [error, history.recent[0]];
        history.unresolved = if search.consumed == HORIZON { 0 } else { history.unresolved + 1 };
        is_echo
    }

    fn apply(&mut self, search: &Search) -> u32 {
        let (repair, found) = (search.best.unwrap_or(DELETE), search.found);
        if self.steers(search, repair) {
            self.engine.history.rescanned += (self.end_of(search.reach) - found.start) as u64;
            self.steer(search, repair);
            // An invented token always stands before one that has been scanned.
            self.look(search.index);
            let (history, start) =
                (&mut self.engine.history, self.engine.reporter.base + found.start);
            // The trivia before the token may now hold tokens, and errors must stay in order.
            (history.steered, history.covered) = (Some(start), history.covered.max(start));
        } else if repair.delete {
            if let Some(layout) = self.supply.lexis.tables.layout {
                let stray = &mut self.engine.reporter.stray_indents;
                *stray += usize::from(found.kind == layout.indent);
                *stray = stray.saturating_sub(usize::from(found.kind == layout.dedent));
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
    pub fn close(&mut self, state: u32, end: Place) -> u32 {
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

    pub fn close_all(&mut self, state: u32) -> u32 {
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
