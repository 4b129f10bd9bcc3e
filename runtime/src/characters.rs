//! How characters show in a terminal, for messages and snippets.

/// In UTF-8.
pub(crate) const LONGEST_CHARACTER: usize = 4;

/// The width of what shows as nothing or as a mere blank, or would upset a terminal.
pub(crate) const INVISIBLE: u32 = 3;

/// The first code point, the last and the width of each run whose width is not 1, in order. They
/// follow Unicode's blocks, and leave out the combining marks of most Asian scripts.
#[rustfmt::skip]
pub const WIDTHS: &[(u32, u32, u32)] = &[
    (0x0, 0x1F, 3), (0x7F, 0xA0, 3), (0xAD, 0xAD, 3), (0x300, 0x36F, 0), (0x483, 0x489, 0),
    (0x591, 0x5BD, 0), (0x610, 0x61A, 0), (0x61C, 0x61C, 3), (0x64B, 0x65F, 0), (0xE34, 0xE3A, 0),
    (0xE47, 0xE4E, 0), (0x1100, 0x115E, 2), (0x115F, 0x1160, 3), (0x1161, 0x11FF, 0),
    (0x1680, 0x1680, 3), (0x180E, 0x180E, 3), (0x1AB0, 0x1AFF, 0), (0x1DC0, 0x1DFF, 0),
    (0x2000, 0x200F, 3), (0x2028, 0x202F, 3), (0x205F, 0x206F, 3), (0x20D0, 0x20FF, 0),
    (0x231A, 0x231B, 2), (0x2614, 0x2615, 2), (0x26A1, 0x26A1, 2), (0x2705, 0x2705, 2),
    (0x2728, 0x2728, 2), (0x274C, 0x274C, 2), (0x2753, 0x2755, 2), (0x2B50, 0x2B50, 2),
    (0x2E80, 0x2FFF, 2), (0x3000, 0x3000, 3), (0x3001, 0x3098, 2), (0x3099, 0x309A, 0),
    (0x309B, 0x3163, 2), (0x3164, 0x3164, 3), (0x3165, 0xA4CF, 2), (0xA960, 0xA97F, 2),
    (0xAC00, 0xD7A3, 2), (0xF900, 0xFAFF, 2), (0xFE00, 0xFE0F, 0), (0xFE10, 0xFE19, 2),
    (0xFE20, 0xFE2F, 0), (0xFE30, 0xFE6F, 2), (0xFEFF, 0xFEFF, 3), (0xFF01, 0xFF60, 2),
    (0xFFA0, 0xFFA0, 3), (0xFFE0, 0xFFE6, 2), (0xFFF0, 0xFFFB, 3), (0x1F300, 0x1F64F, 2),
    (0x1F680, 0x1F6FF, 2), (0x1F7E0, 0x1F7FF, 2), (0x1F900, 0x1F9FF, 2), (0x1FA70, 0x1FAFF, 2),
    (0x20000, 0x3FFFF, 2), (0xE0000, 0xE00FF, 3), (0xE0100, 0xE01EF, 0),
];

/// A character's columns, or `INVISIBLE`.
pub(crate) fn width(character: char) -> u32 {
    let code = u32::from(character);
    WIDTHS.iter().find(|run| code <= run.1).filter(|run| run.0 <= code).map_or(1, |run| run.2)
}

/// The first character and its length. A byte that is not UTF-8 is no character, of length 1.
pub(crate) fn decode(bytes: &[u8]) -> (Option<char>, usize) {
    let chunk = bytes[..bytes.len().min(LONGEST_CHARACTER)].utf8_chunks().next();
    let character = chunk.and_then(|chunk| chunk.valid().chars().next());
    (character, character.map_or(1, char::len_utf8))
}
