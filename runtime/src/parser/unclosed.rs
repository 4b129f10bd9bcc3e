//! Reads from the indentation which bracket lacks its closer, and where that belongs.
//!
//! ```text
//! f() {
//!     if (x) {      the parser pairs this opener …
//!         g();
//!     h();          (the closer is due before this line)
//! }                 … with this closer, which is indented as the outer opener is
//! ```

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::error::Edit;
use crate::parser::report::Output;

const TAB_WIDTH: usize = 8;

/// The white space that a line begins with. It is measured once, since it may be of any length.
#[derive(Clone, Copy, Default)]
struct Margin<'t> {
    blanks: &'t [u8],
    width: usize,
}

/// The first line inside a bracket that is indented no further than the opener's.
#[derive(Clone)]
struct Due {
    /// The token before it.
    previous: Range<usize>,
    /// The offset of its first token, and how many lines with tokens there are up to it.
    next: usize,
    line: usize,
}

#[derive(Clone)]
pub(crate) struct Bracket<'t> {
    pub opener: u16,
    pub closer: u16,
    pub start: usize,
    /// How many nodes were open at the opener. Its closer stands in the same one.
    depth: usize,
    /// That of the opener's line.
    margin: Margin<'t>,
    /// Whether the closer would get a line of its own.
    is_block: bool,
    due: Option<Due>,
}

struct Open<'t> {
    bracket: Bracket<'t>,
    /// A bracket inside that took this one's closer, or the innermost of a chain of such.
    thief: Option<Bracket<'t>>,
}

/// Follows the events of the text before an error.
pub(crate) struct Brackets<'t> {
    text: &'t [u8],
    pairs: &'t [(u16, u16)],
    open: Vec<Open<'t>>,
    depth: usize,
    margin: Margin<'t>,
    line: usize,
    previous: Range<usize>,
}

impl<'t> Brackets<'t> {
    pub fn new(text: &'t [u8], pairs: &'t [(u16, u16)]) -> Self {
        let (open, margin) = Default::default();
        Brackets { text, pairs, open, depth: 0, margin, line: 0, previous: 0..0 }
    }

    /// False at the error where the text ends.
    pub fn take(&mut self, output: Output) -> bool {
        match output {
            Output::Enter(..) | Output::Wrap(_) => self.depth += 1,
            Output::Exit(_) => {
                self.depth -= 1;
                // Such as `<`, where it was an operator.
                let depth = self.depth;
                while self.open.pop_if(|open| open.bracket.depth > depth).is_some() {}
            }
            Output::Token(kind, start, end)
                if start < end && !self.text[start].is_ascii_whitespace() =>
            {
                let starts_line = self.note_line(start);
                if !self.close(kind, starts_line) {
                    self.open(kind, start);
                }
                self.previous = start..end;
            }
            Output::Error(error) => return error.span.start < self.text.len(),
            _ => {}
        }
        true
    }

