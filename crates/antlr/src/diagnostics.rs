//! One constructor for each diagnostic of the importer. See `docs/diagnostics/import.md`.

use ellkay_syntax::{Code, Diagnostic, Span};

use crate::g4::ast::Name;

/// How many rules a message lists.
const MOST_LISTED: usize = 12;

fn new(code: &'static str, message: impl Into<String>, span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code(code), message).label(span, label)
}

pub fn unexpected(span: Span, expected: &str, found: &str) -> Diagnostic {
    new(
        "E0601",
        format!("expected {expected}, found {found}"),
        span,
        &format!("expected {expected}"),
    )
}

pub fn unclosed(span: Span, what: &str) -> Diagnostic {
    new("E0601", format!("this {what} is never closed"), span, "it begins here")
}

pub fn stray_character(span: Span, letter: char) -> Diagnostic {
    let shown = match letter {
        '!'..='~' => format!("`{letter}`"),
        _ => format!("U+{:04X}", u32::from(letter)),
    };
    let error =
        new("E0601", format!("unexpected character {shown}"), span, "not part of ANTLR 4's syntax");
    match letter {
        '"' => error.help("ANTLR's literals have single quotes"),
        '!' | '^' => {
            error.help("this looks like a grammar for ANTLR 3, which must be converted first")
        }
        _ => error,
    }
}

pub fn invalid_characters(span: Span, why: &str) -> Diagnostic {
    new("E0601", why, span, "in this")
}

pub fn misplaced(span: Span, why: &str) -> Diagnostic {
    new("E0602", why, span, "here")
}

pub fn duplicate(name: &Name, first: Span) -> Diagnostic {
    new("E0602", format!("`{}` is declared twice", name.text), name.span, "again here")
        .label(first, "first here")
}

pub fn unknown(span: Span, what: &str, name: &str) -> Diagnostic {
    new("E0603", format!("there is no {what} `{}`", name.escape_debug()), span, "unknown")
}

pub fn unknown_command(name: &Name) -> Diagnostic {
    new("E0603", format!("`{}` is no command in this form", name.text), name.span, "unknown")
        .note("the commands are `skip`, `more`, `popMode`, `type(T)`, `channel(C)`, `mode(M)` and `pushMode(M)`")
}

pub fn unknown_start<'a>(name: &str, rules: impl Iterator<Item = &'a str>) -> Diagnostic {
    let first: Vec<_> = rules.take(MOST_LISTED).map(|rule| format!("`{rule}`")).collect();
    Diagnostic::new(Code("E0603"), format!("there is no rule `{name}` to start from")).note(
        match &*first {
            [] => "the grammar has only tokens".to_owned(),
            _ => format!("its rules begin with {}", first.join(", ")),
        },
    )
}

pub fn missing_file(name: &Name, why: &str) -> Diagnostic {
    new("E0604", format!("cannot find the grammar `{}`", name.text), name.span, "needed here")
        .note(why)
        .help("name its file on the command line too")
}

pub fn no_lexer(parser: &Name) -> Diagnostic {
    new(
        "E0604",
        format!("the parser grammar `{}` has no lexer", parser.text),
        parser.span,
        "no `tokenVocab`",
    )
    .help("name the lexer's file on the command line too")
}

pub fn unrelated_file(name: &Name, root: &Name) -> Diagnostic {
    new(
        "E0604",
        format!("`{}` is no part of `{}`", name.text, root.text),
        name.span,
        "nothing imports this",
    )
    .help("name one combined grammar, or one lexer and one parser, and what they import")
}

pub fn too_large(span: Span, what: &str) -> Diagnostic {
    new("E0605", format!("{what} needs too large an automaton"), span, "it begins here")
        .help("simplify its recursion and its non-greedy repeats, or split it into modes")
}

pub fn too_deep(span: Span, limit: usize) -> Diagnostic {
    new("E0605", format!("groups are nested more than {limit} deep"), span, "one too many")
}

pub fn unwritable(why: &str) -> Diagnostic {
    Diagnostic::new(Code("E0605"), format!("the translation is no valid grammar: {why}"))
}

pub fn host_code(span: Span, what: &str) -> Diagnostic {
    new("W0601", format!("{what} cannot be carried over"), span, "kept as a comment")
}

pub fn never_wins(name: &str, span: Span, rival: &str, rival_span: Span) -> Diagnostic {
    let message = format!("`{name}` can never win, as `{rival}` comes first and matches its text");
    new("W0602", message, span, "left out").label(rival_span, "this wins")
}

pub fn matches_no_text(name: &str, span: Span) -> Diagnostic {
    new(
        "W0602",
        format!("`{name}` can never win, as it matches no text that is not empty"),
        span,
        "left out",
    )
}

pub fn matches_empty(name: &str, span: Span) -> Diagnostic {
    new(
        "W0603",
        format!("`{name}` could match the empty string, and now needs a character"),
        span,
        "may be empty",
    )
}

pub fn absent_token(name: &str, span: Span, why: &str) -> Diagnostic {
    new("W0604", format!("`{name}` never reaches the parser: {why}"), span, "becomes `@never`")
}

pub fn impossible_rule(name: &Name, is_endless: bool) -> Diagnostic {
    let why = if is_endless { "no input ends it" } else { "it needs a token that never comes" };
    new(
        "W0605",
        format!("`{}` can match nothing, since {why}", name.text),
        name.span,
        "becomes a fragment",
    )
}

pub fn bounded_nesting(name: &str, span: Span, depth: usize) -> Diagnostic {
    new(
        "W0606",
        format!("`{name}` is recursive, and is followed only to a depth of {depth}"),
        span,
        "becomes an automaton",
    )
    .help("for any depth, write it with modes and `more`")
}

pub fn approximate_nesting(name: &str, span: Span) -> Diagnostic {
    let message =
        format!("`{name}` is recursive, and now takes the longest of its parts each time");
    new("W0606", message, span, "becomes modes")
        .note("ANTLR tries every way to divide the text, which would need too large an automaton")
}

pub fn channel_of_piece(span: Span) -> Diagnostic {
    new("W0607", "a channel beside `more` is not carried over", span, "this has no effect")
        .help("put `skip` on the tokens that finish the text")
}

pub fn likelier_start(first: &Name, other: &Name) -> Diagnostic {
    let message = format!("parsing will start at the first rule, `{}`", first.text);
    new("A0601", message, other.span, "but this one ends in `EOF`")
        .help(format!("to start there, import with `--rule {}`", other.text))
}
