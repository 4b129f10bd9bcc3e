//! Syntax errors as diagnostics, and their repairs as quick fixes.

use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::Edit;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Diagnostic,
    DiagnosticRelatedInformation, DiagnosticSeverity, DocumentChanges, Location, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, WorkspaceEdit,
};

use super::reading::Reading;

type Error<'a> = ellkay::runtime::Error<&'a Grammar>;

/// More would only slow the editor down.
const MOST_ERRORS: usize = 200;
/// The characters of the document that a fix's title quotes.
const MOST_QUOTED: usize = 30;

pub fn all(reading: &Reading) -> Vec<Diagnostic> {
    let errors = reading.tree.errors();
    let mut shown = Vec::from_iter(errors.iter().take(MOST_ERRORS).map(|it| convert(reading, it)));
    shown.extend(errors.get(MOST_ERRORS).map(|next| {
        let message = format!("{} more errors from here on", errors.len() - MOST_ERRORS);
        plain(reading.lines.range(next.span()), DiagnosticSeverity::INFORMATION, message)
    }));
    shown
}

/// For a document of a grammar that has never compiled.
pub fn unchecked(fault: &str) -> Diagnostic {
    let message = format!("this file is not checked until its grammar compiles: {fault}");
    plain(Default::default(), DiagnosticSeverity::WARNING, message)
}

fn plain(range: lsp_types::Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    let (severity, source) = (Some(severity), Some("ellkay".to_owned()));
    Diagnostic { range, severity, source, message, ..Default::default() }
}

fn convert(reading: &Reading, error: &Error) -> Diagnostic {
    let range = reading.lines.range(error.span());
    let mut diagnostic = plain(range, DiagnosticSeverity::ERROR, error.to_string());
    let Some((_, start)) = error.opener() else { return diagnostic };
    let end = reading.tree.token_at(start).map_or(start, |opener| opener.span().end);
    let range = reading.lines.range(start..end);
    if reading.client.shows_related_information {
        let location = Location::new(reading.document.uri.clone(), range);
        let related = DiagnosticRelatedInformation { location, message: "opened here".to_owned() };
        diagnostic.related_information = Some(vec![related]);
    } else {
        diagnostic.message += &format!(" (opened on line {})", range.start.line + 1);
    }
    diagnostic
}

/// For each error that the editor names, or that touches the range with its token or its edit.
pub fn quick_fixes(reading: &Reading, request: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let covers = |kind: &CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
    if request.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(covers)) {
        return Vec::new();
    }
    let [start, end] = [request.range.start, request.range.end].map(|it| reading.lines.offset(it));
    let touches = |span: &Range<usize>| span.start <= end && start <= span.end;
    let fix = |error: &Error| {
        let (edit, diagnostic) = (error.edit()?, convert(reading, error));
        // Some editors send a diagnostic back with its columns in other units.
        let is_named = request.context.diagnostics.iter().any(|it| {
            it.range.start.line == diagnostic.range.start.line && it.message == diagnostic.message
        });
        (is_named || touches(&error.span()) || touches(&edit.span)).then(|| CodeAction {
            title: title(reading, edit),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic]),
            edit: Some(workspace_edit(reading, edit)),
            is_preferred: Some(true),
            ..Default::default()
        })
    };
    reading.tree.errors().iter().take(MOST_ERRORS).filter_map(fix).map(Into::into).collect()
}

fn title(Reading { lines, .. }: &Reading, edit: &Edit) -> String {
    let quote = |text: &str| match text.trim() {
        "" if text.contains(['\n', '\r']) => "a line break".to_owned(),
        "" => "white space".to_owned(),
        text => {
            let head = text.chars().take_while(|it| !it.is_control()).take(MOST_QUOTED);
            let head = String::from_iter(head);
            format!("`{head}{}`", if head.len() < text.len() { "…" } else { "" })
        }
    };
    match (&lines.text[lines.clamp(edit.span.start)..lines.clamp(edit.span.end)], &*edit.text) {
        ("", new) => format!("Insert {}", quote(new)),
        (old, new) if new.trim().is_empty() && !new.contains('\n') => {
            format!("Delete {}", quote(old))
        }
        (old, new) => format!("Replace {} with {}", quote(old), quote(new)),
    }
}

fn workspace_edit(reading: &Reading, edit: &Edit) -> WorkspaceEdit {
    let text = edit.text.replace("\r\n", "\n").replace('\n', reading.lines.line_break());
    let edit = TextEdit::new(reading.lines.range(edit.span.clone()), text);
    let (uri, version) = (reading.document.uri.clone(), reading.document.version);
    if !reading.client.takes_versioned_edits {
        return WorkspaceEdit::new([(uri, vec![edit])].into());
    }
    let text_document = OptionalVersionedTextDocumentIdentifier { uri, version };
    let edits = vec![TextDocumentEdit { text_document, edits: vec![OneOf::Left(edit)] }];
    WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(edits)), ..Default::default() }
}
