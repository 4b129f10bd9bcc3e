//! A machine word at once, on any processor.
//!
//! With its top bit cleared, a byte has room for a sum that stays within it. Adding `0x80 - low` sets
//! that bit just if the byte is at least `low`, and adding `0x7f - high` just if it is above `high`.

use core::mem::size_of;

use super::{ByteRange, CAPACITY};

/// Some of the bytes of a block, by their top bits.
pub type Mask = usize;
/// How many bytes are tested at once.
pub const BLOCK: usize = size_of::<usize>();
/// The mask of a whole block.
pub const ALL: Mask = EACH * 0x80;
pub const STRIDE: u32 = 8;

/// A one in each byte.
const EACH: usize = usize::MAX / 0xff;

/// The two words to add.
pub type Range = [usize; 2];
pub const NO_RANGE: Range = [0; 2];

/// The range must be of ASCII.
#[inline(always)]
pub fn prepare((low, high): ByteRange) -> Range {
    [EACH * usize::from(0x80 - low), EACH * usize::from(0x7f - high)]
}

/// Sets the top bit of each byte whose other seven are in the range. The other bits mean nothing.
#[inline(always)]
fn within(word: usize, [from, past]: Range) -> usize {
    ((word & !ALL) + from) & !((word & !ALL) + past)
}

/// As `within`, by all eight bits, for a range that does not wrap.
#[inline(always)]
fn hits(word: usize, low: u8, high: u8) -> usize {
    let ascii = if low < 0x80 { within(word, prepare((low, high.min(0x7f)))) } else { 0 };
    let others =
        if high >= 0x80 { within(word, prepare((low.max(0x80) - 0x80, high - 0x80))) } else { 0 };
    ascii & !word | others & word
}

/// The bytes of `block` that lie in any of `ranges`. Constant ranges fold to about four instructions
/// each.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn mask(ranges: &[ByteRange], block: &[u8; BLOCK]) -> Mask {
    let (word, mut found) = (usize::from_le_bytes(*block), 0);
    for &(low, high) in ranges {
        found |= if low <= high {
            hits(word, low, high)
        } else {
            hits(word, low, 0xff) | hits(word, 0, high)
        };
    }
    found & ALL
}

#[inline(always)]
pub fn set_mask(set: &[Range; CAPACITY], block: &[u8; BLOCK]) -> Mask {
    let word = usize::from_le_bytes(*block);
    set.iter().fold(0, |found, &range| found | within(word, range)) & !word & ALL
}
