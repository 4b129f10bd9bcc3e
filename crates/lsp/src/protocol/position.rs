//! Between byte offsets and the protocol's positions.

use std::ops::Range;

use ellkay_syntax::{FileId, Sources};
use lsp_types::{Position, PositionEncodingKind};

/// What columns count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// The one that every client knows.
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        all.into_iter().find(|encoding| encoding.kind().as_str() == name)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }

    pub fn length(self, text: &str) -> u32 {
        // A minified file is one line, which is measured again for each error in it.
        if text.is_ascii() {
            return text.len() as u32;
        }
        text.chars().map(|character| self.width(character)).sum::<usize>() as u32
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let line_length =
            |start: usize| text[start..].find(['\n', '\r']).unwrap_or(text.len() - start);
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
        let past = line.char_indices().find(|&(_, character)| {
            units += self.width(character);
            units > position.character as usize
        });
        start + past.map_or(line.len(), |(at, _)| at)
    }

    /// The bytes of the character whose two UTF-16 units `position` stands between, if it does.
    pub fn split_pair(self, text: &str, position: Position) -> Option<Range<usize>> {
        let start = (self == Encoding::Utf16).then(|| self.offset(text, position))?;
        let character = text[start..].chars().next().filter(|next| next.len_utf16() == 2)?;
        let unit_before = Position { character: position.character.checked_sub(1)?, ..position };
        (self.offset(text, unit_before) == start).then(|| start..start + character.len_utf8())
    }
}

/// A text with its lines.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub text: &'a str,
    starts: &'a [usize],
    pub encoding: Encoding,
}

impl<'a> Lines<'a> {
    pub fn new(sources: &'a Sources, file: FileId, encoding: Encoding) -> Self {
        Lines { text: sources.text(file), starts: sources.line_starts(file), encoding }
    }

    pub fn count(self) -> usize {
        self.starts.len()
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_of(self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its line break.
    pub fn span(self, line: usize) -> Range<usize> {
        let (start, next) = (self.starts[line], self.starts.get(line + 1));
        let whole = &self.text[start..next.copied().unwrap_or(self.text.len())];
        start..start + whole.trim_end_matches(['\n', '\r']).len()
    }

    /// The first line's, or LF if there is none.
    pub fn line_break(self) -> &'a str {
        self.starts.get(1).map_or("\n", |&next| &self.text[self.span(0).end..next])
    }

    /// The nearest boundary between characters at or before `offset`.
    pub fn clamp(self, offset: usize) -> usize {
        let mut before = 0..=offset.min(self.text.len());
        before.rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    /// The middle of a CRLF counts as its start.
    pub fn position(self, offset: usize) -> Position {
        let offset = self.clamp(offset);
        let line = self.line_of(offset);
        let Range { start, end } = self.span(line);
        Position::new(line as u32, self.encoding.length(&self.text[start..offset.min(end)]))
    }

    pub fn range(self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn offset(self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        start + self.encoding.offset(&self.text[start..], Position { line: 0, ..position })
    }
}
