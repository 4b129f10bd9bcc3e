//! Grammar text to lexemes, comments included.
//!
//! Every byte but white space lies in one lexeme. If there is an `Error` lexeme, there is a
//! diagnostic on its line.

use std::ops::Range;

use logos::Logos;

use crate::{Diagnostic, FileId, Span, diagnostics, literal};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum Kind {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9]+")]
    Number,
    /// With its `i`, if it has one.
    #[token("\"", |lexer| quoted(lexer, b'"'))]
    String,
    #[token("'", |lexer| quoted(lexer, b'\''))]
    Char,
    #[token("/", regex)]
    Regex,
    #[token("//", line_comment)]
    LineComment,
    #[token("/*", block_comment)]
    BlockComment,
    #[token("@mode")]
    Mode,
    #[token("@describe")]
    Describe,
    #[token("@highlight")]
    Highlight,
    #[token("@soft")]
    Soft,
    #[token("@import")]
    Import,
    #[token("@layout")]
    Layout,
    #[token("@states")]
    States,
    #[token("@unbounded")]
    Unbounded,
    #[token("@prefer")]
    Prefer,
    #[token("@right")]
    Right,
    #[token("@nonassoc")]
    NonAssoc,
    #[token("@same")]
    Same,
    #[token("@before")]
    Before,
    #[token("@not_before")]
    NotBefore,
    #[token("@new_line")]
    NewLine,
    #[token("@same_line")]
    SameLine,
    #[token("@adjacent")]
    Adjacent,
    #[token("@never")]
    Never,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token("|")]
    Bar,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("#")]
    Hash,
    #[token("^")]
    Caret,
    #[token("!")]
    Bang,
    #[token("?")]
    Question,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("->")]
    Arrow,
    #[token("->>")]
    PeekArrow,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("<")]
    OpenAngle,
    #[token(">")]
    CloseAngle,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    /// A name that `=` or `<a, b> =` follows. It marks where a declaration starts, even if the one
    /// before is unfinished.
    Defined,
    /// The braces of a counted repeat, which recovery must not take for a block's.
    OpenCount,
    CloseCount,
    #[regex("@[A-Za-z0-9_]*")]
    Error,
}

impl Kind {
    pub fn is_comment(self) -> bool {
        matches!(self, Kind::LineComment | Kind::BlockComment)
    }