    /// The innermost bracket whose closer is overdue.
    pub fn unclosed(self) -> Option<Bracket<'t>> {
        let overdue =
            |open: Open<'t>| open.thief.or(Some(open.bracket)).filter(|it| it.due.is_some());
        self.open.into_iter().rev().find_map(overdue)
    }

    /// Whether the token at `start` is the first of its line.
    fn note_line(&mut self, start: usize) -> bool {
        let before = &self.text[..start];
        let (rest, blanks) = before.split_at(start - count_blanks(before.iter().rev()));
        if !matches!(rest, [] | [.., b'\n' | b'\r']) {
            return false;
        }
        (self.margin, self.line) = (Margin { blanks, width: width(blanks) }, self.line + 1);
        if let Some(Open { bracket, .. }) = self.open.last_mut() {
            bracket.is_block |= self.previous.start == bracket.start;
            if self.margin.width <= bracket.margin.width {
                let due = Due { previous: self.previous.clone(), next: start, line: self.line };
                bracket.due.get_or_insert(due);
            } else if bracket.due.as_ref().map(|due| due.line + 1) == Some(self.line) {
                // That line was a part of the bracket, such as `else` or a label.
                bracket.due = None;
            }
        }
        true
    }

    fn close(&mut self, kind: u16, starts_line: bool) -> bool {
        let (pairs, depth, indent) = (self.pairs, self.depth, self.margin.width);
        let fits = |open: &Open<'t>| pairs.contains(&(open.bracket.opener, kind));
        let Some(closed) = self.open.pop_if(|open| open.bracket.depth == depth && fits(open))
        else {
            return false;
        };
        if indent >= closed.bracket.margin.width {
            // An opener after a condition of several lines counts as being on the first of them.
            self.margin = closed.bracket.margin;
        } else if let Some(outer) = self.open.last_mut().filter(|outer| starts_line && fits(outer))
        {
            if indent <= outer.bracket.margin.width {
                outer.thief.get_or_insert(closed.thief.unwrap_or(closed.bracket));
            }
        }
        true
    }

    fn open(&mut self, opener: u16, start: usize) {
        let Some(&(_, closer)) = self.pairs.iter().find(|pair| pair.0 == opener) else { return };
        let (depth, is_word) = (self.depth, self.text[start].is_ascii_alphabetic());
        // In `while … do … end`, `do` opens nothing more.
        let is_inside = |Open { bracket, .. }: &Open<'t>| {
            is_word
                && (bracket.depth, bracket.closer) == (depth, closer)
                && bracket.opener != opener
        };
        if !self.open.last().is_some_and(is_inside) {
            let (margin, is_block) = (self.margin, is_word);
            let bracket = Bracket { opener, closer, start, depth, margin, is_block, due: None };
            self.open.push(Open { bracket, thief: None });
        }
    }
}

impl Bracket<'_> {
    /// The offset of the token before whose line the closer is due.
    pub fn next(&self) -> usize {
        self.due.as_ref().map_or(self.start, |due| due.next)
    }

    /// The ways to put in the text `closer`: after the token before that line, or else before it if
    /// it is a separator.
    pub fn edits(&self, text: &[u8], closer: &str) -> Vec<Edit> {
        let Some(Due { previous, next, .. }) = self.due.as_ref().filter(|_| !closer.is_empty())
        else {
            return Vec::new();
        };
        let (mut after, mut inserted) = (previous.end, String::from(closer));
        if self.is_block {
            after = (after..*next).find(|&at| matches!(text[at], b'\n' | b'\r')).unwrap_or(after);
            let line_break = if text[after..].starts_with(b"\r\n") { "\r\n" } else { "\n" };
            inserted =
                format!("{line_break}{}{closer}", String::from_utf8_lossy(self.margin.blanks));
        }
        let is_separator = matches!(text[previous.clone()], [byte] if byte.is_ascii_punctuation());
        let places = Some(after).into_iter().chain(is_separator.then_some(previous.start));
        places.map(|at| Edit { span: at..at, text: inserted.clone() }).collect()
    }
}

/// Whether some line after that of the opener at `start` is indented no further.
pub(crate) fn is_overrun(text: &[u8], start: usize) -> bool {
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let first = text[..start].iter().rposition(is_break).map_or(0, |at| at + 1);
    let mut indents = text[first..].split(is_break).filter_map(|line| {
        let blanks = count_blanks(line.iter());
        (blanks < line.len()).then(|| width(&line[..blanks]))
    });
    indents.next().is_some_and(|own| indents.any(|indent| indent <= own))
}

fn count_blanks<'a>(bytes: impl Iterator<Item = &'a u8>) -> usize {
    bytes.take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

fn width(blanks: &[u8]) -> usize {
    blanks.iter().map(|&byte| if byte == b'\t' { TAB_WIDTH } else { 1 }).sum()
}
