//! Makes a repair reach the lexer. A token that it drops has not changed the mode after all, one
//! that it supplies has, and the text after them is scanned again.

use alloc::vec::Vec;

use crate::lexer::{Lexeme, Role};
use crate::parser::expected::{passed, Place};
use crate::parser::general::General;
use crate::parser::lookahead::Queued;
use crate::parser::search::{Repair, Search};

impl General<'_> {
    /// The token that stands for `symbol` in a mode.
    pub fn token_for(&self, symbol: u16, mode: u16) -> u16 {
        let kind = self.supply.kind_of(symbol);
        self.repairs.map_or(kind, |repairs| repairs.token_for(kind, mode))
    }

    /// The symbol that an item which is one token waits for.
    pub fn awaited(&self, place: Place) -> u16 {
        self.tables.members(place.point.first).next().unwrap_or(0)
    }

    /// What a repair supplies: one token, or the closers of the brackets that it closes past.
    pub fn supplied(&self, search: &Search, repair: Repair) -> Vec<u16> {
        let Some(end) = repair.close_to else { return repair.insert.into_iter().collect() };
        let items = passed(self.tables, &self.engine.stack, search.state, Some(end));
        items.filter(|item| item.1).map(|item| self.awaited(item.0)).collect()
    }

    /// Whether the text would be scanned differently after this repair.
    pub fn steers(&self, search: &Search, repair: Repair) -> bool {
        let has_actions = |&symbol: &u16| {
            let effect = self.supply.lexis.tables.effect(self.token_for(symbol, search.mode));
            effect.is_some_and(|effect| !effect.actions.is_empty())
        };
        search.may_steer
            && (repair.widen
                || (repair.delete && search.has_effect)
                || self.supplied(search, repair).iter().any(has_actions))
    }

    /// Forgets the lookahead from the token at fault on, and leaves the lexer as the repair would.
    /// A token that is deleted stays, as garbage.
    pub fn steer(&mut self, search: &Search, repair: Repair) {
        let (lexis, base) = (self.supply.lexis, self.engine.reporter.base);
        let supplied = self.supplied(search, repair);
        let ahead = &mut self.engine.ahead;
        let mut kept = ahead.place(search.index);
        // Where layout holds, trivia is no line break and may be indentation, so it stays as it is.
        // So does a byte order mark.
        if !repair.delete && !lexis.tables.modes[usize::from(search.mode)].layout {
            let gap = ahead.gap_before(kept);
            kept = if base + ahead.queue[gap].lexeme.start == 0 { kept } else { gap };
        }
        ahead.lexer.rewind(ahead.queue[kept].lexeme.start);
        ahead.queue.truncate(kept);
        ahead.symbols.truncate(search.index);
        if repair.delete {
            let widened = search.broken.as_ref().filter(|_| repair.widen);
            let end = widened.map_or(search.found.end, |broken| broken.end);
            let lexeme = Lexeme { end, role: Role::Real, ..search.found };
            ahead.queue.push_back(Queued { lexeme, garbage: true });
            ahead.lexer.skip(lexis, lexeme.kind, &self.supply.source.bytes()[..end]);
        }
        for symbol in supplied {
            let kind = self.token_for(symbol, self.engine.ahead.lexer.mode());
            self.engine.ahead.lexer.supply(lexis, kind, self.supply.source.bytes());
        }
    }
}
