//! Code inside text for the user, in the format that the editor shows.

use lsp_types::MarkupKind;

pub struct Markup(pub MarkupKind);

impl Markup {
    /// `text` must neither begin nor end with a backquote, as names and JSON strings do not.
    pub fn code(&self, text: &str) -> String {
        match self.0 {
            MarkupKind::Markdown => format!("{0}{text}{0}", fence(text, 1)),
            MarkupKind::PlainText => text.to_owned(),
        }
    }

    /// Each of the `lines` ends with a line break.
    pub fn block(&self, language: &str, lines: &str) -> String {
        match self.0 {
            MarkupKind::Markdown => format!("{0}{language}\n{lines}{0}", fence(lines, 3)),
            MarkupKind::PlainText => lines.trim_end().to_owned(),
        }
    }
}

/// More backquotes in a row than `text` has, so that it cannot end the code it stands in.
fn fence(text: &str, at_least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}
