//! What both sides of a comparison must compute, so that neither can skip work.

use std::ops::Range;

/// A sum over kinds and spans. It has no long chain of dependent steps, which would hide the
/// difference between two fast lexers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Checksum(pub u64);

impl Checksum {
    #[inline(always)]
    #[must_use]
    pub fn token(self, kind: u16, span: Range<usize>) -> Self {
        self.add((span.start ^ usize::from(kind)) + 2 * span.end)
    }

    #[inline(always)]
    #[must_use]
    pub fn enter(self, kind: u16) -> Self {
        self.add(usize::from(kind))
    }

    #[inline(always)]
    #[must_use]
    pub fn exit(self) -> Self {
        self.add(1)
    }

    #[inline(always)]
    #[must_use]
    pub fn node(self, kind: u16) -> Self {
        self.enter(kind).exit()
    }

    #[inline(always)]
    #[must_use]
    fn add(self, value: usize) -> Self {
        Self(self.0.wrapping_add(value as u64))
    }
}
