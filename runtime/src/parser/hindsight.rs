//! Mistakes that show only some way after they were made: a mistyped keyword, which was read as a
//! name, and a missing closer, whose place the next one took.
//!
//! Events cannot be taken back, so the repair stays the one that `search` found. Hindsight only
//! explains the error. It mends a copy of the text, and parses that from the start to see whether
//! the guess holds. Later errors that the mended text does not have are left out.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Edit, RawError};
use crate::lexer::has_byte;
use crate::line_index::LineIndex;
use crate::parser::engine::Engine;
use crate::parser::expected::passed;
use crate::parser::general::General;
use crate::parser::lookahead::Supply;
use crate::parser::near_miss::{has_word, is_near_miss, last_words};
use crate::parser::report::Output;
use crate::parser::search::{Search, QUIET_TOKENS};
use crate::parser::trial::HORIZON;
use crate::parser::unclosed::{is_overrun, Brackets};

/// Only so much of the input is parsed again. A stream drops nothing until it is past this.
pub(crate) const HINDSIGHT_BYTES: usize = 512 << 10;
/// Only the first errors are looked at.
const MOST_ERRORS: usize = 8;
/// The bytes that all replays together may cover on their way to an error, and the least that one
/// counts as. The one that succeeds goes on to the next error, so those add up to one more parse.
const MOST_REPLAYED: usize = 2 << 20;
const LEAST_REPLAYED: usize = 128 << 10;

#[derive(Default)]
pub(crate) struct Hindsight {
    errors: usize,
    replayed: usize,
    /// Errors before this offset have been reported, or left out.
    settled: usize,
}

impl Hindsight {
    pub const OFF: Hindsight = Hindsight { errors: MOST_ERRORS, replayed: 0, settled: 0 };
}

