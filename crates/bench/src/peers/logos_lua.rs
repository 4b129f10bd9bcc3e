//! Lua tokens with logos. The variants carry the ids of the same tokens in Ellkay's grammar.
//!
//! It checks less than that grammar: any escape passes, and so does a letter after a numeral.

use crate::checksum::Checksum;
use crate::generated::lua::TokenKind as Ours;
use logos::{Lexer, Logos};

/// Declares the tokens: first the literals, and then those with attributes of their own.
macro_rules! lua_tokens {
    ($($text:literal $literal:ident)* ; $($(#[$attribute:meta])+ $other:ident,)*) => {
        #[derive(Logos)]
        #[repr(u16)]
        enum Token {
            $(#[token($text)] $literal = Ours::$literal as u16,)*
            $($(#[$attribute])+ $other = Ours::$other as u16,)*
        }
    };
}

lua_tokens! {
    "and" And  "break" Break  "do" Do  "else" Else  "elseif" Elseif  "end" End  "false" False
    "for" For  "function" Function  "goto" Goto  "if" If  "in" In  "local" Local  "nil" Nil
    "not" Not  "or" Or  "repeat" Repeat  "return" Return  "then" Then  "true" True  "until" Until
    "while" While  "const" Const  "close" Close

    "+" Plus  "-" Minus  "*" Star  "/" Slash  "//" SlashSlash  "%" Percent  "^" Caret  "#" Hash
    "&" Amp  "~" Tilde  "|" Pipe  "<<" LtLt  ">>" GtGt  "==" EqEq  "~=" TildeEq  "<=" LtEq
    ">=" GtEq  "<" Lt  ">" Gt  "=" Eq  "(" LParen  ")" RParen  "{" LBrace  "}" RBrace
    "[" LBracket  "]" RBracket  "::" ColonColon  ";" Semi  ":" Colon  "," Comma  "." Dot
    ".." DotDot  "..." DotDotDot;

    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9a-fA-F]+(\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\r\n]|\\[^z]|\\\r\n|\\\n\r|\\z[ \t-\r]*)*""#)]
    #[regex(r"'([^'\\\r\n]|\\[^z]|\\\r\n|\\\n\r|\\z[ \t-\r]*)*'")]
    String,
    #[regex(r"\[=*\[", close_long_bracket)]
    LongString,
    #[regex(r"--\[=*\[", close_long_bracket)]
    LongComment,
    #[regex(r"--([^\[\r\n][^\r\n]*|\[=*([^\[=\r\n][^\r\n]*)?)?", allow_greedy = true)]
    Comment,
    #[regex(r"#![^\n]*", allow_greedy = true)]
    Shebang,
    #[regex(r"[ \t-\r]+")]
    Ws,
}

fn close_long_bracket(lexer: &mut Lexer<Token>) -> bool {
    let level = lexer.slice().bytes().filter(|&byte| byte == b'=').count();
    let rest = lexer.remainder();
    let end = rest.match_indices(']').find_map(|(at, _)| {
        let (last, signs) = rest.as_bytes().get(at + 1..at + level + 2)?.split_last()?;
        (*last == b']' && signs.iter().all(|&sign| sign == b'=')).then_some(at + level + 2)
    });
    end.map(|end| lexer.bump(end)).is_some()
}

#[inline(never)]
pub fn tokens(text: &str) -> Checksum {
    let mut lexer = Token::lexer(text);
    let mut sum = Checksum::default();
    while let Some(token) = lexer.next() {
        sum = sum.token(token.map_or(u16::MAX, |token| token as u16), lexer.span());
    }
    sum
}
