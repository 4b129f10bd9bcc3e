//! Inputs as text for messages.

use super::alphabet::Alphabet;
use super::survey::Input;
use crate::grammar::{Gap, Grammar, TokenId};

#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub grammar: &'a Grammar,
    pub alphabet: &'a Alphabet,
    pub sample: &'a dyn Fn(TokenId) -> Option<&'a str>,
}

impl<'a> Speller<'a> {
    /// With `•` where the parser stands.
    pub fn marked(&self, input: &Input) -> String {
        self.join(input, Some("•"))
    }

    pub fn plain(&self, input: &Input) -> String {
        self.join(input, None)
    }

    fn join(&self, input: &Input, mark: Option<&'a str>) -> String {
        let [start, end] = input.is_cut.map(|is_cut| is_cut.then_some("…"));
        let word =
            |&symbol: &TokenId| (self.before(symbol), self.token(self.alphabet.kind(symbol)));
        let [before, after] = [&input.before, &input.after].map(|tokens| tokens.iter().map(word));
        let [start, mark, end] = [start, mark, end].map(|sign| sign.map(|sign| (" ", sign)));
        let words = start.into_iter().chain(before).chain(mark).chain(after).chain(end);
        words.flat_map(|(before, word)| [before, word]).skip(1).collect()
    }

    /// What shows the gap before a symbol.
    fn before(&self, symbol: TokenId) -> &'static str {
        match self.alphabet.gaps(symbol) {
            gaps if gaps.contains(Gap::Spaced) => " ",
            gaps if gaps.contains(Gap::NewLine) => " ⏎ ",
            _ => "",
        }
    }

    /// A text of the token that reads well in a message, or else its name.
    fn token(&self, id: TokenId) -> &'a str {
        let token = &self.grammar.tokens[id];
        let is_legible = |text: &&str| {
            !text.is_empty() && text.chars().all(|c| !c.is_whitespace() && !c.is_control())
        };
        token.literal.as_deref().or((self.sample)(id)).filter(is_legible).unwrap_or(&token.name)
    }
}
