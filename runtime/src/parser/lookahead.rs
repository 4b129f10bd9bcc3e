//! What has been scanned but not yet reported.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::lexer::tables::LexerTables;
use crate::lexer::{Lexeme, Lexer, Role, Source};

/// Marks a kind in `Lookahead::kinds` that recovery made up. It has no lexeme.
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
    pub tables: &'a LexerTables,
    pub source: &'a mut dyn Source,
}

pub(crate) struct Lookahead {
    pub lexer: Lexer,
    pub queue: VecDeque<Queued>,
    /// The kinds of the real tokens in `queue`, so that looking ahead never walks over trivia.
    pub kinds: VecDeque<u16>,
    /// What threads chose at the decisions among these tokens, the last first.
    pub choices: Vec<u32>,
}

impl Lookahead {
    pub fn new() -> Self {
        let (queue, kinds, choices) = Default::default();
        Lookahead { lexer: Lexer::new(), queue, kinds, choices }
    }

    fn push(&mut self, lexeme: Lexeme) {
        let queued = Queued { lexeme, garbage: false };
        if queued.is_real() {
            self.kinds.push_back(lexeme.kind);
        }
        self.queue.push_back(queued);
    }

    /// Puts back a lexeme that the fast machine has not reported.
    pub fn unread(&mut self, lexeme: Lexeme) {
        if matches!(lexeme.role, Role::Real) {
            self.kinds.push_front(lexeme.kind);
        }
        self.queue.push_front(Queued { lexeme, garbage: false });
    }

    /// The kind of the token `n` places after the next.
    #[inline]
    pub fn kind(&mut self, n: usize, supply: &mut Supply<'_>) -> u16 {
        while self.kinds.len() <= n {
            let lexeme = self.lexer.next(supply.tables, supply.source);
            self.push(lexeme);
        }
        self.kinds[n] & !INVENTED
    }

    pub fn next_is_invented(&self) -> bool {
        self.kinds.front().is_some_and(|kind| kind & INVENTED != 0)
    }

    /// The place in `queue` of the real token number `n`, which has been looked at.
    pub fn place(&self, n: usize) -> usize {
        let mut real = self.queue.iter().enumerate().filter(|(_, queued)| queued.is_real());
        real.nth(n).map_or(0, |(place, _)| place)
    }

    /// Turns the real token number `n` into garbage. Nothing before it is invented.
    pub fn discard(&mut self, n: usize) {
        let place = self.place(n);
        self.queue[place].garbage = true;
        self.kinds.remove(n);
    }

    /// The offset of the first byte that is not yet reported.
    pub fn unreported(&self) -> usize {
        self.queue.front().map_or(self.lexer.position, |queued| queued.lexeme.start)
    }
}
