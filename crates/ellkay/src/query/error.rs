//! Why a query could not be compiled, or could not be run to the end.

use std::ops::Range;

use ellkay_runtime::{LineIndex, Position};

/// A [`QueryError`] before its line and column are known.
pub(super) struct Mistake {
    span: Range<usize>,
    message: String,
}

impl Mistake {
    pub fn new(span: &Range<usize>, message: impl Into<String>) -> Mistake {
        Mistake { span: span.clone(), message: message.into() }
    }

    pub fn within(self, source: &str) -> QueryError {
        let position = LineIndex::new(source).position(self.span.start);
        QueryError { span: self.span, position, message: self.message }
    }
}

/// A mistake in the text of a query. It displays as `line:column: message`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{position}: {message}")]
pub struct QueryError {
    span: Range<usize>,
    position: Position,
    message: String,
}

impl QueryError {
    /// The byte offsets of the mistake in the query's text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// A pattern fits one node in so many ways that it passed the limit on steps, which
/// [`Matches::max_steps`](crate::Matches::max_steps) sets.
#[derive(Clone, Debug, thiserror::Error)]
#[error("pattern {pattern} fits one node in too many ways: it passed the limit of {limit} steps")]
pub struct MatchError {
    pub(super) pattern: usize,
    pub(super) span: Range<usize>,
    pub(super) limit: usize,
}

impl MatchError {
    /// The pattern's number in its query, from 0.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The byte offsets of the node in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}