impl General<'_> {
    /// Gives `error` another message, opener and edit, if an earlier mistake accounts for it.
    pub fn review(&mut self, search: &Search, error: &mut RawError) {
        let hindsight = &mut self.engine.history.hindsight;
        if hindsight.errors < MOST_ERRORS
            && error.span.start < HINDSIGHT_BYTES
            && search.found.kind != self.tables.unmatched()
            && !search.is_meant()
        {
            hindsight.errors += 1;
            if !self.blame_keyword(search, error) && self.has_overrun_bracket(search, error) {
                self.blame_closer(search, error);
            }
        }
        let history = &mut self.engine.history;
        history.hindsight.settled = history.covered.max(error.span.start + 1);
    }

    fn blame_keyword(&mut self, search: &Search, error: &mut RawError) -> bool {
        let Some(repairs) = self.repairs else { return false };
        for span in last_words(&self.supply.source.bytes()[..error.span.start]) {
            let text = self.supply.source.bytes();
            let word = String::from_utf8_lossy(&text[span.clone()]).into_owned();
            let is_near = |keyword: &&str| is_near_miss(word.as_bytes(), keyword);
            let keywords: Vec<&str> =
                repairs.texts.iter().map(|it| &**it).filter(is_near).collect();
            // A word that has been used since the last error is a name.
            let before = &text[self.engine.history.hindsight.settled.min(span.start)..span.start];
            if keywords.is_empty() || keywords.contains(&&*word) || has_word(before, &word) {
                continue;
            }
            for keyword in keywords {
                let edit = Edit { span: span.clone(), text: keyword.into() };
                if self.adopt(error, edit, search.consumed) {
                    error.message = format!("`{word}` is not a keyword; did you mean `{keyword}`?");
                    error.opener = None;
                    return true;
                }
            }
        }
        false
    }

    /// Whether the error's own opener, or the innermost one of an earlier line, has a line inside
    /// that is not indented. This spares most errors a replay.
    fn has_overrun_bracket(&self, search: &Search, error: &RawError) -> bool {
        let (text, stack) = (&self.supply.source.bytes()[..error.span.start], &self.engine.stack);
        let line = text.iter().rposition(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(0);
        let closers = passed(self.tables, stack, search.state, None).filter(|item| item.1);
        let mut openers = closers.map(|(place, _)| stack.frames[place.depth].opener);
        let innermost = openers.find(|&start| start < line);
        let mut suspects = innermost.into_iter().chain(error.opener.map(|opener| opener.1));
        suspects.any(|start| start < line && is_overrun(text, start))
    }

    fn blame_closer(&mut self, search: &Search, error: &mut RawError) {
        let text = self.supply.source.bytes()[..error.span.start].to_vec();
        let pairs = self.bracket_pairs();
        let mut brackets = Brackets::new(&text, &pairs);
        self.replay(&text, text.len(), |output| brackets.take(output));
        let Some(unclosed) = brackets.unclosed() else { return };
        // If the repair held as far as a trial looks, only a text without errors is better.
        let to_match = if search.consumed == HORIZON { usize::MAX } else { search.consumed };
        for edit in unclosed.edits(&text, self.text_of(unclosed.closer)) {
            if self.adopt(error, edit, to_match) {
                let closer = &self.tables.words[usize::from(unclosed.closer)];
                let line = LineIndex::new(&text).position(unclosed.next()).line;
                error.message = format!("missing {closer} before line {line}, by the indentation");
                error.opener = Some((unclosed.opener, unclosed.start));
                return;
            }
        }
    }

    /// The kinds of each opener and its closer.
    fn bracket_pairs(&self) -> Vec<(u16, u16)> {
        let (tables, mut pairs) = (self.tables, Vec::new());
        for point in (1..tables.point_count()).map(|id| tables.point(id)) {
            let closer = (point.closes != 0).then(|| tables.members(point.first).next()).flatten();
            let pair = closer.map(|closer| (point.closes, closer));
            pairs.extend(pair.filter(|pair| !pairs.contains(pair)));
        }
        pairs
    }

    /// Gives `error` this edit if, with it, `to_match` tokens parse from the error on.
    fn adopt(&mut self, error: &mut RawError, edit: Edit, to_match: usize) -> bool {
        has_byte(self.supply.source, HINDSIGHT_BYTES);
        let text = self.supply.source.bytes();
        let (before, after) = text[..text.len().min(HINDSIGHT_BYTES)].split_at(edit.span.start);
        let mended = [before, edit.text.as_bytes(), &after[edit.span.len()..]].concat();
        let found = error.span.start + edit.text.len() - edit.span.len();
        let settled = self.engine.history.hindsight.settled.min(edit.span.start);
        // Without another error, the one at the end of input is covered too.
        let (mut consumed, mut next_error, mut is_replayed) = (0, None, false);
        self.replay(&mended, found, |output| {
            is_replayed = true;
            match output {
                Output::Token(_, start, _) => consumed += usize::from(start >= found),
                Output::Error(it) if it.span.start >= settled => next_error = Some(it.span.start),
                _ => {}
            }
            next_error.is_none()
        });
        let holds = is_replayed && (next_error.is_none() || consumed >= to_match.max(QUIET_TOKENS));
        if holds {
            self.engine.history.covered =
                error.span.start + (next_error.unwrap_or(mended.len() + 1) - found);
            error.edit = Some(edit);
        }
        holds
    }

    /// Parses `text`, of which `cost` bytes are not new, for as long as `visit` asks for more. Past
    /// the limit on replays, it visits nothing.
    fn replay(&mut self, mut text: &[u8], cost: usize, mut visit: impl FnMut(Output) -> bool) {
        let hindsight = &mut self.engine.history.hindsight;
        if hindsight.replayed >= MOST_REPLAYED {
            return;
        }
        hindsight.replayed += cost.max(LEAST_REPLAYED);
        let mut engine = Engine::new(self.engine.history.entry);
        engine.set_max_depth(self.engine.stack.limit);
        engine.deferrals.max_work = self.engine.deferrals.max_work;
        engine.history.hindsight = Hindsight::OFF;
        let General { tables, graph, repairs, .. } = *self;
        while engine.state != 0 {
            let supply = Supply { lexis: self.supply.lexis, source: &mut text };
            engine.state = General { engine: &mut engine, tables, graph, repairs, supply }.step();
            if !engine.reporter.out.drain(..).all(&mut visit) {
                return;
            }
        }
    }
}
