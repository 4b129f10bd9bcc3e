//! Text to lexemes, one at a time. What follows `{` or `[` depends on the place, so the parser asks
//! for the rest of those.

use ellkay_syntax::{Diagnostic, FileId, Span};

use super::ast::{Comment, Gap, Name, Place};
use crate::diagnostics;

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Those that begin with another come first.
const SIGNS: [&str; 23] = [
    "::", "->", "+=", "..", ":", ",", ";", "(", ")", "<", ">", "=", "?", "*", "+", "|", ".", "@",
    "#", "~", "{", "}", "[",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    Literal,
    Sign,
    End,
}

pub struct Scanner<'a> {
    text: &'a str,
    /// The next lexeme.
    pub kind: Kind,
    pub span: Span,
    gap: Gap,
    /// Where the last lexeme ended.
    pub last_end: usize,
    pub comments: Vec<Comment>,
    pub host_code: Vec<(Span, &'static str)>,
}

fn continues_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '\u{B7}' | '\u{300}'..='\u{36F}')
}

/// The length of the quoted text at the start of `rest`, if it is closed on its line.
fn quoted_length(rest: &str, closer: char) -> Option<usize> {
    let mut letters = rest.char_indices().skip(1);
    loop {
        match letters.next()? {
            (_, '\n' | '\r') => return None,
            (_, '\\') => _ = letters.next().filter(|(_, it)| !matches!(it, '\n' | '\r'))?,
            (at, letter) if letter == closer => return Some(at + 1),
            _ => {}
        }
    }
}

fn line_length(rest: &str) -> usize {
    rest.find(['\n', '\r']).unwrap_or(rest.len())
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    ellkay_syntax::line_ends::lines(text).map(|(line, _)| line.trim_end())
}

/// `code` as comments. Its first line stood at `column`.
pub fn commented_out(code: &str, column: usize) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later = lines(code).skip(1).filter(|line| !line.is_empty());
    let margin = later.map(indentation).min().unwrap_or(0).min(column);
    let lines = lines(code).map(|line| format!("// {}", &line[indentation(line).min(margin)..]));
    lines.collect::<Vec<_>>().join("\n")
}

impl<'a> Scanner<'a> {
    pub fn new(file: FileId, text: &'a str) -> Parsed<Self> {
        let mut scanner = Scanner {
            text,
            kind: Kind::End,
            span: Span { file, start: 0, end: 0 },
            gap: Gap::Space,
            last_end: 0,
            comments: Vec::new(),
            host_code: Vec::new(),
        };
        scanner.advance()?;
        Ok(scanner)
    }

