//! Byte offsets to lines and columns, and back.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use crate::characters::decode;
use crate::lexer::Text;

/// Characters are counted ahead in blocks of about this many bytes, so that a look-up in a file
/// of one long line is as quick as any other.
const BLOCK: usize = 256;
const BOM: &[u8] = "\u{feff}".as_bytes();

/// A place in a text. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
}

impl Display for Position {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Turns byte offsets into lines and columns, in logarithmic time.
///
/// LF, CRLF and a lone CR each end a line. A byte that is not valid UTF-8 counts as one character.
/// A leading byte order mark takes no column, since editors do not show it.
#[derive(Clone)]
pub struct LineIndex<'t> {
    pub(crate) text: &'t [u8],
    line_starts: Vec<usize>,
    marks: Vec<Count>,
}

/// How much text lies before a character.
#[derive(Clone, Copy, Default)]
struct Count {
    bytes: usize,
    characters: usize,
    utf16: usize,
}

impl Count {
    /// The count after the next character, of which there must be one.
    fn step(self, text: &[u8]) -> Count {
        let rest = &text[self.bytes..];
        let width = if rest[0].is_ascii() { 1 } else { decode(rest).1 };
        Count {
            bytes: self.bytes + width,
            characters: self.characters + 1,
            utf16: self.utf16 + 1 + width / 4,
        }
    }
}

impl<'t> LineIndex<'t> {
    /// Indexes a `str` or bytes, in linear time.
    pub fn new(text: &'t (impl Text + ?Sized)) -> Self {
        let text = text.input().bytes;
        let first = if text.starts_with(BOM) { BOM.len() } else { 0 };
        let mut line_starts = vec![first];
        for (at, &byte) in text.iter().enumerate() {
            if byte == b'\n' || byte == b'\r' && text.get(at + 1) != Some(&b'\n') {
                line_starts.push(at + 1);
            }
        }
        let mut marks = Vec::with_capacity(text.len() / BLOCK + 1);
        let mut count = Count::default();
        marks.push(count);
        while let Some(block) = text.get(count.bytes..count.bytes + BLOCK) {
            let end = count.bytes + BLOCK;
            if block.is_ascii() {
                let Count { characters, utf16, .. } = count;
                count = Count { bytes: end, characters: characters + BLOCK, utf16: utf16 + BLOCK };
            }
            while count.bytes < end {
                count = count.step(text);
            }
            marks.push(count);
        }
        LineIndex { text, line_starts, marks }
    }

    /// The place of the character that holds `offset`, or of the end if `offset` is past it.
    pub fn position(&self, offset: usize) -> Position {
        self.locate(offset, |count| count.characters)
    }

    /// Like [`position`](Self::position), with columns in UTF-16 code units, as editors count.
    pub fn utf16_position(&self, offset: usize) -> Position {
        self.locate(offset, |count| count.utf16)
    }

    /// The offset of a place, if its line exists. A column past the line's end gives that end.
    pub fn offset(&self, position: Position) -> Option<usize> {
        self.find(position, |count| count.characters)
    }

    /// Like [`offset`](Self::offset), with columns in UTF-16 code units.
    pub fn utf16_offset(&self, position: Position) -> Option<usize> {
        self.find(position, |count| count.utf16)
    }

    /// The offsets of a line, counted from 1, without its line break.
    pub fn line_span(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.line_starts.get(line.checked_sub(1)?)?;
        let end = match self.line_starts.get(line) {
            Some(&next) if self.text[start..next].ends_with(b"\r\n") => next - 2,
            Some(&next) => next - 1,
            None => self.text.len(),
        };
        Some(start..end)
    }

    fn locate(&self, offset: usize, unit: fn(Count) -> usize) -> Position {
        let offset = offset.max(self.line_starts[0]);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = |offset| unit(self.seek(offset, |count| count.bytes));
        Position { line, column: before(offset) - before(self.line_starts[line - 1]) + 1 }
    }

    fn find(&self, position: Position, unit: fn(Count) -> usize) -> Option<usize> {
        let line = self.line_span(position.line)?;
        let start = unit(self.seek(line.start, |count| count.bytes));
        let wanted = start.saturating_add(position.column.checked_sub(1)?);
        Some(self.seek(wanted, unit).bytes.min(line.end))
    }

    /// The last boundary between characters with at most `amount` units before it.
    fn seek(&self, amount: usize, unit: fn(Count) -> usize) -> Count {
        let mut count = self.marks[self.marks.partition_point(|&mark| unit(mark) <= amount) - 1];
        while count.bytes < self.text.len() {
            let next = count.step(self.text);
            if unit(next) > amount {
                break;
            }
            count = next;
        }
        count
    }
}

impl Debug for LineIndex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").field("lines", &self.line_starts.len()).finish_non_exhaustive()
    }
}
