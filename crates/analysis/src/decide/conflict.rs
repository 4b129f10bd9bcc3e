//! Why a decision has no prediction, and what stands in the way of mending that.

use crate::grammar::TokenId;

/// Tokens after which two choices are still possible.
#[derive(Clone, Debug)]
pub(super) struct Witness {
    pub tokens: Vec<TokenId>,
    /// The lanes that can read them, of two choices at least.
    pub lanes: Vec<usize>,
    /// Whether two choices have come to the same place, so that no further token can tell.
    pub has_merged: bool,
}

pub(super) enum Failure {
    Conflict(Witness),
    OutOfWork,
}

/// What came of trying to factor two branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Factoring {
    Done,
    BeginDifferently,
    /// They make different nodes, and what they share is not one node.
    NodesDiffer,
    LevelsDiffer,
}
