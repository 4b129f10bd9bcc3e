//! Syntax errors.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::error::Error as StdError;
use core::fmt;
use core::ops::Range;

use crate::language::Language;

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

/// A change to the text that mends an error, for an editor's quick fix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to replace; empty for an insertion.
    pub span: Range<usize>,
    /// What takes their place; empty for a deletion.
    pub text: String,
}

/// An error in terms of ids. Its offsets count from the start of the input, in a stream too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RawError {
    pub(crate) kind: ErrorKind,
    pub(crate) span: Range<usize>,
    pub(crate) found: Option<u16>,
    pub(crate) expected: Vec<u16>,
    pub(crate) opener: Option<(u16, usize)>,
    /// For `Unexpected` what is wrong, and for `TooAmbiguous` the rule's name.
    pub(crate) message: String,
    pub(crate) edit: Option<Edit>,
}

impl RawError {
    pub(crate) fn new(kind: ErrorKind, span: Range<usize>) -> Box<Self> {
        let (found, expected, opener, message, edit) = Default::default();
        Box::new(RawError { kind, span, found, expected, opener, message, edit })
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

    /// The repair that the parser made, if the text after it then parses and it involves no guess at
    /// a name or a value.
    pub fn edit(&self) -> Option<&Edit> {
        self.raw.edit.as_ref()
    }
}

impl<L: Language> fmt::Display for Error<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.raw.kind {
            ErrorKind::Unexpected => f.write_str(&self.raw.message)?,
            ErrorKind::BadDedent => f.write_str("this indentation matches no open block")?,
            ErrorKind::UnclosedTrivia => f.write_str("unexpected end of input")?,
            ErrorKind::TooDeep => {
                f.write_str("nesting is deeper than the stack limit (max depth)")?
            }
            ErrorKind::TooLarge => f.write_str("the input passes the 4 GiB limit of a tree")?,
            ErrorKind::TooAmbiguous => {
                let rule = &self.raw.message;
                write!(f, "{rule} has more readings here than the limit on work allows (max work)")?
            }
        }
        match self.raw.opener {
            Some((id, _)) => {
                write!(
                    f,
                    "; {} is not closed",
                    self.language.parser_tables().words[usize::from(id)]
                )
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
