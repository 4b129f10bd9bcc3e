//! Rows of arm numbers, by which every table branches on a token.
//!
//! A row goes by an offset in its table's array, and by its *bounds*.
//!
//! - A flat row has the bounds `first symbol << 16 | length`, and an arm number for each of those.
//! - A paged row has `(PAGED + length) << 16`, and a page number for each `PAGE` symbols from 0 on.
//!   Page `n` is the arm numbers at `n * PAGE` in the same array. Rows share their equal pages, so in a
//!   grammar with thousands of keywords a row costs little more than where it differs from others.
//!
//! A symbol outside its row takes arm 0.

/// The symbols on one page.
pub const PAGE: u32 = 32;

/// Above every symbol, so no flat row begins here.
pub const PAGED: u32 = 0x8000;

/// `low` and `length` are the halves of the row's bounds.
#[inline(always)]
pub(crate) fn arm_number(rows: &[u16], offset: u32, low: u32, length: u32, symbol: u16) -> usize {
    let symbol = u32::from(symbol);
    let column = symbol.wrapping_sub(low);
    if column < length {
        rows[(offset + column) as usize].into()
    } else if low > PAGED + symbol / PAGE {
        let page = u32::from(rows[(offset + symbol / PAGE) as usize]);
        rows[(page * PAGE + symbol % PAGE) as usize].into()
    } else {
        0
    }
}
