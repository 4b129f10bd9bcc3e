//! Sixteen bytes at once on x86-64.

use core::arch::x86_64::{
    _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_or_si128,
    _mm_set1_epi8, _mm_setzero_si128,
};

use super::{ByteRange, CAPACITY};

/// Some of the bytes of a block.
pub type Mask = u16;
/// How many bytes are tested at once.
pub const BLOCK: usize = 16;
/// The mask of a whole block.
pub const ALL: Mask = Mask::MAX;
pub const STRIDE: u32 = 1;

/// Sixteen times each of the two numbers of `as_signed`.
pub type Range = [[u8; BLOCK]; 2];
pub const NO_RANGE: Range = [[0; BLOCK], [0x80; BLOCK]];

pub fn prepare(range: ByteRange) -> Range {
    as_signed(range).map(|byte| [byte; BLOCK])
}

/// SSE2 compares signed bytes only. Gives what to add to move a range to begin at -128, and the
/// first signed byte past it then.
#[inline(always)]
fn as_signed((low, high): ByteRange) -> [u8; 2] {
    let shift = 0x80u8.wrapping_sub(low);
    [shift, high.wrapping_add(shift).wrapping_add(1)]
}

/// The bytes of `block` that lie in any of `ranges`. Constant ranges fold to two or three
/// instructions each.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn mask(ranges: &[ByteRange], block: &[u8; BLOCK]) -> Mask {
    // SAFETY: the target has SSE2, by this module's `cfg`. The one load reads exactly the 16 bytes of
    // `block`, and needs no alignment.
    unsafe {
        let bytes = _mm_loadu_si128(block.as_ptr().cast());
        let mut found = _mm_setzero_si128();
        for &(low, high) in ranges {
            let hits = if low == high {
                _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
            } else {
                let [shift, bound] = as_signed((low, high));
                let moved = _mm_add_epi8(bytes, _mm_set1_epi8(shift as i8));
                _mm_cmplt_epi8(moved, _mm_set1_epi8(bound as i8))
            };
            found = _mm_or_si128(found, hits);
        }
        _mm_movemask_epi8(found) as Mask
    }
}

#[inline(always)]
pub fn set_mask(set: &[Range; CAPACITY], block: &[u8; BLOCK]) -> Mask {
    // SAFETY: as in `mask`; each load reads exactly one `[u8; 16]`.
    unsafe {
        let bytes = _mm_loadu_si128(block.as_ptr().cast());
        let mut found = _mm_setzero_si128();
        for [shift, bound] in set {
            let moved = _mm_add_epi8(bytes, _mm_loadu_si128(shift.as_ptr().cast()));
            let hits = _mm_cmplt_epi8(moved, _mm_loadu_si128(bound.as_ptr().cast()));
            found = _mm_or_si128(found, hits);
        }
        _mm_movemask_epi8(found) as Mask
    }
}
