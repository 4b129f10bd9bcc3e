//! A grammar's automata, and what they tell of its tokens.

use crate::grammar::{ModeId, TokenId};
use ellkay_automata::{Compiled, TokenStatus};
use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// One of a grammar's distinct DFAs.
    pub struct AutomatonId = u16;
}

#[derive(Clone, Debug)]
pub struct Lexers {
    pub automata: IndexVec<AutomatonId, Compiled>,
    /// Modes with the same tokens share an automaton.
    pub modes: IndexVec<ModeId, AutomatonId>,
    pub(super) samples: IndexVec<TokenId, Option<String>>,
}

impl Lexers {
    /// A shortest text that is this token. Tokens without a pattern have none.
    pub fn sample(&self, token: TokenId) -> Option<&str> {
        self.samples[token].as_deref()
    }

    /// Whether any text is this token in this mode.
    pub fn wins(&self, mode: ModeId, token: TokenId) -> bool {
        matches!(self.status(mode, token), Some(TokenStatus::Wins { .. }))
    }

    /// The tokens that can win in a mode, ascending.
    pub(super) fn winners(&self, mode: ModeId) -> impl Iterator<Item = TokenId> + '_ {
        let statuses = self.automata[self.modes[mode]].statuses.iter();
        statuses.filter_map(|(&token, status)| {
            matches!(status, TokenStatus::Wins { .. }).then_some(TokenId::from_raw(token))
        })
    }

    fn status(&self, mode: ModeId, token: TokenId) -> Option<&TokenStatus> {
        self.automata[self.modes[mode]].statuses.get(&token.raw())
    }
}
