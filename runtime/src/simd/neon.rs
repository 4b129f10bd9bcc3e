//! Sixteen bytes at once on 64-bit ARM.

use core::arch::aarch64::{
    uint8x16_t, vceqq_u8, vcltq_u8, vdupq_n_u8, vget_lane_u64, vld1q_u8, vorrq_u8,
    vreinterpret_u64_u8, vreinterpretq_u16_u8, vshrn_n_u16, vsubq_u8,
};

use super::{ByteRange, CAPACITY};

/// Some of the bytes of a block.
pub type Mask = u64;
/// How many bytes are tested at once.
pub const BLOCK: usize = 16;
/// The mask of a whole block.
pub const ALL: Mask = Mask::MAX;
pub const STRIDE: u32 = 4;

/// Sixteen times its first byte, and sixteen times its size.
pub type Range = [[u8; BLOCK]; 2];
pub const NO_RANGE: Range = [[0; BLOCK]; 2];

pub fn prepare(range: ByteRange) -> Range {
    [[range.0; BLOCK], [size(range); BLOCK]]
}

#[inline(always)]
fn size((low, high): ByteRange) -> u8 {
    high.wrapping_sub(low).wrapping_add(1)
}

/// NEON has no instruction that gathers one bit of each lane. A narrowing shift gathers four.
#[inline(always)]
fn gather(lanes: uint8x16_t) -> Mask {
    // SAFETY: the target has NEON, by this module's `cfg`, and none of these touches memory.
    unsafe {
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(lanes))))
    }
}

/// The bytes of `block` that lie in any of `ranges`. Constant ranges fold to two or three
/// instructions each.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn mask(ranges: &[ByteRange], block: &[u8; BLOCK]) -> Mask {
    // SAFETY: the target has NEON, by this module's `cfg`. The one load reads exactly the 16 bytes of
    // `block`, and needs no alignment.
    unsafe {
        let (bytes, mut found) = (vld1q_u8(block.as_ptr()), vdupq_n_u8(0));
        for &(low, high) in ranges {
            let hits = if low == high {
                vceqq_u8(bytes, vdupq_n_u8(low))
            } else {
                vcltq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(size((low, high))))
            };
            found = vorrq_u8(found, hits);
        }
        gather(found)
    }
}

#[inline(always)]
pub fn set_mask(set: &[Range; CAPACITY], block: &[u8; BLOCK]) -> Mask {
    // SAFETY: as in `mask`; each load reads exactly one `[u8; 16]`.
    unsafe {
        let (bytes, mut found) = (vld1q_u8(block.as_ptr()), vdupq_n_u8(0));
        for [low, size] in set {
            let moved = vsubq_u8(bytes, vld1q_u8(low.as_ptr()));
            found = vorrq_u8(found, vcltq_u8(moved, vld1q_u8(size.as_ptr())));
        }
        gather(found)
    }
}
