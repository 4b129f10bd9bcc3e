//! How a decision is made: cases for the next token, and tests of the tokens beyond it.

use index_vec::{IndexVec, define_index_type};

use super::token_set::TokenSet;
use crate::grammar::TokenId;

define_index_type! {
    /// A test of one token beyond the next, within one decision.
    pub struct TestId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Choice(usize),
    /// It takes another token to tell.
    Test(TestId),
    /// The parser follows the choices until the input tells.
    Deferred,
}

/// The choices that can begin with some tokens, each with the tokens that can come second.
#[derive(Clone, Debug)]
pub struct Fork {
    pub tokens: TokenSet,
    pub arms: Vec<(usize, TokenSet)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// Disjoint. Any other token is an error.
    pub cases: Vec<(TokenSet, Outcome)>,
    /// The choice to take on any other token, so that the parser fails where the input does.
    pub fallback: usize,
    /// Whether the tokens up to here are valid in every use of the rule, so that any other token
    /// is itself the first error.
    pub is_exact: bool,
}

/// How a decision is made.
#[derive(Clone, Debug)]
pub struct Prediction {
    /// By the next token, with what can follow the decision taken into account.
    pub cases: Vec<(TokenSet, Outcome)>,
    /// Each after the tests that it leads to, but for the two of a search for an `Ending`: they
    /// lead to each other, and the first has both their choices.
    pub tests: IndexVec<TestId, Test>,
    /// In an `@unbounded` rule, for each next token that does not give a choice by itself.
    pub forks: Vec<Fork>,
    /// The most tokens that it looks at, apart from a search for an `Ending`.
    pub k: usize,
    /// Whether it tells a soft keyword from a name anywhere while both readings can still go on.
    pub guesses_keyword: bool,
}

fn find_case(cases: &[(TokenSet, Outcome)], token: TokenId) -> Option<Outcome> {
    cases.iter().find(|(tokens, _)| tokens.contains(token)).map(|case| case.1)
}

impl Test {
    pub(super) fn outcome(&self, token: TokenId) -> Outcome {
        find_case(&self.cases, token).unwrap_or(Outcome::Choice(self.fallback))
    }
}

impl Prediction {
    /// Whether any input is deferred.
    pub fn defers(&self) -> bool {
        let mut cases = self.cases.iter().chain(self.tests.iter().flat_map(|test| &test.cases));
        cases.any(|case| case.1 == Outcome::Deferred)
    }

    /// What `token` decides at `test`, or else as the next token, where it may begin no choice.
    pub(super) fn outcome(&self, test: Option<TestId>, token: TokenId) -> Option<Outcome> {
        test.map_or_else(|| find_case(&self.cases, token), |id| Some(self.tests[id].outcome(token)))
    }

    /// The choice for an input of which `tokens` are left, unless it is deferred.
    pub(super) fn choose(&self, tokens: &[TokenId]) -> Option<usize> {
        let mut test = None;
        for &token in tokens.iter().chain([&TokenId::EOF]) {
            match self.outcome(test, token)? {
                Outcome::Choice(choice) => return Some(choice),
                Outcome::Test(next) => test = Some(next),
                Outcome::Deferred => return None,
            }
        }
        None
    }
}
