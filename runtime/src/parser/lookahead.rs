//! What has been scanned but not yet reported.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::lexer::context::kind_of;
use crate::lexer::{Lexeme, Lexer, Lexis, Role, Source};

/// Marks a symbol in `Lookahead::symbols` that recovery made up. It has no lexeme.
pub(crate) const INVENTED: u16 = 0x8000;

#[derive(Clone, Copy)]
pub(crate) struct Queued {
    pub lexeme: Lexeme,
    pub garbage: bool,
}

impl Queued {
    /// Whether rules see it. All else is held back until the next `Enter` or token.
    pub fn is_real(&self) -> bool {
        !self.garbage && matches!(self.lexeme.role, Role::Real)
    }
}

/// The lexer, and where it reads from.
pub(crate) struct Supply<'a> {
    pub lexis: Lexis<'a>,
    pub source: &'a mut dyn Source,
}

impl Supply<'_> {
    #[inline(always)]
    pub fn kind_of(&self, symbol: u16) -> u16 {
        kind_of(self.lexis.context, symbol)
    }

    /// How many symbols there are.
    pub fn symbols(&self) -> u16 {
        self.lexis.context.map_or(self.lexis.tables.unmatched + 1, |it| it.symbol_count())
    }
}

pub(crate) struct Lookahead {
    pub lexer: Lexer,
    pub queue: VecDeque<Queued>,
    /// The symbols of the real tokens in `queue`, so that looking ahead never walks over trivia.
    pub symbols: VecDeque<u16>,
    /// What threads chose at the decisions among these tokens, the last first.
    pub choices: Vec<u32>,
    /// The place of a symbol that trials do not take for a name if it is a soft keyword.
    pub keyword_at: usize,
}

impl Lookahead {
    pub fn new() -> Self {
        let (queue, symbols, choices) = Default::default();
        Lookahead { lexer: Lexer::new(), queue, symbols, choices, keyword_at: usize::MAX }
    }

    fn push(&mut self, lexeme: Lexeme) {
        let queued = Queued { lexeme, garbage: false };
        if queued.is_real() {
            self.symbols.push_back(lexeme.symbol);
        }
        self.queue.push_back(queued);
    }

    /// Puts back a lexeme that the fast machine has not reported.
    pub fn unread(&mut self, lexeme: Lexeme) {
        if matches!(lexeme.role, Role::Real) {
            self.symbols.push_front(lexeme.symbol);
        }
        self.queue.push_front(Queued { lexeme, garbage: false });
    }

    /// The symbol of the token `n` places after the next. An undecided token reads as `?`, and so
    /// does all that comes after it.
    #[inline]
    pub fn symbol(&mut self, n: usize, supply: &mut Supply<'_>) -> u16 {
        while self.symbols.len() <= n {
            if self.lexer.is_undecided() {
                return supply.lexis.tables.unmatched;
            }
            self.lexer.keep_from(self.unreported());
            let lexeme = self.lexer.next(supply.lexis, supply.source);
            self.push(lexeme);
        }
        self.symbols[n] & !INVENTED
    }

    /// As `symbol`, but nothing from an undecided token on.
    #[inline]
    pub fn known(&mut self, n: usize, supply: &mut Supply<'_>) -> Option<u16> {
        Some(self.symbol(n, supply)).filter(|_| !self.is_undecided(n))
    }

    /// Whether the token `n`, which has been looked at, is undecided or comes after one that is.
    #[inline]
    pub fn is_undecided(&self, n: usize) -> bool {
        self.lexer.is_undecided() && n + 1 >= self.symbols.len()
    }

    /// Replaces the undecided token with the one that the lexer has for it now.
    pub fn decide(&mut self, supply: &mut Supply<'_>) {
        self.queue.pop_back();
        self.symbols.pop_back();
        let lexeme = self.lexer.next(supply.lexis, supply.source);
        self.push(lexeme);
    }

    pub fn next_is_invented(&self) -> bool {
        self.symbols.front().is_some_and(|symbol| symbol & INVENTED != 0)
    }

    /// The place in `queue` of the real token number `n`, which has been looked at.
    pub fn place(&self, n: usize) -> usize {
        let mut real = self.queue.iter().enumerate().filter(|(_, queued)| queued.is_real());
        real.nth(n).map_or(0, |(place, _)| place)
    }

    /// The place in `queue` of the trivia directly before `place`, or else `place`.
    pub fn gap_before(&self, place: usize) -> usize {
        let before = self.queue.range(..place).rev();
        place - before.take_while(|queued| queued.lexeme.role == Role::Trivia).count()
    }

    /// A copy to restore after a trial that steers the lexer.
    pub fn fork(&mut self) -> Lookahead {
        let (queue, symbols) = (self.queue.clone(), self.symbols.clone());
        Lookahead { lexer: self.lexer.fork(), queue, symbols, choices: Vec::new(), ..*self }
    }

    pub fn restore(&mut self, saved: Lookahead) {
        self.lexer.restore(saved.lexer);
        (self.queue, self.symbols) = (saved.queue, saved.symbols);
    }

    /// Turns the real token number `n` into garbage. Nothing before it is invented.
    pub fn discard(&mut self, n: usize) {
        let place = self.place(n);
        self.queue[place].garbage = true;
        self.symbols.remove(n);
    }

    /// The offset of the first byte that is not yet reported.
    pub fn unreported(&self) -> usize {
        self.queue.front().map_or(self.lexer.position, |queued| queued.lexeme.start)
    }
}