    pub fn is_directive(self) -> bool {
        (Kind::Mode as u8..=Kind::Never as u8).contains(&(self as u8))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
}

impl Lexeme {
    pub fn text(self, source: &str) -> &str {
        &source[self.span.start..self.span.end]
    }
}

pub fn lex(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut quiet_until = 0;
    for (kind, Range { start, end }) in Kind::lexer(text).spanned() {
        let lexeme = Lexeme { kind: kind.unwrap_or(Kind::Error), span: Span { file, start, end } };
        let is_error = lexeme.kind == Kind::Error;
        // A form from some other notation, such as `[a-z]`, is one mistake and not three.
        if !is_error || start >= quiet_until {
            check(lexeme, lexeme.text(text), diagnostics);
            if is_error {
                quiet_until = end + text[end..].find([';', '\n', '\r']).unwrap_or(text.len() - end);
            }
        }
        lexemes.push(lexeme);
    }
    refine(lexemes.iter_mut().map(|l| &mut l.kind).filter(|kind| !kind.is_comment()).collect());
    lexemes
}

/// The text between the quotes of a string or character lexeme.
pub(crate) fn quoted_body(text: &str) -> &str {
    let text = text.strip_suffix('i').unwrap_or(text);
    &text[1..text.len() - 1]
}

fn check(Lexeme { kind, span }: Lexeme, text: &str, out: &mut Vec<Diagnostic>) {
    match kind {
        Kind::Error => out.push(match text.chars().next().unwrap_or_default() {
            '"' => diagnostics::unclosed(span, "string", "\""),
            '\'' => diagnostics::unclosed(span, "character", "'"),
            '/' if text.starts_with("/*") => {
                diagnostics::unclosed(Span { end: span.start + 2, ..span }, "comment", "*/")
            }
            '/' => diagnostics::unclosed(
                Span { end: span.start + line_length(text), ..span },
                "regex",
                "/",
            ),
            '@' => diagnostics::unknown_directive(span, text),
            other => diagnostics::stray_character(span, other),
        }),
        Kind::String | Kind::Char => {
            let (body, reported) = (quoted_body(text), out.len());
            let value = literal::unescape(body, |escape| {
                let (start, end) = (span.start + 1 + escape.start, span.start + 1 + escape.end);
                out.push(diagnostics::bad_escape(Span { start, end, ..span }, &body[escape]));
            });
            if kind == Kind::Char && out.len() == reported && value.chars().count() != 1 {
                out.push(diagnostics::not_one_character(span, value.chars().count()));
            }
        }
        Kind::Number if text.parse::<u32>().is_err() => {
            out.push(diagnostics::number_too_large(span))
        }
        Kind::Name if text != "_" && !text.contains(|c: char| c.is_ascii_alphabetic()) => {
            out.push(diagnostics::name_without_letter(span, text));
        }
        _ => {}
    }
}

/// Finds `Defined`, `OpenCount` and `CloseCount`, which depend on what follows.
fn refine(mut kinds: Vec<&mut Kind>) {
    for index in 0..kinds.len() {
        let at = |index: usize| kinds.get(index).map(|kind| **kind);
        let past_list = |from: usize, element: Kind| {
            let listed = |kind: &&&mut Kind| ***kind == element || ***kind == Kind::Comma;
            from + kinds[from..].iter().take_while(listed).count()
        };
        match (*kinds[index], at(index + 1)) {
            (Kind::Name, Some(Kind::Equals)) => *kinds[index] = Kind::Defined,
            (Kind::Name, Some(Kind::OpenAngle)) => {
                let close = past_list(index + 2, Kind::Name);
                if at(close) == Some(Kind::CloseAngle) && at(close + 1) == Some(Kind::Equals) {
                    *kinds[index] = Kind::Defined;
                }
            }
            (Kind::OpenBrace, Some(Kind::Number | Kind::Comma)) => {
                let close = past_list(index + 1, Kind::Number);
                if at(close) == Some(Kind::CloseBrace) {
                    *kinds[close] = Kind::CloseCount;
                }
                *kinds[index] = Kind::OpenCount;
            }
            _ => {}
        }
    }
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

/// The offset of the first byte for which `closes` holds, of those that end a line or are outside an
/// escape.
fn find_closer(
    text: &str,
    multiline: bool,
    mut closes: impl FnMut(usize) -> bool,
) -> Option<usize> {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate() {
        let ends_line = matches!(byte, b'\n' | b'\r');
        if ends_line && !multiline {
            break;
        }
        if (ends_line || !escaped) && closes(at) {
            return Some(at);
        }
        escaped = !escaped && byte == b'\\';
    }
    None
}

fn quoted(lexer: &mut logos::Lexer<Kind>, quote: u8) -> bool {
    let rest = lexer.remainder();
    let Some(close) = find_closer(rest, false, |at| rest.as_bytes()[at] == quote) else {
        lexer.bump(line_length(rest));
        return false;
    };
    let suffix = rest[close + 1..].strip_prefix('i');
    let caseless = suffix
        .is_some_and(|after| !after.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_'));
    lexer.bump(close + 1 + usize::from(caseless));
    true
}

/// A regex ends at the first slash outside an escape and a class. With `(?x)` it may span lines.
fn regex(lexer: &mut logos::Lexer<Kind>) -> bool {
    let rest = lexer.remainder();
    let flags = rest.strip_prefix("(?").unwrap_or_default();
    let verbose = flags.bytes().take_while(u8::is_ascii_alphabetic).any(|flag| flag == b'x');
    let (mut classes, mut first_member, mut in_comment) = (0_usize, 0, false);
    let close = find_closer(rest, verbose, |at| {
        match rest.as_bytes()[at] {
            b'/' if classes == 0 => return true,
            b'\n' | b'\r' => in_comment = false,
            _ if in_comment => {}
            b'#' if verbose && classes == 0 => in_comment = true,
            b'[' => {
                classes += 1;
                first_member = at + 1 + usize::from(rest[at + 1..].starts_with('^'));
            }
            b']' if at != first_member => classes = classes.saturating_sub(1),
            _ => {}
        }
        false
    });
    if close.is_none() && verbose {
        lexer.bump(rest.len());
        return false;
    }
    // With a class left open, the line's last slash ends it, and the regex parser names the cause.
    let close = close.or_else(|| rest[..line_length(rest)].rfind('/').filter(|_| classes > 0));
    lexer.bump(close.map_or_else(|| line_length(rest), |at| at + 1));
    close.is_some()
}

fn line_comment(lexer: &mut logos::Lexer<Kind>) {
    lexer.bump(line_length(lexer.remainder()));
}

fn block_comment(lexer: &mut logos::Lexer<Kind>) -> bool {
    let close = lexer.remainder().find("*/");
    lexer.bump(close.map_or(lexer.remainder().len(), |at| at + 2));
    close.is_some()
}
