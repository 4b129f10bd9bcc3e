//! Diagnostics to text for people, or to JSON for tools.
//!
//! Any span and any source are safe to show: spans are clamped, long lines are cut to a window, and
//! characters that a terminal would act on are replaced.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};

use crate::{Diagnostic, FileId, Label, Severity, Sources};

/// Lines of more bytes than this are cut.
const LONG_LINE: usize = 200;
/// The bytes shown before a label on a line that is cut, and at most from its start.
const WINDOW_BEFORE: usize = 40;
const WINDOW_AFTER: usize = 70;
/// Labels that are more lines apart than this get a snippet each.
const FAR_APART: usize = 2_000;
/// The characters kept of one line of a message.
const LONG_MESSAGE: usize = 1_000;

/// The diagnostic with its source snippets, ending in a newline.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let level = match diagnostic.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Advice => Level::WARNING.with_name("advice"),
    };
    let title = level.primary_title(harmless(&diagnostic.message)).id(diagnostic.code.0);
    let mut group = Group::with_title(title);

    let mut files: Vec<FileId> = Vec::new();
    for label in &diagnostic.labels {
        if !files.contains(&label.span.file) {
            files.push(label.span.file);
        }
    }
    for file in files {
        let labels = diagnostic.labels.iter().enumerate().filter(|(_, l)| l.span.file == file);
        let marks: Vec<Mark> = labels.map(|(index, l)| Mark::new(l, index == 0, sources)).collect();
        group = add_snippets(group, &marks, file, sources);
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(harmless(note)));
    let helps = diagnostic.helps.iter().map(|help| Level::HELP.message(harmless(help)));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    // Lines are already short, so the renderer must not cut them again.
    let text = renderer.term_width(8 * LONG_LINE).render(&[group.elements(notes.chain(helps))]);
    text.lines().filter(|line| !is_empty_origin(line)).flat_map(|line| [line, "\n"]).collect()
}

/// The renderer begins a snippet that has no path with a line that holds only `:::`.
fn is_empty_origin(line: &str) -> bool {
    let mut parts = line.split('\x1B');
    let first = parts.next();
    let unstyled = parts.filter_map(|styled| Some(styled.split_once('m')?.1));
    first.into_iter().chain(unstyled).collect::<String>().trim() == ":::"
}

/// The diagnostic as one JSON object. Offsets count bytes of the decoded text.
pub fn render_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let labels = diagnostic.labels.iter().enumerate().map(|(index, Label { span, message })| {
        let (line, column) = sources.line_column(span.file, span.start);
        let (end_line, end_column) = sources.line_column(span.file, span.end);
        json!({
            "file": sources.name(span.file),
            "start": span.start,
            "end": span.end,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "primary": index == 0,
            "message": message,
        })
    });
    json!({
        "severity": match diagnostic.severity() {
            Severity::Error => "error",
            // Readers rely on there being these two values. The code tells advice apart.
            Severity::Warning | Severity::Advice => "warning",
        },
        "code": diagnostic.code.0,
        "message": diagnostic.message,
        "labels": labels.collect::<Value>(),
        "notes": diagnostic.notes,
        "helps": diagnostic.helps,
    })
}

/// A label whose range lies on character boundaries.
struct Mark<'a> {
    range: Range<usize>,
    message: &'a str,
    kind: AnnotationKind,
}

impl<'a> Mark<'a> {
    fn new(Label { span, message }: &'a Label, primary: bool, sources: &Sources) -> Self {
        let start = sources.clamp(span.file, span.start);
        let kind = if primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        Mark { range: start..sources.clamp(span.file, span.end).max(start), message, kind }
    }
}

fn add_snippets<'a>(
    mut group: Group<'a>,
    marks: &[Mark],
    file: FileId,
    sources: &Sources,
) -> Group<'a> {
    let (text, starts) = (sources.text(file), sources.line_starts(file));
    let path = harmless(sources.name(file));
    let line_of = |offset| sources.line_index(file, offset);
    let line_end = |line: usize| starts.get(line + 1).copied().unwrap_or(text.len());

    let first = marks.iter().map(|mark| line_of(mark.range.start)).min().unwrap_or(0);
    let last = marks.iter().map(|mark| line_of(mark.range.end)).max().unwrap_or(0);
    if last - first <= FAR_APART && (first..=last).all(|n| line_end(n) - starts[n] <= LONG_LINE) {
        let whole_lines = snippet(text, starts[first]..line_end(last), ["", ""], marks);
        return group.element(whole_lines.line_start(first + 1).path(path));
    }

    for mark in marks {
        let (line, column) = sources.line_column(file, mark.range.start);
        let start = starts[line - 1];
        let end = start + text[start..line_end(line - 1)].trim_end_matches(['\r', '\n']).len();
        let mut shown = start..end;
        if shown.len() > LONG_LINE {
            shown.start =
                sources.clamp(file, mark.range.start.saturating_sub(WINDOW_BEFORE)).max(start);
            shown.end = sources.clamp(file, mark.range.start + WINDOW_AFTER).min(end);
        }
        let cuts = [shown.start > start, shown.end < end].map(|cut| if cut { "..." } else { "" });
        // The renderer would count columns from the start of the window.
        group = group
            .element(Origin::path(path.clone()).line(line).char_column(column))
            .element(snippet(text, shown, cuts, std::slice::from_ref(mark)).line_start(line));
    }
    group
}

/// The `shown` part of `text` between two `cuts`, with the marks moved to fit.
fn snippet<'a>(
    text: &str,
    shown: Range<usize>,
    cuts: [&str; 2],
    marks: &[Mark],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let mut excerpt = cuts[0].to_owned();
    // For each byte of `shown`, and its end, the offset in the excerpt.
    let mut moved = Vec::with_capacity(shown.len() + 1);
    for (at, character) in text[shown.clone()].char_indices() {
        moved.resize(at + character.len_utf8(), excerpt.len());
        match character {
            '\r' if text[shown.start + at + 1..].starts_with('\n') => {}
            '\r' | '\n' => excerpt.push('\n'),
            other => excerpt.push(visible(other)),
        }
    }
    moved.push(excerpt.len());
    excerpt.push_str(cuts[1]);
    if excerpt.is_empty() || marks.iter().any(|mark| mark.range.start >= shown.end) {
        // Gives a mark at the very end a place to point at.
        excerpt.push(' ');
    }
    let locate = |offset: usize| moved[offset.clamp(shown.start, shown.end) - shown.start];
    Snippet::source(excerpt).annotations(marks.iter().map(|mark| {
        let label = (!mark.message.is_empty()).then(|| harmless(mark.message));
        mark.kind.span(locate(mark.range.start)..locate(mark.range.end)).label(label)
    }))
}

/// A stand-in for a character that would move the cursor, start an escape or reorder the line.
fn visible(character: char) -> char {
    match character {
        '\t' => character,
        // The block "Control Pictures" is in the order of ASCII.
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or_default(),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}

fn harmless(message: &str) -> String {
    let line = |line: &str| {
        let mut characters = line.chars().map(visible);
        let kept: String = characters.by_ref().take(LONG_MESSAGE).collect();
        if characters.next().is_some() { kept + "..." } else { kept }
    };
    message.split('\n').map(line).collect::<Vec<_>>().join("\n")
}
