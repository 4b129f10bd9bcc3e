//! How a decision is made: cases for the next token, and tests of the tokens beyond it.

use index_vec::{IndexVec, define_index_type};

use super::token_set::TokenSet;

define_index_type! {
    /// A test of one token beyond the next, within one decision.
    pub struct TestId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Choice(usize),
    /// It takes another token to tell.
    Test(TestId),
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
    /// The most tokens that it looks at, apart from a search for an `Ending`.
    pub k: usize,
}
