//! Indented text, for every target's printer.

use std::fmt::{Display, Write};

/// Lists of numbers wrap before this column.
const WIDTH: usize = 100;
const MOST_SPACED_ITEMS: usize = 5000;

/// One line for a comment. Control characters and those that reorder text are written as escapes,
/// since compilers refuse some and the others mislead.
pub fn comment(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

pub struct Writer {
    text: String,
    unit: &'static str,
    depth: usize,
}

impl Writer {
    /// `unit` is one level of indentation.
    pub fn new(unit: &'static str) -> Self {
        Writer { text: String::new(), unit, depth: 0 }
    }

    /// Writes each line of `text` at the current indentation. Empty text is an empty line.
    pub fn line(&mut self, text: impl AsRef<str>) {
        for line in text.as_ref().split('\n') {
            if !line.is_empty() {
                self.text.extend(std::iter::repeat_n(self.unit, self.depth));
                self.text.push_str(line);
            }
            self.text.push('\n');
        }
    }

    /// Writes a line, and indents what follows.
    pub fn open(&mut self, text: impl AsRef<str>) {
        self.line(text);
        self.indent();
    }

    /// Ends the indentation, and writes a line.
    pub fn close(&mut self, text: impl AsRef<str>) {
        self.dedent();
        self.line(text);
    }

    pub fn indent(&mut self) {
        self.depth += 1;
    }

    pub fn dedent(&mut self) {
        self.depth -= 1;
    }

    /// Writes each item with a comma after it, as many to a line as fit.
    pub fn list(&mut self, items: impl IntoIterator<Item = impl Display>) {
        let room = WIDTH.saturating_sub(4 * self.depth);
        let mut line = String::new();
        for item in items {
            let item = format!("{item},");
            if !line.is_empty() && line.len() + 1 + item.len() > room {
                self.line(std::mem::take(&mut line));
            }
            line.extend((!line.is_empty()).then_some(' '));
            line.push_str(&item);
        }
        if !line.is_empty() {
            self.line(line);
        }
    }

    /// As `list`, for a table that nobody reads. A long one has no spaces, which would be a third of it.
    pub fn table(&mut self, items: impl IntoIterator<Item = impl Display>) {
        let items = Vec::from_iter(items);
        if items.len() <= MOST_SPACED_ITEMS {
            return self.list(items);
        }
        let mut line_start = self.text.len();
        for item in items {
            if self.text.len() - line_start >= WIDTH {
                self.text.push('\n');
                line_start = self.text.len();
            }
            write!(self.text, "{item},").expect("a string takes any text");
        }
        self.text.push('\n');
    }

    pub fn finish(self) -> String {
        self.text
    }
}
