//! The search for a repair.
//!
//! The candidates are local edits of the lookahead (insert, delete or replace one token) and
//! closing up to an open rule that can go on. Each is tried, and the one that consumes the most
//! tokens wins; among equals, the earliest.

use alloc::vec::Vec;

use crate::lexer::broken::{diagnose, Broken};
use crate::lexer::{Lexeme, Role};
use crate::parser::expected::{passed, Expected, Place, Remainder};
use crate::parser::general::General;
use crate::parser::lookahead::INVENTED;
use crate::parser::near_miss::{is_doubled, is_near_miss};
use crate::parser::stack::SEARCH_DEPTH;
use crate::parser::trial::{Position, HORIZON};

/// An error fewer than this many tokens after a repair is taken to be the same mistake.
pub(crate) const QUIET_TOKENS: usize = 3;
/// How many places are tried when closing up.
const MOST_PLACES: usize = 4;
/// How many keywords are tried. A large grammar may accept a thousand where it wants a name.
const MOST_KEYWORDS: usize = 96;
/// Closing up gives up open nodes, so it must be borne out by this many tokens.
const CLOSING_TOKENS: usize = 2;
/// Recovery may scan this many bytes again, and `RESCANS_A_BYTE` more for each that it has passed.
/// Past that it leaves the lexer alone for a while, which keeps time linear.
const RESCANS_IN_ADVANCE: u64 = 1 << 20;
const RESCANS_A_BYTE: u64 = 64;

#[derive(Clone, Copy)]
pub(crate) struct Repair {
    pub delete: bool,
    /// What is deleted is all of a broken token, and not just its unmatched start.
    pub widen: bool,
    pub insert: Option<u16>,
    pub close_to: Option<Place>,
}

pub(crate) const KEEP: Repair =
    Repair { delete: false, widen: false, insert: None, close_to: None };
pub(crate) const DELETE: Repair = Repair { delete: true, ..KEEP };

/// The best repair so far for the token `index` places ahead, where the parser is in `state`.
pub(crate) struct Search {
    pub state: u32,
    pub index: usize,
    /// The token at fault, the mode that it was scanned in, and whether it changed that or ended a line.
    pub found: Lexeme,
    pub mode: u16,
    pub has_effect: bool,
    /// Whether the text from there on may be scanned again.
    pub may_steer: bool,
    pub broken: Option<Broken>,
    pub expected: Expected,
    /// An expected keyword or operator that `found` is a near miss for.
    pub meant: Option<u16>,
    pub best: Option<Repair>,
    /// How many of the input's tokens, from the one at fault on, `best` consumes.
    pub consumed: usize,
    /// The place of the furthest token that a trial saw without steering the lexer.
    pub reach: usize,
    pub pushed: Vec<u32>,
}

impl Search {
    /// Whether the best repair is to take `found` for what it nearly spells.
    pub fn is_meant(&self) -> bool {
        self.meant.is_some() && self.best.is_some_and(|it| it.delete && it.insert == self.meant)
    }
}

