//! What name resolution gives: the grammar, with the patterns and `@states` blocks of its tokens.

use ellkay_automata::states::StatesBlock;
use ellkay_automata::{NextSet, PatternId, Patterns};
use ellkay_syntax::Span;
use index_vec::IndexVec;

use crate::grammar::{Grammar, ModeId, TokenId};

#[derive(Clone, Debug)]
pub struct Resolved {
    pub grammar: Grammar,
    pub patterns: Patterns,
    /// Nothing for the built-in tokens, `INDENT`, `DEDENT` and the tokens of `@states` blocks.
    pub token_patterns: IndexVec<TokenId, Option<TokenPattern>>,
    pub states: Vec<States>,
}

#[derive(Clone, Copy, Debug)]
pub struct TokenPattern {
    /// For a token with a fence, the opener.
    pub pattern: PatternId,
    /// What may follow a match.
    pub next: NextSet,
    /// The pattern as written.
    pub span: Span,
}

/// One `@states` block. Its acceptors hold the raw values of `TokenId`s.
#[derive(Clone, Debug)]
pub struct States {
    pub block: StatesBlock<Span>,
    /// The modes it lives in, by `extends` too, in order of id.
    pub modes: Vec<ModeId>,
}
