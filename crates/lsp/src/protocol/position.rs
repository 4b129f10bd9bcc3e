//! Between byte offsets and the protocol's positions, whose columns count UTF-16 code units.

use std::ops::Range;

use ellkay_syntax::{FileId, Sources};
use lsp_types::Position;

pub fn utf16_length(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

pub fn from_offset(sources: &Sources, file: FileId, offset: usize) -> Position {
    let offset = sources.clamp(file, offset);
    let line = sources.line_index(file, offset);
    let before = &sources.text(file)[sources.line_starts(file)[line]..offset];
    Position::new(line as u32, utf16_length(before))
}

/// A position past the end of its line, or of the text, means that end.
pub fn to_offset(text: &str, position: Position) -> usize {
    let line_length = |start: usize| text[start..].find(['\n', '\r']).unwrap_or(text.len() - start);
    let mut start = 0;
    for _ in 0..position.line {
        start += line_length(start);
        if start == text.len() {
            return start;
        }
        start += if text[start..].starts_with("\r\n") { 2 } else { 1 };
    }
    let line = &text[start..start + line_length(start)];
    let mut units = 0;
    let past = line.char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > position.character as usize
    });
    start + past.map_or(line.len(), |(at, _)| at)
}

/// The bytes of the character whose two UTF-16 units `position` stands between, if it does.
pub fn split_pair(text: &str, position: Position) -> Option<Range<usize>> {
    let start = to_offset(text, position);
    let character = text[start..].chars().next().filter(|next| next.len_utf16() == 2)?;
    let unit_before = Position { character: position.character.checked_sub(1)?, ..position };
    (to_offset(text, unit_before) == start).then(|| start..start + character.len_utf8())
}
