//! Sets of token kinds, or of the symbols of an `Alphabet`.

use fixedbitset::FixedBitSet;

use crate::grammar::TokenId;

/// Sets are compared only with others of the same grammar, which have the same capacity.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TokenSet(FixedBitSet);

impl TokenSet {
    /// An empty set, in a grammar with this many token kinds.
    pub fn new(kinds: usize) -> Self {
        TokenSet(FixedBitSet::with_capacity(kinds))
    }

    pub fn of(kinds: usize, tokens: impl IntoIterator<Item = TokenId>) -> Self {
        let mut set = TokenSet::new(kinds);
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }

    /// The tokens that are in two or more of `sets`.
    pub fn shared<'a>(kinds: usize, sets: impl IntoIterator<Item = &'a TokenSet>) -> Self {
        let (mut seen, mut shared) = (TokenSet::new(kinds), TokenSet::new(kinds));
        for set in sets {
            shared.add(&seen.intersection(set));
            seen.add(set);
        }
        shared
    }

    pub fn insert(&mut self, token: TokenId) {
        self.0.insert(token.index());
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0.contains(token.index())
    }

    /// Adds all of `other`, and says whether that was any more.
    pub fn add(&mut self, other: &TokenSet) -> bool {
        let grows = !other.is_subset(self);
        self.0.union_with(&other.0);
        grows
    }

    pub fn intersection(&self, other: &TokenSet) -> TokenSet {
        let mut set = self.clone();
        set.0.intersect_with(&other.0);
        set
    }

    pub fn difference(&self, other: &TokenSet) -> TokenSet {
        let mut set = self.clone();
        set.0.difference_with(&other.0);
        set
    }

    pub fn intersects(&self, other: &TokenSet) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    pub fn is_subset(&self, other: &TokenSet) -> bool {
        self.0.is_subset(&other.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    /// In order of id.
    pub fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.0.ones().map(TokenId::new)
    }
}
