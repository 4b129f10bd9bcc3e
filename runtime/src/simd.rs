//! Tests sixteen bytes at once. This is the runtime's only `unsafe` code.
//!
//! Every function takes its bytes as a `&[u8; 16]`, so none can read past the input. SSE2 is part
//! of every x86-64 processor; other targets get a portable form with the same results.

#![allow(unsafe_code)]

/// The bytes from `.0` to `.1`, both included. It wraps around if `.1` is the smaller, so that
/// `(0x80, 0x1f)` takes control characters and non-ASCII bytes in one test.
pub type ByteRange = (u8, u8);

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

/// Sets bit `i` if `block[i]` lies in any of `ranges`, without vector instructions.
#[inline]
pub fn portable_mask(ranges: &[ByteRange], block: &[u8; 16]) -> u16 {
    block.iter().rev().fold(0, |mask, &byte| mask << 1 | u16::from(contains(ranges, byte)))
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use self::sse2::{mask, set_mask};
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use self::{portable_mask as mask, portable_set_mask as set_mask};

/// Whether [`mask`] is faster than a loop over the bytes.
pub const VECTORS: bool = cfg!(all(target_arch = "x86_64", target_feature = "sse2"));

/// A few ranges that are known only at run time, laid out so that no vector has to be built.
#[derive(Clone, Debug)]
#[repr(align(16))]
pub struct RangeSet {
    /// For each range, sixteen times what moves it to begin at -128, and where it then ends.
    lanes: [([u8; 16], [u8; 16]); RangeSet::CAPACITY],
}

impl RangeSet {
    /// The most ranges in a set.
    pub const CAPACITY: usize = 4;

    /// Whether `mask` is faster than a loop over the bytes.
    pub const IS_FAST: bool = VECTORS;

    /// The set of the first [`Self::CAPACITY`] ranges, none of which may hold all 256 bytes.
    pub fn new(ranges: &[ByteRange]) -> Self {
        let mut lanes = [([0; 16], [0x80; 16]); Self::CAPACITY];
        for (lane, &range) in lanes.iter_mut().zip(ranges) {
            let (shift, bound) = as_signed(range);
            *lane = ([shift; 16], [bound; 16]);
        }
        Self { lanes }
    }

    /// Sets bit `i` if `block[i]` is in the set, or is not ASCII and `non_ascii` has that bit.
    #[inline(always)]
    pub fn mask(&self, block: &[u8; 16], non_ascii: u16) -> u16 {
        set_mask(self, block) | mask(&[(0x80, 0xff)], block) & non_ascii
    }
}

/// SSE2 compares signed bytes only. Gives what to add to move a range to begin at -128, and the
/// first signed byte past it then.
#[inline(always)]
fn as_signed((low, high): ByteRange) -> (u8, u8) {
    let shift = 0x80u8.wrapping_sub(low);
    (shift, high.wrapping_add(shift).wrapping_add(1))
}

/// Sets bit `i` if `block[i]` is in `set`, without vector instructions.
#[inline]
pub fn portable_set_mask(set: &RangeSet, block: &[u8; 16]) -> u16 {
    let holds = |byte: u8| {
        set.lanes.iter().any(|(shift, bound)| (byte.wrapping_add(shift[0]) as i8) < bound[0] as i8)
    };
    block.iter().rev().fold(0, |mask, &byte| mask << 1 | u16::from(holds(byte)))
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use super::{as_signed, ByteRange, RangeSet};
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
        _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
    };

    /// Sets bit `i` if `block[i]` lies in any of `ranges`, none of which may hold all 256 bytes.
    /// Constant ranges fold to two or three instructions each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mask(ranges: &[ByteRange], block: &[u8; 16]) -> u16 {
        // SAFETY: the target has SSE2, by this module's `cfg`. The one load reads exactly the 16
        // bytes of `block`, and needs no alignment.
        unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut found = _mm_setzero_si128();
            for &(low, high) in ranges {
                let hits = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
                } else {
                    let (shift, bound) = as_signed((low, high));
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(shift as i8));
                    _mm_cmplt_epi8(moved, _mm_set1_epi8(bound as i8))
                };
                found = _mm_or_si128(found, hits);
            }
            _mm_movemask_epi8(found) as u16
        }
    }

    /// Sets bit `i` if `block[i]` is in `set`.
    #[inline(always)]
    pub fn set_mask(set: &RangeSet, block: &[u8; 16]) -> u16 {
        // SAFETY: as in `mask`; each load reads exactly one `[u8; 16]`.
        unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut found = _mm_setzero_si128();
            for (shift, bound) in &set.lanes {
                let moved = _mm_add_epi8(bytes, _mm_loadu_si128(shift.as_ptr().cast()));
                let hits = _mm_cmplt_epi8(moved, _mm_loadu_si128(bound.as_ptr().cast()));
                found = _mm_or_si128(found, hits);
            }
            _mm_movemask_epi8(found) as u16
        }
    }
}
