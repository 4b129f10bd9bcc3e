//! A token, as users see it.

use core::ops::{Index, Range};

/// A piece of the input and its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<K> {
    pub(crate) kind: K,
    pub(crate) trivia: bool,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl<K: Copy> Token<K> {
    /// The token's kind.
    #[inline]
    pub fn kind(&self) -> K {
        self.kind
    }

    /// The token's byte offsets in the input.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether rules never see this token. Under `@layout` the kind alone does not tell, since
    /// the line break of a blank line is trivia.
    #[inline]
    pub fn is_trivia(&self) -> bool {
        self.trivia
    }

    /// The token's text, given the `str` or `[u8]` that it came from.
    ///
    /// # Panics
    ///
    /// If the span does not fit `input`, which is then not the text that was read.
    #[inline]
    pub fn text<'t, T: Index<Range<usize>> + ?Sized>(&self, input: &'t T) -> &'t T::Output {
        &input[self.span()]
    }
}
