//! A grammar's automata, and what they tell of its tokens.

use super::context::Contexts;
use crate::grammar::{Grammar, ModeId, TokenId};
use ellkay_automata::Compiled;
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;

define_index_type! {
    /// One of a grammar's distinct DFAs.
    pub struct AutomatonId = u16;
}

#[derive(Clone, Debug)]
pub struct Lexers {
    /// One for each distinct set of tokens.
    pub automata: IndexVec<AutomatonId, Automaton>,
    pub contexts: Contexts,
    /// One for each mode, and then one for each token with `instead_of`, both in order of id.
    pub rows: Vec<Row>,
    pub(super) samples: IndexVec<TokenId, Option<String>>,
    /// The tokens that can win in each mode, ascending.
    pub(super) winners: IndexVec<ModeId, Vec<TokenId>>,
}

#[derive(Clone, Debug)]
pub struct Automaton {
    /// The tokens that take part, ascending.
    pub tokens: Vec<TokenId>,
    pub compiled: Compiled,
}

/// The automaton to scan with in each context.
#[derive(Clone, Debug)]
pub struct Row {
    pub owner: RowOwner,
    /// The first is for the start of the input.
    pub automata: Vec<AutomatonId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowOwner {
    Mode(ModeId),
    /// A token with `instead_of`.
    Rescan(TokenId),
}

impl Row {
    /// Its automata without repeats.
    pub fn distinct(&self) -> IndexSet<AutomatonId> {
        self.automata.iter().copied().collect()
    }
}

impl RowOwner {
    /// The mode that messages name: for a token, the first that it lives in.
    pub fn mode(self, grammar: &Grammar) -> ModeId {
        match self {
            RowOwner::Mode(mode) => mode,
            RowOwner::Rescan(token) => (grammar.modes)
                .position(|mode| mode.tokens.binary_search(&token).is_ok())
                .unwrap_or(ModeId::DEFAULT),
        }
    }
}

impl Lexers {
    /// A shortest text that is this token, with U+FFFD for what is not UTF-8. Tokens without a
    /// pattern have none.
    pub fn sample(&self, token: TokenId) -> Option<&str> {
        self.samples[token].as_deref()
    }

    /// Whether any text is this token in this mode, in any context.
    pub fn wins(&self, mode: ModeId, token: TokenId) -> bool {
        self.winners[mode].binary_search(&token).is_ok()
    }

    /// The tokens that can win in a mode, ascending. Those with `instead_of` count.
    pub(super) fn winners(&self, mode: ModeId) -> impl Iterator<Item = TokenId> + '_ {
        self.winners[mode].iter().copied()
    }
}
