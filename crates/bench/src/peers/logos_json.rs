//! JSON tokens with logos. The variants carry the ids of the same tokens in Ellkay's grammar.

use crate::checksum::Checksum;
use crate::generated::json::TokenKind as Ours;
use logos::Logos;

/// Declares the tokens, with whitespace as a token or skipped inside the lexer.
macro_rules! json_tokens {
    ($(#[$attribute:meta])* $name:ident { $($more:tt)* }) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
        $(#[$attribute])*
        #[repr(u16)]
        pub enum $name {
            #[token("true")]
            True = Ours::True as u16,
            #[token("false")]
            False = Ours::False as u16,
            #[token("null")]
            Null = Ours::Null as u16,
            #[token("{")]
            LBrace = Ours::LBrace as u16,
            #[token("}")]
            RBrace = Ours::RBrace as u16,
            #[token("[")]
            LBracket = Ours::LBracket as u16,
            #[token("]")]
            RBracket = Ours::RBracket as u16,
            #[token(",")]
            Comma = Ours::Comma as u16,
            #[token(":")]
            Colon = Ours::Colon as u16,
            #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
            String = Ours::String as u16,
            #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
            Number = Ours::Number as u16,
            $($more)*
        }
    };
}

json_tokens!(Token {
    #[regex(r"[ \t\n\r]+")]
    Ws = Ours::Ws as u16,
    // lelwel's parser needs these two.
    Error = 100,
    #[allow(clippy::upper_case_acronyms)]
    EOF = 101,
});

json_tokens!(
    #[logos(skip r"[ \t\n\r]+")]
    RealToken {}
);

#[inline(never)]
pub fn tokens(text: &str) -> Checksum {
    let mut lexer = Token::lexer(text);
    let mut sum = Checksum::default();
    while let Some(token) = lexer.next() {
        sum = sum.token(token.unwrap_or(Token::Error) as u16, lexer.span());
    }
    sum
}

/// Adds the whitespace to a checksum that lacks it.
pub fn with_whitespace(sum: Checksum, text: &str) -> Checksum {
    let whitespace = Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Ws));
    whitespace.fold(sum, |sum, (_, span)| sum.token(Token::Ws as u16, span))
}
