//! Puts a grammar's text into Rust source so that it stays text.

use std::fmt::Display;

use crate::writer::Writer;
pub use crate::writer::comment;

/// A string literal.
pub fn string(text: &str) -> String {
    format!("{text:?}")
}

/// A grammar's `///` comment as rustdoc. Its code blocks are the grammar's language, so none may
/// become a Rust doc test.
pub fn doc(out: &mut Writer, text: &str) {
    let mut fence: Option<char> = None;
    for line in text.lines().map(|line| comment(line.replace('\t', "    ").trim_end())) {
        let bare = line.trim_start();
        let mark =
            ['`', '~'].into_iter().find(|&mark| bare.starts_with(&mark.to_string().repeat(3)));
        let line = match (fence, mark) {
            (None, Some(mark)) => {
                fence = Some(mark);
                "```text".to_owned()
            }
            (Some(open), Some(mark)) if open == mark => {
                fence = None;
                "```".to_owned()
            }
            (Some(_), _) => line.replace("```", "` ` `"),
            // Indentation would begin a code block, and so would a fence inside a list or a quote.
            (None, None) => bare
                .split(' ')
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
                .replace("```", "\\`\\`\\`")
                .replace("~~~", "\\~\\~\\~"),
        };
        out.line(format!("/// {line}").trim_end());
    }
    if fence.is_some() {
        out.line("/// ```");
    }
}

/// Text as inline code in rustdoc.
pub fn code(text: &str) -> String {
    match comment(text) {
        text if text.contains('`') => {
            format!("`` {} ``", text.replace("``", "` `").replace("``", "` `"))
        }
        text => format!("`{text}`"),
    }
}

/// A field of a table that is a borrowed slice.
pub fn print_numbers(
    out: &mut Writer,
    field: &str,
    values: impl IntoIterator<Item = impl Display>,
) {
    out.open(format!("{field}: Borrowed(&["));
    out.table(values);
    out.close("]),");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn docs_hold_no_doc_test_and_no_control_character() {
        let mut out = Writer::new("    ");
        doc(&mut out, "One\r\u{202e}.\n\n    indented()\n```rust\n  x = 1\n");
        assert_eq!(
            out.finish(),
            "/// One\\r\\u{202e}.\n///\n/// indented()\n/// ```text\n///   x = 1\n/// ```\n"
        );
    }
}
