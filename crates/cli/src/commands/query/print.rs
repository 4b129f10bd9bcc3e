//! A match as text.

use std::io::{self, Write};
use std::ops::Range;

use ellkay::Match;
use ellkay::runtime::{LineIndex, Position};

use crate::commands::parse::print::write_text;
use crate::input::visible;

/// The most characters that the `text` format shows of one capture.
const MOST_SHOWN: usize = 200;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// A line a capture: its place, its name and its first line
    Text,
    /// One JSON object a match
    Json,
}

pub struct Printer<'a> {
    pub format: Format,
    pub file: &'a str,
    pub text: &'a [u8],
    pub lines: LineIndex<'a>,
}

impl Printer<'_> {
    pub fn write(&self, out: &mut impl Write, found: &Match) -> io::Result<()> {
        match self.format {
            Format::Text => self.lines(out, found),
            Format::Json => self.json(out, found),
        }
    }

    /// By the custom of editors, a name that begins with `_` only serves a predicate.
    fn lines(&self, out: &mut impl Write, found: &Match) -> io::Result<()> {
        let mut shown = found.captures().iter().filter(|it| !it.name().starts_with('_')).peekable();
        if shown.peek().is_none() {
            return self.line(out, None, found.span());
        }
        shown.try_for_each(|it| self.line(out, Some(it.name()), it.element().span()))
    }

    fn line(&self, out: &mut impl Write, name: Option<&str>, span: Range<usize>) -> io::Result<()> {
        let file = String::from_iter(self.file.chars().map(visible));
        write!(out, "{file}:{}: ", self.lines.position(span.start))?;
        if let Some(name) = name {
            write!(out, "@{name} ")?;
        }
        // A character has four bytes at most, so this is enough to tell whether there are more.
        let start = &self.text[span.start..span.end.min(span.start + 4 * (MOST_SHOWN + 1))];
        let start = String::from_utf8_lossy(start);
        let first_line = start.chars().take_while(|it| !matches!(it, '\n' | '\r'));
        let shown = String::from_iter(first_line.take(MOST_SHOWN).map(visible));
        let is_cut = start.chars().count() > shown.chars().count();
        writeln!(out, "{shown}{}", if is_cut { " ..." } else { "" })
    }

    fn json(&self, out: &mut impl Write, found: &Match) -> io::Result<()> {
        out.write_all(br#"{"file":"#)?;
        write_text(out, self.file.as_bytes())?;
        write!(out, r#","pattern":{},"captures":["#, found.pattern())?;
        for (count, capture) in found.captures().iter().enumerate() {
            write!(out, r#"{}{{"name":"#, if count == 0 { "" } else { "," })?;
            write_text(out, capture.name().as_bytes())?;
            let Range { start, end } = capture.element().span();
            let Position { line, column } = self.lines.position(start);
            write!(out, r#","start":{start},"end":{end},"line":{line},"column":{column},"text":"#)?;
            write_text(out, capture.element().bytes())?;
            out.write_all(b"}")?;
        }
        out.write_all(b"]}\n")
    }
}
