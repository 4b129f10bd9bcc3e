//! Syntax errors: data first, and a message only when one is asked for.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::error::Error as StdError;
use core::fmt;
use core::ops::Range;

use crate::language::Language;

/// A message lists this many things at most, and counts the rest.
const MOST_LISTED: usize = 16;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No valid input goes on with the token that was found.
    Unexpected,
    /// Under `@layout`, a line is indented to a column at which no open block began.
    BadDedent,
    /// The input ends inside a mode that trivia pushed, such as a nested comment.
    UnclosedTrivia,
    /// The parser's stack or the mode stack passed its limit. The rest of the input is garbage.
    TooDeep,
    /// The input is too long for a tree.
    TooLarge,
    /// A deferred decision passed the limit on work. The parse goes on with the best reading so far.
    TooAmbiguous,
}

/// An error in terms of ids. Its offsets count from the start of the input, in a stream too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RawError {
    pub(crate) kind: ErrorKind,
    pub(crate) span: Range<usize>,
    pub(crate) found: Option<u16>,
    pub(crate) expected: Vec<u16>,
    pub(crate) opener: Option<(u16, usize)>,
    /// Among the words: for `TooAmbiguous` the rule's name, and otherwise 0 or a remark on `found`.
    pub(crate) word: u32,
}

impl RawError {
    pub(crate) fn new(kind: ErrorKind, span: Range<usize>) -> Box<Self> {
        Box::new(RawError { kind, span, found: None, expected: Vec::new(), opener: None, word: 0 })
    }
}

/// A syntax error. `Display` gives its message, on one line.
#[derive(Clone)]
pub struct Error<L: Language> {
    pub(crate) language: L,
    pub(crate) raw: Box<RawError>,
}

impl<L: Language> Error<L> {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.raw.kind
    }

    /// The bytes of the token that was found; empty at the end of the input.
    pub fn span(&self) -> Range<usize> {
        self.raw.span.clone()
    }

    /// The tokens that would have been accepted, in order of id. The one that was found is among
    /// them if it only lacked a line break before it, say, or had one.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = L::Token> + '_ {
        self.raw.expected.iter().map(move |&id| self.language.token_kind(id))
    }

    /// The token that was found, if the error is [`ErrorKind::Unexpected`].
    pub fn found(&self) -> Option<L::Token> {
        self.raw.found.map(|id| self.language.token_kind(id))
    }

    /// The kind and the offset of the token that opened a bracket or a mode which is not closed.
    pub fn opener(&self) -> Option<(L::Token, usize)> {
        self.raw.opener.map(|(id, start)| (self.language.token_kind(id), start))
    }

    fn word(&self, index: usize) -> &str {
        &self.language.parser_tables().words[index]
    }

    /// What was expected, for people: names of rules in place of their many tokens, then the tokens
    /// that those leave, and the end of input last.
    fn expected_words(&self) -> Vec<usize> {
        let (tables, expected) = (self.language.parser_tables(), &self.raw.expected);
        let (mut words, mut unnamed) = (Vec::new(), expected.clone());
        for (index, &set) in tables.named.iter().enumerate() {
            let gained = unnamed.iter().filter(|&&kind| tables.contains(set, kind)).count();
            if gained > 1 && tables.members(set).all(|kind| expected.binary_search(&kind).is_ok()) {
                unnamed.retain(|&kind| !tables.contains(set, kind));
                words.push(usize::from(tables.kinds) + index);
            }
        }
        unnamed.sort_by_key(|&kind| kind == 0);
        words.extend(unnamed.into_iter().map(usize::from));
        words
    }

    fn write_mismatch(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.expected_words();
        let listed = if words.len() > MOST_LISTED { MOST_LISTED - 1 } else { words.len() };
        for (at, &word) in words[..listed].iter().enumerate() {
            let before = match at {
                0 => "expected ",
                _ if at + 1 == words.len() => " or ",
                _ => ", ",
            };
            write!(f, "{before}{}", self.word(word))?;
        }
        if listed < words.len() {
            write!(f, " or one of {} more", words.len() - listed)?;
        }
        let found = self.word(self.raw.found.unwrap_or(0).into());
        write!(f, "{}{found}", if words.is_empty() { "unexpected " } else { ", found " })?;
        match self.raw.word {
            0 => Ok(()),
            remark => write!(f, " {}", self.word(remark as usize)),
        }
    }
}

impl<L: Language> fmt::Display for Error<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.raw.kind {
            ErrorKind::Unexpected => self.write_mismatch(f)?,
            ErrorKind::BadDedent => f.write_str("this indentation matches no open block")?,
            ErrorKind::UnclosedTrivia => f.write_str("unexpected end of input")?,
            ErrorKind::TooDeep => {
                f.write_str("nesting is deeper than the stack limit (max depth)")?
            }
            ErrorKind::TooLarge => f.write_str("the input passes the 4 GiB limit of a tree")?,
            ErrorKind::TooAmbiguous => {
                let rule = self.word(self.raw.word as usize);
                write!(f, "{rule} has more readings here than the limit on work allows (max work)")?
            }
        }
        match self.raw.opener {
            Some((id, start)) => {
                write!(f, "; {} at byte {start} is not closed", self.word(id.into()))
            }
            None => Ok(()),
        }
    }
}

impl<L: Language> fmt::Debug for Error<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.raw.span)
    }
}

impl<L: Language> PartialEq for Error<L> {
    fn eq(&self, other: &Self) -> bool {
        self.raw == other.raw
    }
}

impl<L: Language> Eq for Error<L> {}

impl<L: Language> StdError for Error<L> {}
