//! Finds a decision's forks by token. With a fork for each of thousands of soft keywords, trying all
//! of them for each case would take cubic time.

use std::collections::BTreeSet;

use ellkay_analysis::decide::{Fork, TokenSet};
use ellkay_analysis::grammar::TokenId;
use rustc_hash::FxHashMap;

pub struct ForkIndex<'a> {
    forks: &'a [Fork],
    /// No token is in two forks.
    by_token: FxHashMap<TokenId, usize>,
}

impl<'a> ForkIndex<'a> {
    pub fn new(forks: &'a [Fork]) -> Self {
        let tokens = |(at, fork): (usize, &'a Fork)| fork.tokens.iter().map(move |it| (it, at));
        ForkIndex { forks, by_token: forks.iter().enumerate().flat_map(tokens).collect() }
    }

    /// The forks that have any of `tokens`, in order.
    pub fn at(&self, tokens: &TokenSet) -> Vec<&'a Fork> {
        let found = tokens.iter().filter_map(|token| self.by_token.get(&token).copied());
        BTreeSet::from_iter(found).into_iter().map(|at| &self.forks[at]).collect()
    }
}
