//! The edits that format a file.

use ellkay_syntax::Span;
use lsp_types::{TextEdit, Uri};

use super::workspace::{Workspace, identity_of};

/// A file with syntax errors gets none; its diagnostics already say why.
pub fn edits(workspace: &Workspace, uri: &Uri) -> Option<Vec<TextEdit>> {
    let (project, file) = workspace.find(uri)?;
    // The space that stands in for a byte order mark is not the formatter's to remove.
    let document = workspace.documents.get(&identity_of(uri));
    let mut start = usize::from(document.is_some_and(|open| open.text.starts_with('\u{FEFF}')));
    let text = &project.sources.text(file)[start..];
    let formatted = ellkay_syntax::format(file, text, workspace.limits.max_nesting).ok()?;

    // A U+FFFD may stand for something else in the editor's text, so no edit covers one. Only white
    // space changes, so both texts have the same number of them.
    let mut edits = Vec::new();
    for (old, new) in text.split('\u{FFFD}').zip(formatted.split('\u{FFFD}')) {
        let end = start + old.len();
        if old != new {
            edits.push(TextEdit::new(project.range(Span { file, start, end }), new.to_owned()));
        }
        start = end + '\u{FFFD}'.len_utf8();
    }
    Some(edits)
}
