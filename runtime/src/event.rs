//! What a parser reports.

use core::fmt;

use crate::error::Error;
use crate::language::Language;
use crate::token::Token;

/// One step of a parse. A stream of events is balanced, and its tokens and garbage spell the input.
pub enum Event<L: Language> {
    /// A node opens.
    Enter(L::Node),
    /// A node opens whose first child is the node that has just closed.
    Wrap(L::Node),
    /// The innermost open node closes.
    Exit(L::Node),
    /// A token that the grammar consumed, or trivia.
    Token(Token<L::Token>),
    /// A token that recovery passed over.
    Garbage(Token<L::Token>),
    /// A syntax error. It comes before the `Exit` of any node that it cuts short.
    Error(Error<L>),
}

// Deriving these would ask the same of `L`, which only the kinds need.

impl<L: Language> Clone for Event<L> {
    fn clone(&self) -> Self {
        match self {
            Event::Enter(kind) => Event::Enter(*kind),
            Event::Wrap(kind) => Event::Wrap(*kind),
            Event::Exit(kind) => Event::Exit(*kind),
            Event::Token(token) => Event::Token(*token),
            Event::Garbage(token) => Event::Garbage(*token),
            Event::Error(error) => Event::Error(error.clone()),
        }
    }
}

impl<L: Language> PartialEq for Event<L> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Event::Enter(a), Event::Enter(b))
            | (Event::Wrap(a), Event::Wrap(b))
            | (Event::Exit(a), Event::Exit(b)) => a == b,
            (Event::Token(a), Event::Token(b)) | (Event::Garbage(a), Event::Garbage(b)) => a == b,
            (Event::Error(a), Event::Error(b)) => a == b,
            _ => false,
        }
    }
}

impl<L: Language> Eq for Event<L> {}

impl<L: Language> fmt::Debug for Event<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, value): (&str, &dyn fmt::Debug) = match self {
            Event::Enter(kind) => ("Enter", kind),
            Event::Wrap(kind) => ("Wrap", kind),
            Event::Exit(kind) => ("Exit", kind),
            Event::Token(token) => ("Token", token),
            Event::Garbage(token) => ("Garbage", token),
            Event::Error(error) => ("Error", error),
        };
        f.debug_tuple(name).field(value).finish()
    }
}

/// The event's line in `ellkay parse --format events`.
impl<L: Language> fmt::Display for Event<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use crate::kind::Kind;
        match self {
            Event::Enter(kind) => write!(f, "enter {}", kind.name()),
            Event::Wrap(kind) => write!(f, "wrap {}", kind.name()),
            Event::Exit(kind) => write!(f, "exit {}", kind.name()),
            Event::Token(token) => write!(f, "token {:?} {}", token.span(), token.kind.name()),
            Event::Garbage(token) => write!(f, "garbage {:?} {}", token.span(), token.kind.name()),
            Event::Error(error) => write!(f, "error {:?} {error}", error.span()),
        }
    }
}
