//! Tests a block of bytes at once. This is the runtime's only `unsafe` code.
//!
//! There are three forms with the same items: SSE2, which is part of every x86-64 processor, NEON,
//! which is part of every 64-bit ARM one, and plain words for the rest. Each takes its bytes as a
//! `&[u8; BLOCK]`, so none can read past the input, and answers with a `Mask` that has `STRIDE` bits
//! for each byte, the first byte's lowest.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use self::sse2 as form;

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use self::neon as form;

#[allow(dead_code)]
mod words;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
use self::words as form;

pub use self::form::{mask, Mask, ALL, BLOCK};

/// The bytes from `.0` to `.1`, both included. It wraps around if `.1` is the smaller, so that
/// `(0x80, 0x1f)` takes control characters and non-ASCII bytes in one test. It never holds all 256.
pub type ByteRange = (u8, u8);

/// The most ranges in a [`RangeSet`].
const CAPACITY: usize = 4;

/// Whether `byte` lies in any of `ranges`.
#[inline]
pub const fn contains(mut ranges: &[ByteRange], byte: u8) -> bool {
    while let [(low, high), rest @ ..] = ranges {
        if byte.wrapping_sub(*low) <= high.wrapping_sub(*low) {
            return true;
        }
        ranges = rest;
    }
    false
}

/// The place of the first byte in a mask that is not empty.
#[inline(always)]
pub fn first(mask: Mask) -> usize {
    (mask.trailing_zeros() / form::STRIDE) as usize
}

/// A few ranges of ASCII that are known only at run time, laid out so that no vector has to be built.
#[derive(Clone, Debug)]
#[repr(align(16))]
pub struct RangeSet([form::Range; CAPACITY]);

impl RangeSet {
    /// The set of the first four ranges.
    pub fn new(ranges: &[ByteRange]) -> Self {
        let mut set = [form::NO_RANGE; CAPACITY];
        for (prepared, &range) in set.iter_mut().zip(ranges) {
            *prepared = form::prepare(range);
        }
        RangeSet(set)
    }

    /// The bytes of `block` that are in the set, and of those in `non_ascii` any that are not ASCII.
    #[inline(always)]
    pub fn mask(&self, block: &[u8; BLOCK], non_ascii: Mask) -> Mask {
        form::set_mask(&self.0, block) | mask(&[(0x80, 0xff)], block) & non_ascii
    }
}
