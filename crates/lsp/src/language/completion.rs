//! The keywords that can come at a position.

use ellkay::runtime::Kind;
use lsp_types::{CompletionItem, CompletionItemKind, Position, TextEdit};

use super::reading::Reading;

pub fn keywords(reading: &Reading, position: Position) -> Vec<CompletionItem> {
    let Reading { language, lines, .. } = reading;
    let offset = lines.offset(position);
    let completion = language.grammar.complete(lines.text, offset);
    let span = completion.span();
    let typed = &lines.text[lines.clamp(span.start).min(offset)..offset];
    let range = lines.range(span);
    let words = completion.literals().filter(|(_, text)| text.contains(char::is_alphabetic));
    let items = words.map(|(kind, text)| {
        let token = &language.tokens[usize::from(kind.id())];
        let label =
            if token.caseless.is_some() { in_case_of(typed, text) } else { text.to_owned() };
        CompletionItem {
            kind: Some(CompletionItemKind::KEYWORD),
            documentation: token.doc.clone().map(lsp_types::Documentation::String),
            text_edit: Some(TextEdit::new(range, label.clone()).into()),
            label,
            ..Default::default()
        }
    });
    let mut items = Vec::from_iter(items);
    items.sort_by(|a, b| a.label.cmp(&b.label));
    items.dedup_by(|a, b| a.label == b.label);
    items
}

/// A keyword that ignores case goes on as the user began it.
fn in_case_of(typed: &str, keyword: &str) -> String {
    match (typed.contains(char::is_lowercase), typed.contains(char::is_uppercase)) {
        (true, false) => keyword.to_lowercase(),
        (false, true) => keyword.to_uppercase(),
        _ => keyword.to_owned(),
    }
}
