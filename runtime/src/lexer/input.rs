//! Where a lexer's bytes come from.

use alloc::string::String;
use alloc::vec::Vec;

/// Text in memory.
#[derive(Clone, Copy, Debug)]
pub struct Input<'t> {
    /// The whole text.
    pub bytes: &'t [u8],
    /// Whether `bytes` is known to be valid UTF-8, which spares scans from checking it.
    pub utf8: bool,
}

/// Text that can be lexed and parsed: a string, or bytes that need not be valid UTF-8.
pub trait Text {
    /// The text as the lexer reads it.
    #[doc(hidden)]
    fn input(&self) -> Input<'_>;
}

impl Text for str {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input { bytes: self.as_bytes(), utf8: true }
    }
}

impl Text for String {
    #[inline]
    fn input(&self) -> Input<'_> {
        self.as_str().input()
    }
}

impl Text for [u8] {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input { bytes: self, utf8: false }
    }
}

impl<const N: usize> Text for [u8; N] {
    #[inline]
    fn input(&self) -> Input<'_> {
        self.as_slice().input()
    }
}

impl Text for Vec<u8> {
    #[inline]
    fn input(&self) -> Input<'_> {
        self.as_slice().input()
    }
}

impl<T: Text + ?Sized> Text for &T {
    #[inline]
    fn input(&self) -> Input<'_> {
        (**self).input()
    }
}

/// Bytes that may arrive in pieces.
pub trait Source {
    /// The bytes that have arrived.
    fn bytes(&self) -> &[u8];

    /// Appends to [`Source::bytes`], or returns false at the end of the input, then and later.
    fn refill(&mut self) -> bool;
}

impl Source for &[u8] {
    #[inline]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline]
    fn refill(&mut self) -> bool {
        false
    }
}
