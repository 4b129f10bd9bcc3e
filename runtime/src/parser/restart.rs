//! Input that is left over where the entry rule could end. One early closer or one lost opener must
//! not cost every later node, so the parser begins again: with the entry rule, or inside a bracket.

use alloc::vec::Vec;

use crate::parser::expected::{passed, Place};
use crate::parser::general::General;
use crate::parser::search::{Search, QUIET_TOKENS};
use crate::parser::stack::NO_OPENER;
use crate::parser::trial::{Position, HORIZON};

/// How many places inside brackets are tried.
const MOST_INSIDES: usize = 64;

#[derive(Clone, Copy)]
pub(crate) enum Restart {
    Entry,
    /// Goes on at this point as if its bracket were open, and after that at the place.
    Inside(u32, Place),
}

impl General<'_> {
    /// The restart that gets furthest, if that is further than the best repair.
    pub fn find_restart(&mut self, search: &mut Search) -> Option<Restart> {
        let (tables, mut best) = (self.tables, None);
        let mut to_beat = search.consumed.max(QUIET_TOKENS - 1);
        let (state, symbol, pushed) = (search.state, search.found.symbol, &mut search.pushed);
        let mut attempt = |this: &mut Self, from: Position, restart: Restart| {
            let consumed = if to_beat < HORIZON { this.trial(from, HORIZON, pushed) } else { 0 };
            if consumed > to_beat {
                (best, to_beat) = (Some(restart), consumed);
            }
        };
        attempt(self, Position { state: self.engine.history.entry, depth: 0 }, Restart::Entry);

        // The outermost item that takes any token, or else the end of input.
        let items = passed(tables, &self.engine.stack, state, None).map(|item| item.0);
        let outermost = items.filter(|it| it.point.state != 0).reduce(|inner, outer| {
            if tables.contains(outer.point.first, 0) {
                inner
            } else {
                outer
            }
        });
        // Before the first node, that would leave the tokens without a root.
        let outermost = outermost.filter(|_| self.engine.reporter.has_root);
        if let (Some(after), Some(repairs)) = (outermost, self.repairs) {
            let begins = |&&id: &&u32| tables.contains(tables.point(id).first, symbol);
            self.engine.stack.reserve(1);
            let covered = self.engine.stack.frames[after.depth].state;
            self.engine.stack.frames[after.depth].state = after.point.state;
            self.engine.stack.depth += 1;
            for &id in repairs.insides.iter().filter(begins).take(MOST_INSIDES) {
                let from = Position { state: tables.point(id).state, depth: after.depth + 1 };
                attempt(self, from, Restart::Inside(id, after));
            }
            self.engine.stack.depth -= 1;
            self.engine.stack.frames[after.depth].state = covered;
        }
        best
    }

    /// Closes what is open in `state`, and gives the state to go on from.
    pub fn restart(&mut self, state: u32, restart: Restart) -> u32 {
        let Restart::Inside(id, after) = restart else {
            self.close_all(state);
            return self.engine.history.entry;
        };
        let (tables, after) = (self.tables, self.close(state, after));
        let engine = &mut *self.engine;
        engine.stack.push(after);
        engine.stack.frames[engine.stack.depth].opener = NO_OPENER;
        let (mut open, mut next) = (Vec::new(), id);
        while next != 0 {
            let point = tables.point(next);
            open.extend((point.state == 0).then_some(point.exit));
            next = point.next;
        }
        open.iter().rev().for_each(|&kind| engine.reporter.enter(kind, &mut engine.ahead));
        tables.point(id).state
    }
}