impl General<'_> {
    pub fn begin_search(&mut self, state: u32, index: usize) -> Search {
        self.look(index);
        let (ahead, history) = (&self.engine.ahead, &mut self.engine.history);
        let place = ahead.place(index);
        let (found, base) = (ahead.queue[place].lexeme, self.engine.reporter.base);
        // Past the limit on work the lookahead may be of any length, and hold any number of errors.
        let is_short = !self.engine.deferrals.gave_up;
        let (mode, changed_mode) =
            if is_short { ahead.lexer.mode_at(found.start..found.end) } else { (0, false) };
        let ends_line = self.supply.lexis.tables.layout.is_some_and(|it| it.newline == found.kind);
        let may_steer = is_short
            && self.repairs.is_some_and(|repairs| repairs.has_nodes)
            && found.start < found.end
            && history.rescanned
                <= RESCANS_IN_ADVANCE + RESCANS_A_BYTE * (base + found.start) as u64
            && history.steered < Some(base + found.start)
            && !(place > 0 && matches!(ahead.queue[place - 1].lexeme.role, Role::Fault(_)))
            && ahead.symbols.iter().all(|symbol| symbol & INVENTED == 0);
        let mut broken = None;
        if may_steer && found.kind == self.tables.unmatched() {
            let end;
            (broken, end) = diagnose(self.supply.lexis, self.supply.source, mode, found.start);
            history.rescanned += (end - found.start) as u64;
        }
        Search {
            state,
            index,
            found,
            mode,
            has_effect: changed_mode || ends_line,
            may_steer,
            broken,
            expected: Expected::default(),
            meant: None,
            best: None,
            consumed: 0,
            reach: index,
            pushed: Vec::new(),
        }
    }

    /// A kind's one text, or else an empty one.
    pub fn text_of(&self, kind: u16) -> &str {
        self.repairs.map_or("", |repairs| &repairs.texts[usize::from(kind)])
    }

    fn is_keyword(&self, kind: u16) -> bool {
        self.text_of(kind).starts_with(|it: char| it.is_ascii_alphabetic())
    }

    pub fn try_edits(&mut self, search: &mut Search) {
        // The lexer pairs these, so one more would only put the error off to the end of the block.
        let layout = self.supply.lexis.tables.layout;
        let may_insert =
            |kind| kind != 0 && layout.is_none_or(|it| kind != it.indent && kind != it.dedent);
        let mut symbols = search.expected.symbols.clone();
        symbols.retain(|&symbol| may_insert(self.supply.kind_of(symbol)));
        // The token that a rule is waiting for is the likeliest to be missing, and next a comma.
        // Keywords come last, or a soft one would be put in for a name.
        symbols.sort_by_key(|&symbol| {
            let kind = self.supply.kind_of(symbol);
            let is_required = search.expected.requires(self.tables, symbol);
            (!is_required, self.text_of(kind) != ",", self.is_keyword(kind))
        });

        self.try_intended(search, &symbols);
        let mut keywords = 0;
        symbols.retain(|&symbol| {
            let is_keyword = self.is_keyword(self.supply.kind_of(symbol));
            keywords += usize::from(is_keyword);
            !is_keyword || keywords <= MOST_KEYWORDS
        });
        for &symbol in &symbols {
            let repair = Repair { insert: Some(symbol), ..KEEP };
            // Unmatched text stays so, unless the mode changes.
            if search.found.kind != self.tables.unmatched() || self.steers(search, repair) {
                self.attempt(search, repair);
            }
        }
        if search.found.kind != 0 {
            self.attempt(search, DELETE);
            for &symbol in &symbols {
                self.attempt(search, Repair { insert: Some(symbol), ..DELETE });
            }
        }
    }

    /// Tries what the text looks like: a keyword that it nearly spells, or a token that is broken.
    fn try_intended(&mut self, search: &mut Search, symbols: &[u16]) {
        let text = &self.supply.source.bytes()[search.found.start..search.found.end];
        let is_name = self.text_of(search.found.kind).is_empty();
        search.meant = symbols.iter().copied().find(|&symbol| {
            let meant = self.text_of(self.supply.kind_of(symbol));
            (is_name && is_near_miss(text, meant)) || is_doubled(text, meant)
        });
        if search.meant.is_some() {
            self.attempt(search, Repair { insert: search.meant, ..DELETE });
        }
        let Some(broken) = search.broken.as_ref().filter(|it| it.is_quoted) else { return };
        let (kind, widen) = (self.reported(broken.kind), broken.end > search.found.end);
        let insert = symbols.iter().copied().find(|&symbol| self.supply.kind_of(symbol) == kind);
        self.attempt(search, Repair { insert, widen, ..DELETE });
    }

    pub fn reported(&self, kind: u16) -> u16 {
        self.supply.lexis.context.map_or(kind, |context| context.reported(kind))
    }

    pub fn try_closing(&mut self, search: &mut Search, delete: bool) {
        // A block whose `INDENT` is missing has no `DEDENT` either, so its rule cannot go on.
        let (tables, layout) = (self.tables, self.supply.lexis.tables.layout);
        let unindented = layout.is_some_and(|it| search.expected.requires(tables, it.indent));
        let block = search.expected.required.filter(|_| unindented);
        let kind = self.look(usize::from(delete));
        let mut remainder = Remainder::new(tables, &self.engine.stack, search.state, SEARCH_DEPTH);
        for _ in 0..MOST_PLACES {
            let Some(place) = remainder.find(tables, &self.engine.stack, kind) else { break };
            if block.is_none_or(|block| place.depth < block.depth) {
                self.attempt(search, Repair { delete, close_to: Some(place), ..KEEP });
            }
        }
    }

    /// A closer that changes the mode may change the next token too. So whatever that is now, this
    /// tries the place after each of the nearest closers.
    pub fn try_closers(&mut self, search: &mut Search, delete: bool) {
        let (mut places, mut is_due) = (Vec::new(), false);
        for (place, closes) in passed(self.tables, &self.engine.stack, search.state, None) {
            if is_due && place.point.state != 0 && places.len() < MOST_PLACES {
                places.push(place);
                is_due = false;
            }
            is_due |= closes;
        }
        for place in places {
            let repair = Repair { delete, close_to: Some(place), ..KEEP };
            if self.steers(search, repair) {
                self.attempt(search, repair);
            }
        }
    }

    fn attempt(&mut self, search: &mut Search, repair: Repair) {
        if search.consumed == HORIZON {
            return;
        }
        let (saved, mut deleted) =
            (self.steers(search, repair).then(|| self.engine.ahead.fork()), None);
        if saved.is_some() {
            self.steer(search, repair);
        } else if repair.delete {
            deleted = self.engine.ahead.symbols.remove(search.index);
        }
        let (rewound, depth) = (self.engine.ahead.lexer.position, self.engine.ahead.lexer.depth());
        if let Some(symbol) = repair.insert {
            self.engine.ahead.symbols.insert(search.index, symbol);
        }
        let from = match repair.close_to {
            Some(place) => Position { state: place.point.state, depth: place.depth },
            None => Position { state: search.state, depth: self.engine.stack.depth },
        };
        let before = search.index + usize::from(repair.insert.is_some());
        let consumed =
            self.trial(from, before + HORIZON, &mut search.pushed).saturating_sub(before);

        if repair.insert.is_some() {
            self.engine.ahead.symbols.remove(search.index);
        }
        if let Some(symbol) = deleted {
            self.engine.ahead.symbols.insert(search.index, symbol);
        }
        let last = search.index + usize::from(deleted.is_some()) + consumed;
        if let Some(saved) = saved {
            let end = self.end_of(last);
            self.engine.history.rescanned += (end - rewound + depth) as u64;
            self.engine.ahead.restore(saved);
        } else {
            search.reach = search.reach.max(last);
        }
        // A near miss counts as consumed, or any insertion that gets as far would beat it.
        let to_beat = search.consumed + usize::from(search.is_meant() && !repair.delete);
        if consumed > to_beat && (repair.close_to.is_none() || consumed >= CLOSING_TOKENS) {
            (search.best, search.consumed) = (Some(repair), consumed);
        }
    }

    /// The end of the token `index` places ahead, or the start of an undecided one before it.
    pub fn end_of(&mut self, index: usize) -> usize {
        self.look(index);
        let ahead = &self.engine.ahead;
        let real = ahead.queue.iter().filter(|queued| queued.is_real());
        real.take(index + 1).last().map_or(0, |queued| queued.lexeme.end)
    }
}
