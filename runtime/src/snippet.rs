//! An error as text for a terminal: its place, its message, and the lines that it concerns.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use crate::characters::{decode, width, INVISIBLE};
use crate::error::Error;
use crate::language::Language;
use crate::line_index::LineIndex;

/// A long line is cut this many bytes before and after the start of what is marked.
const REACH: usize = 80;
const TAB: &str = "    ";
const CUT: &str = "...";

impl LineIndex<'_> {
    /// Shows an error in this text, on several lines. Put the file's name and a colon before it.
    ///
    /// ```text
    /// 2:1: missing `)` before a name; `(` is not closed
    /// 1 | x = f(1, 2
    ///   |      - opened here
    /// 2 | y = 3
    ///   | ^
    /// ```
    pub fn snippet<L: Language>(&self, error: &Error<L>) -> String {
        let position = self.position(error.span().start);
        let (mut text, gutter) =
            (format!("{position}: {error}\n"), position.line.to_string().len());
        if let Some((_, start)) = error.opener() {
            self.excerpt(&mut text, gutter, start..start, "-");
            text += " opened here\n";
        }
        self.excerpt(&mut text, gutter, error.span(), "^");
        text + "\n"
    }

    /// Adds the line on which `span` starts, and under it one with marks, which is left open.
    fn excerpt(&self, text: &mut String, gutter: usize, span: Range<usize>, mark: &str) {
        let (bytes, number) = (self.text, self.position(span.start).line);
        let line = self.line_span(number).unwrap_or_default();
        let start = span.start.clamp(line.start, line.end);
        let mut at = line.start.max(start.saturating_sub(REACH));
        while at > line.start && at < start && bytes[at] & 0xC0 == 0x80 {
            at += 1;
        }
        let mut shown = String::from(if at > line.start { CUT } else { "" });
        let (mut before, mut marked) = (shown.len(), 0);
        while at < line.end.min(start + REACH) {
            let (character, length) = decode(&bytes[at..]);
            let columns = if character == Some('\t') {
                shown += TAB;
                TAB.len()
            } else {
                let visible = character.filter(|&it| width(it) != INVISIBLE);
                shown.push(visible.unwrap_or(char::REPLACEMENT_CHARACTER));
                visible.map_or(1, width) as usize
            };
            if at < start {
                before += columns;
            } else if at < span.end {
                marked += columns;
            }
            at += length;
        }
        let (cut, marks) = (if at < line.end { CUT } else { "" }, mark.repeat(marked.max(1)));
        *text +=
            &format!("{number:gutter$} | {shown}{cut}\n{:gutter$} | {:before$}{marks}", "", "");
    }
}
