//! What the general lexer returns.

/// A token, or a fault between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// The token's id. It is 0 at the end of the input and for a fault.
    pub kind: u16,
    /// What rules read for it: its kind, or a symbol that tells the gap before it too.
    pub symbol: u16,
    /// What the parser is to do with it.
    pub role: Role,
    /// Its first offset in the source's bytes.
    pub start: usize,
    /// The offset after its last.
    pub end: usize,
}

/// What a lexeme is to the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A token that rules see, unmatched input, or the end.
    Real,
    /// A token that rules never see.
    Trivia,
    /// An error. It is empty, and stands ahead of the token that it concerns.
    Fault(Fault),
}

/// An error that the lexer finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A line is indented less than its block, and unlike any block around that.
    BadDedent,
    /// The input ends inside a mode that trivia pushed.
    OpenTrivia {
        /// The outermost such trivia.
        opener: Opener,
    },
    /// The next token would pass the mode stack's limit. The rest is one unmatched token.
    TooManyModes,
}

/// A token that pushed a mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opener {
    /// The token's id.
    pub kind: u16,
    /// Its offset in the whole input, whatever a stream has dropped since.
    pub start: usize,
}
