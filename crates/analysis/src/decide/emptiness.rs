//! Whether something may match nothing. With tests, that depends on the next token.

use super::token_set::TokenSet;

/// `S` is a set of symbols, or the id of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Empty<S> {
    Never,
    /// Only before these, which pass its tests. `?` is not among them.
    Before(S),
    Always,
}

impl<S> Empty<S> {
    pub fn map<T>(self, change: impl FnOnce(S) -> T) -> Empty<T> {
        match self {
            Empty::Never => Empty::Never,
            Empty::Before(set) => Empty::Before(change(set)),
            Empty::Always => Empty::Always,
        }
    }

    pub fn as_ref(&self) -> Empty<&S> {
        match self {
            Empty::Never => Empty::Never,
            Empty::Before(set) => Empty::Before(set),
            Empty::Always => Empty::Always,
        }
    }

    pub fn is_never(&self) -> bool {
        matches!(self, Empty::Never)
    }
}

impl Empty<&TokenSet> {
    /// Adds those of `after` that can come next by passing through, and says whether that was any more.
    pub fn pass(self, after: &TokenSet, into: &mut TokenSet) -> bool {
        match self {
            Empty::Never => false,
            Empty::Before(set) => into.add(&set.intersection(after)),
            Empty::Always => into.add(after),
        }
    }

    pub fn passes_any(self, symbols: &TokenSet) -> bool {
        match self {
            Empty::Never => false,
            Empty::Before(set) => set.intersects(symbols),
            Empty::Always => true,
        }
    }

    /// For this and then `other`.
    pub fn then(self, other: Empty<&TokenSet>) -> Empty<TokenSet> {
        match (self, other) {
            (Empty::Never, _) | (_, Empty::Never) => Empty::Never,
            (Empty::Always, only) | (only, Empty::Always) => only.map(TokenSet::clone),
            (Empty::Before(a), Empty::Before(b)) => Empty::Before(a.intersection(b)),
        }
    }

    /// For this or `other`.
    pub fn or(self, other: Empty<&TokenSet>) -> Empty<TokenSet> {
        match (self, other) {
            (Empty::Always, _) | (_, Empty::Always) => Empty::Always,
            (Empty::Never, only) | (only, Empty::Never) => only.map(TokenSet::clone),
            (Empty::Before(a), Empty::Before(b)) => {
                let mut both = a.clone();
                both.add(b);
                Empty::Before(both)
            }
        }
    }
}
