//! What is remembered of an input for the sake of messages: how it began, its recent bytes, and the
//! line and column at which those start. A stream of any length costs a few megabytes.

use std::ops::Range;

use ellkay::runtime::Position;
use memchr::{memchr_iter, memchr2, memrchr2};

use super::misencoding::Misencoding;

/// The least that is kept of a stream. Twice as much is the most.
const KEPT: usize = 2 << 20;
/// A line of more bytes than this is cut, to `BEFORE` bytes before the place and `AFTER` after it.
const LONG_LINE: usize = 160;
const BEFORE: usize = 40;
const AFTER: usize = 60;
const BOM: &[u8] = "\u{feff}".as_bytes();

/// One line of the input, or a part of it, fit for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub position: Position,
    pub text: String,
    /// The part of `text` to mark.
    pub marked: Range<usize>,
    pub is_cut: bool,
}

pub struct History {
    kept: Vec<u8>,
    /// The offset and the place of `kept[0]`.
    offset: usize,
    position: Position,
    /// The verdict on the first bytes, once they are forgotten.
    wide_encoding: Option<Misencoding>,
}

impl History {
    /// Starts from bytes that are all kept, however many.
    pub fn new(kept: Vec<u8>) -> History {
        let position = Position { line: 1, column: 1 };
        History { kept, offset: 0, position, wide_encoding: None }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.kept
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.kept
    }

    /// The offset after the last byte seen.
    pub fn end(&self) -> usize {
        self.offset + self.kept.len()
    }

    pub fn push(&mut self, bytes: &[u8]) {
        if self.kept.len() >= 2 * KEPT {
            self.wide_encoding = self.wide_encoding();
            let mut cut = character_start(&self.kept, self.kept.len() - KEPT);
            cut -= usize::from(self.kept[cut - 1] == b'\r');
            self.position = self.position_of(cut);
            self.kept.drain(..cut);
            self.offset += cut;
        }
        self.kept.extend_from_slice(bytes);
    }

    /// UTF-16 or UTF-32, if the input begins as one of them would.
    pub fn wide_encoding(&self) -> Option<Misencoding> {
        if self.offset == 0 { Misencoding::of_start(&self.kept) } else { self.wide_encoding }
    }

    /// The first byte that is not UTF-8 in what is remembered of `span`, and its offset.
    pub fn invalid_byte(&self, span: Range<usize>) -> Option<(u8, usize)> {
        let start = span.start.saturating_sub(self.offset);
        let bytes = &self.kept[start..span.end.checked_sub(self.offset)?];
        let at = str::from_utf8(bytes).err()?.valid_up_to();
        Some((bytes[at], self.offset + start + at))
    }

    /// The index in `kept` at which text begins: a byte order mark takes no column.
    fn first(&self) -> usize {
        if self.offset == 0 && self.kept.starts_with(BOM) { BOM.len() } else { 0 }
    }

    fn line_start(&self, index: usize) -> Option<usize> {
        let inside_crlf = self.kept[..index].ends_with(b"\r") && self.is_lf(index);
        memrchr2(b'\n', b'\r', &self.kept[..index - usize::from(inside_crlf)]).map(|at| at + 1)
    }

    fn is_lf(&self, index: usize) -> bool {
        self.kept.get(index) == Some(&b'\n')
    }

    fn position_of(&self, index: usize) -> Position {
        let before = &self.kept[..index];
        let lone_crs = memchr_iter(b'\r', before).filter(|at| !self.is_lf(at + 1)).count();
        let line = self.position.line + memchr_iter(b'\n', before).count() + lone_crs;
        let (start, column) = match self.line_start(index) {
            Some(start) => (start, 1),
            None => (self.first().min(index), self.position.column),
        };
        let characters = before[start..].iter().filter(|&&byte| !is_continuation(byte)).count();
        Position { line, column: column + characters }
    }

    /// The line on which `span` starts, unless that has been forgotten.
    pub fn excerpt(&self, span: Range<usize>) -> Option<Excerpt> {
        let kept = &self.kept[..];
        let at = span.start.checked_sub(self.offset)?.clamp(self.first(), kept.len());
        let line_start = self.line_start(at).unwrap_or(self.first());
        let line_end = memchr2(b'\n', b'\r', &kept[line_start..]).map(|end| line_start + end);
        let line = line_start..line_end.unwrap_or(kept.len());

        let start = at.min(line.end);
        let mut shown = line.clone();
        if line.len() > LONG_LINE {
            shown.start = character_start(kept, start.saturating_sub(BEFORE)).max(line.start);
            shown.end = character_start(kept, (start + AFTER).min(line.end)).max(start);
        }
        let end = (span.end - self.offset).clamp(start, shown.end);

        let mut text = String::from(if shown.start > line.start { "..." } else { "" });
        let mut append = |part: Range<usize>| {
            text.extend(String::from_utf8_lossy(&kept[part]).chars().map(visible));
            text.len()
        };
        let marked = append(shown.start..start)..append(start..end);
        append(end..shown.end);
        if shown.end < line.end {
            text += "...";
        } else if start == line.end {
            // Gives the mark something to point at.
            text += " ";
        }
        Some(Excerpt { position: self.position_of(at), text, marked, is_cut: shown != line })
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The start of the character that holds `index`, or `index` itself in text that is not UTF-8.
fn character_start(bytes: &[u8], index: usize) -> usize {
    let starts = |at: &usize| !bytes.get(*at).is_some_and(|&byte| is_continuation(byte));
    (index.saturating_sub(3)..=index).rev().find(starts).unwrap_or(index)
}

/// A stand-in for a character that would move the cursor, start an escape or reorder the line.
pub fn visible(character: char) -> char {
    match character {
        '\t' => character,
        // The block "Control Pictures" is in the order of ASCII.
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or_default(),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use ellkay::runtime::LineIndex;

    use super::*;

    #[test]
    fn places_agree_with_the_line_index() {
        let text = "\u{feff}aé\r\nb\rc\n\n😀d\r";
        let (history, index) = (History::new(text.into()), LineIndex::new(text));
        for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            assert_eq!(history.excerpt(at..at).unwrap().position, index.position(at), "at {at}");
        }
    }

    #[test]
    fn a_long_stream_is_forgotten_but_still_counted() {
        let piece = "é\r\n".repeat(1000) + "€";
        let mut history = History::new(Vec::new());
        (0..1100).for_each(|_| history.push(piece.as_bytes()));
        history.push(b"\xE9 ");
        assert!(history.bytes().len() < 2 * KEPT);
        assert_eq!(history.excerpt(0..1), None);
        let at = history.end() - 2;
        assert_eq!(history.invalid_byte(0..history.end()), Some((0xE9, at)));
        let excerpt = history.excerpt(at..at).unwrap();
        assert_eq!(excerpt.position, Position { line: 1_100_001, column: 2 });
    }
}
