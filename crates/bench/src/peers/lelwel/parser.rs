//! lelwel's generated parser and its callbacks. lelwel expects a file of this name by the grammar.

#![allow(clippy::all, unused)]

use crate::peers::logos_json::Token;
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens(_: &mut (), text: &'a str, errors: &mut Vec<Span>) -> (Vec<Token>, Vec<Span>) {
        let tokens = Token::lexer(text).spanned().map(|(token, span)| {
            let token = token.unwrap_or_else(|()| {
                errors.push(span.clone());
                Token::Error
            });
            (token, span)
        });
        tokens.unzip()
    }

    fn create_diagnostic(&self, span: Span, _message: String) -> Span {
        span
    }
}
