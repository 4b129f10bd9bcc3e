//! The narrowest integers that hold an array's values.

use ellkay_runtime::machine::encodings::Ints;

/// The bytes in the narrowest integer that holds `largest`.
pub(super) fn width(largest: usize) -> usize {
    match largest {
        ..=0xFF => 1,
        0x100..=0xFFFF => 2,
        _ => 4,
    }
}

pub(super) fn narrowest(values: impl IntoIterator<Item = u32>) -> Ints {
    let values: Vec<u32> = values.into_iter().collect();
    match width(values.iter().max().map_or(0, |&largest| largest as usize)) {
        1 => Ints::U8(values.iter().map(|&value| value as u8).collect()),
        2 => Ints::U16(values.iter().map(|&value| value as u16).collect()),
        _ => Ints::U32(values.into()),
    }
}
