//! The lexer, in two halves. `general` handles every case from the tables. A `Scanner`, which is
//! generated code or a loop over the same tables, handles the ordinary case faster and hands
//! anything else over for one token.

pub(crate) mod broken;
pub mod context;
pub mod encodings;
pub mod tables;

mod class;
mod fence;
mod general;
mod input;
mod journal;
mod keywords;
mod layout;
mod lexeme;
mod longest;
mod modes;
mod overruns;
mod scanner;
mod tokens;

pub use self::class::Class;
pub(crate) use self::general::has_byte;
pub use self::general::{Lexer, Lexis};
pub use self::input::{Input, Source, Text};
pub use self::keywords::{keyword_hash, keyword_words, Keywords, MAX_KEYWORD_WORDS};
pub use self::lexeme::{Fault, Lexeme, Opener, Role};
pub(crate) use self::scanner::{ends_line, reported};
pub use self::scanner::{
    kinds_by_byte, miss, scan_apart, scan_automaton, scan_tables, LoadedShortcut, Scanner, MISS,
};
pub use self::tokens::Tokens;
pub use alloc::borrow::Cow::Borrowed;
