//! Sorts what can stand before a token into classes, by the tokens that it lets match.
//!
//! With `END = "\n" -> follows(NAME | ")")` there are two classes of last token: `NAME` and `")"`,
//! and all the rest. A *context* is a class of last token with a class of last byte, and each mode
//! has an automaton for each context.

use crate::grammar::{Grammar, Token, TokenId, TokenOrigin};
use ellkay_automata::NextSet;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use indexmap::IndexSet;

/// Class 0 of either sort holds the start of the input.
#[derive(Clone, Debug)]
pub struct Contexts {
    /// The tokens with a condition on what stands before them, ascending.
    conditional: Vec<TokenId>,
    /// For each class, which of those it allows.
    by_token_class: IndexSet<FixedBitSet>,
    by_byte_class: IndexSet<FixedBitSet>,
    /// By kind as reported. Nothing for one that is never the last token.
    token_classes: IndexVec<TokenId, Option<usize>>,
    /// For each ASCII byte, and then for any other.
    byte_classes: Vec<usize>,
    /// Whether byte class 0 is `START` alone, which then cannot come after a token. A grammar's own
    /// `BOM` could be one.
    is_start_apart: bool,
}

impl Contexts {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let tokens = &grammar.tokens;
        let conditional: Vec<TokenId> =
            tokens.indices().filter(|&id| tokens[id].looks_behind()).collect();
        let allowed = |holds: &dyn Fn(&Token) -> bool| {
            let mut set = FixedBitSet::with_capacity(conditional.len());
            set.extend((0..conditional.len()).filter(|&index| holds(&tokens[conditional[index]])));
            set
        };

        let at_start = allowed(&|token| token.follows.as_ref().is_none_or(|it| it.at_start));
        let mut by_token_class = IndexSet::from([at_start]);
        let mut token_classes: IndexVec<TokenId, _> = tokens.iter().map(|_| None).collect();
        for (id, token) in tokens.iter_enumerated() {
            if id != TokenId::EOF && !token.trivia && !token.is_more {
                let last = token.alias.unwrap_or(id);
                let set = allowed(&|token| {
                    token.follows.as_ref().is_none_or(|it| it.tokens.binary_search(&last).is_ok())
                });
                token_classes[last] = Some(by_token_class.insert_full(set).0);
            }
        }

        let after = |byte| allowed(&|token| token.after.contains(byte));
        let mut by_byte_class = IndexSet::from([after(None)]);
        let byte_classes: Vec<usize> =
            (0..=0x80).map(|byte| by_byte_class.insert_full(after(Some(byte))).0).collect();
        let is_start_apart = !byte_classes.contains(&0)
            && tokens.iter().any(|token| token.origin == TokenOrigin::Bom);
        Contexts {
            conditional,
            by_token_class,
            by_byte_class,
            token_classes,
            byte_classes,
            is_start_apart,
        }
    }

    /// How many there are. Each is numbered as the sum of a `token_offset` and a `byte_offset`.
    pub fn count(&self) -> usize {
        self.by_token_class.len() * self.by_byte_class.len()
    }

    pub fn byte_class_count(&self) -> usize {
        self.by_byte_class.len()
    }

    /// Nothing for a kind that is never the last token as reported.
    pub fn token_offset(&self, last: TokenId) -> Option<usize> {
        self.token_classes[last].map(|class| class * self.byte_class_count())
    }

    /// `None` is the start of the input.
    pub fn byte_offset(&self, last: Option<u8>) -> usize {
        last.map_or(0, |byte| self.byte_classes[usize::from(byte.min(0x80))])
    }

    /// Whether a context holds for the first token of the input at most.
    pub fn is_start(&self, context: usize) -> bool {
        self.is_start_apart && context.is_multiple_of(self.byte_class_count())
    }

    /// The tokens with `follows`, `after` or their opposites.
    pub(super) fn conditional(&self) -> &[TokenId] {
        &self.conditional
    }

    /// Which of `conditional` may match in a context.
    pub(super) fn allowed(&self, context: usize) -> FixedBitSet {
        let count = self.byte_class_count();
        let context = if self.is_start(context) { 0 } else { context };
        let mut allowed = self.by_token_class[context / count].clone();
        allowed.intersect_with(&self.by_byte_class[context % count]);
        allowed
    }
}

impl Token {
    /// Whether it has a condition on what stands before it.
    pub fn looks_behind(&self) -> bool {
        self.follows.is_some() || self.after != NextSet::ANY
    }
}