    pub fn text(&self) -> &'a str {
        &self.text[self.span.start..self.span.end]
    }

    pub fn place(&self) -> Place {
        Place { offset: self.span.start, gap: self.gap }
    }

    /// From `start` to the end of the last lexeme.
    pub fn since(&self, start: usize) -> Span {
        Span { start, end: self.last_end.max(start), ..self.span }
    }

    pub fn is_at(&self, text: &str) -> bool {
        self.text() == text
    }

    /// `options`, `tokens` and `channels` are keywords only before a brace.
    pub fn is_at_block(&self, keyword: &str) -> bool {
        self.is_at(keyword) && self.text[self.span.end..].trim_start().starts_with('{')
    }

    pub fn eat(&mut self, text: &str) -> Parsed<bool> {
        let is_there = self.is_at(text);
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// The next lexeme, whatever it is.
    pub fn take(&mut self) -> Parsed<Name> {
        let name = Name { text: self.text().to_owned(), span: self.span };
        self.advance()?;
        Ok(name)
    }

    pub fn name(&mut self, expected: &str) -> Parsed<Name> {
        if self.kind == Kind::Name { self.take() } else { Err(self.unexpected(expected)) }
    }

    pub fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let found = match self.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Literal => "a literal".to_owned(),
            _ => format!("`{}`", self.text()),
        };
        diagnostics::unexpected(self.span, expected, &found).into()
    }

    /// At a `[` in a lexer rule: takes the whole set.
    pub fn character_set(&mut self) -> Parsed<Name> {
        let length = quoted_length(&self.text[self.span.start..], ']');
        self.span.end = self.span.start + length.ok_or_else(|| self.unclosed("set"))?;
        self.take()
    }

    /// Takes code in braces or square brackets.
    pub fn code(&mut self, opener: char) -> Parsed<()> {
        if !self.text().starts_with(opener) {
            return Err(self.unexpected(&format!("`{opener}`")));
        }
        let closer = if opener == '{' { '}' } else { ']' };
        let (mut at, mut depth) = (self.span.end, 1);
        // A quote or a comment that is not closed is passed over. These spare a search for each.
        let (mut unquoted_until, mut may_have_comments) = (0, true);
        while depth > 0 {
            let rest = &self.text[at..];
            let letter = rest.chars().next().ok_or_else(|| self.unclosed("code"))?;
            depth += usize::from(letter == opener);
            depth -= usize::from(letter == closer);
            at += match letter {
                '"' | '\'' if at >= unquoted_until => {
                    quoted_length(rest, letter).unwrap_or_else(|| {
                        unquoted_until = at + line_length(rest);
                        1
                    })
                }
                '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
                '/' if opener == '{' && rest.starts_with("//") => line_length(rest),
                '/' if may_have_comments && rest.starts_with("/*") => {
                    let end = rest[2..].find("*/");
                    may_have_comments = end.is_some();
                    end.map_or(1, |end| end + "/**/".len())
                }
                _ => letter.len_utf8(),
            };
        }
        self.span.end = at;
        self.advance()
    }

    /// Turns all that was taken since `place` into a comment. With `what`, it is reported too.
    pub fn keep_as_comment(&mut self, place: Place, what: Option<&'static str>) {
        let span = self.since(place.offset);
        let code = &self.text[span.start..span.end];
        let text = if code.contains(['\n', '\r']) || code.contains("*/") {
            let before = &self.text[..span.start];
            commented_out(code, span.start - before.rfind(['\n', '\r']).map_or(0, |at| at + 1))
        } else {
            format!("/* {code} */")
        };
        let [first, last] = [span.start, span.end]
            .map(|offset| self.comments.partition_point(|it| it.place.offset < offset));
        self.comments.splice(first..last, [Comment { place, text }]);
        self.host_code.extend(what.map(|what| (span, what)));
    }

    fn unclosed(&self, what: &str) -> Box<Diagnostic> {
        diagnostics::unclosed(Span { end: self.span.start + 1, ..self.span }, what).into()
    }

    pub fn advance(&mut self) -> Parsed<()> {
        self.last_end = self.span.end;
        let rest = loop {
            let after = &self.text[self.span.end..];
            let rest = after.trim_start_matches([' ', '\t', '\n', '\r', '\x0C', '\u{FEFF}']);
            let space = &after[..after.len() - rest.len()];
            let line_ends = ellkay_syntax::line_ends::lines(space).filter(|it| !it.1.is_empty());
            self.gap = [Gap::Space, Gap::NewLine, Gap::BlankLine][line_ends.take(2).count()];
            self.span.start = self.text.len() - rest.len();
            let length = match rest.as_bytes() {
                [b'/', b'/', ..] => line_length(rest),
                [b'/', b'*', ..] => {
                    rest[2..].find("*/").ok_or_else(|| self.unclosed("comment"))? + "/**/".len()
                }
                _ => break rest,
            };
            let text = lines(&rest[..length]).collect::<Vec<_>>().join("\n");
            self.comments.push(Comment { place: self.place(), text });
            self.span.end = self.span.start + length;
        };
        let run = |holds: fn(char) -> bool| rest.find(|it| !holds(it)).unwrap_or(rest.len());
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('\'') => {
                (Kind::Literal, quoted_length(rest, '\'').ok_or_else(|| self.unclosed("literal"))?)
            }
            Some('0'..='9') => (Kind::Number, run(|it| it.is_ascii_digit())),
            Some(first) if first.is_alphabetic() => (Kind::Name, run(continues_name)),
            Some(first) => match SIGNS.iter().find(|&sign| rest.starts_with(sign)) {
                Some(sign) => (Kind::Sign, sign.len()),
                None => {
                    let span = Span { end: self.span.start + first.len_utf8(), ..self.span };
                    return Err(diagnostics::stray_character(span, first).into());
                }
            },
        };
        (self.kind, self.span.end) = (kind, self.span.start + length);
        Ok(())
    }
}
