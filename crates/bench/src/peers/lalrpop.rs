//! JSON with lalrpop in recursive-ascent mode, over logos, which skips the whitespace.

use super::logos_json::RealToken;
use crate::checksum::Checksum;
use logos::Logos;
use std::cell::Cell;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    json,
    "/peers/json.rs"
);

/// The checksum of all nodes and of all tokens but whitespace, if the text is valid.
#[inline(never)]
pub fn events(text: &str) -> Option<Checksum> {
    let sum = Cell::new(Checksum::default());
    let tokens = RealToken::lexer(text).spanned().map(|(token, span)| {
        let token = token?;
        sum.set(sum.get().token(token as u16, span.clone()));
        Ok((span.start, token, span.end))
    });
    json::DocumentParser::new().parse(&sum, tokens).ok()?;
    Some(sum.get())
}
