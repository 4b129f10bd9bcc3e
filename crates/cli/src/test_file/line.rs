//! A test file's lines, and what each looks like.

use std::ops::Range;

use ellkay_syntax::line_ends;

pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
    /// LF, CRLF or CR; empty at the end of the file.
    pub end: &'a str,
    /// Of both `text` and `end`.
    pub span: Range<usize>,
}

pub fn split(text: &str) -> Vec<Line<'_>> {
    let mut offset = 0;
    let lines = line_ends::lines(text).zip(1..).map(|((text, end), number)| {
        let start = offset;
        offset += text.len() + end.len();
        Line { number, text, end, span: start..offset }
    });
    lines.collect()
}

impl Line<'_> {
    pub fn is_header(&self) -> bool {
        self.text.starts_with("===")
    }

    pub fn is_comment(&self) -> bool {
        self.unindented().starts_with('#')
    }

    pub fn is_filler(&self) -> bool {
        self.unindented().is_empty() || self.is_comment()
    }

    /// No line of an expectation begins with `=` or `-`, but with a name, a bracket or a quote.
    pub fn looks_like_header(&self) -> bool {
        self.first_ascii().starts_with("==")
    }

    pub fn looks_like_divider(&self) -> bool {
        self.first_ascii().starts_with("--")
    }

    /// Joining two files leaves a byte order mark at the start of a line.
    fn unindented(&self) -> &str {
        self.text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}')
    }

    /// From the first visible ASCII character on, so past whatever an editor may not show.
    fn first_ascii(&self) -> &str {
        self.text.trim_start_matches(|c: char| !c.is_ascii_graphic())
    }
}
