//! Spells the sets of a dump. A long one goes by a number, and is spelt once at the end, with ranges
//! for tokens that have consecutive ids. Otherwise thousands of states would each list thousands of tokens.

use std::cell::RefCell;

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::{Gap, TokenId};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde_json::Value;

use super::{Dump, Subject};

const MOST_LISTED: usize = 64;
const SHORTEST_RANGE: usize = 4;

pub(super) struct SetNames<'a> {
    subject: Subject<'a>,
    long: RefCell<IndexSet<TokenSet, FxBuildHasher>>,
}

/// The first and the last of each run of consecutive ids.
pub fn ranges(tokens: impl IntoIterator<Item = TokenId>) -> Vec<[usize; 2]> {
    let mut ranges: Vec<[usize; 2]> = Vec::new();
    for id in tokens.into_iter().map(TokenId::index) {
        match ranges.last_mut() {
            Some([_, last]) if *last + 1 == id => *last = id,
            _ => ranges.push([id, id]),
        }
    }
    ranges
}

impl<'a> SetNames<'a> {
    pub fn new(subject: Subject<'a>) -> Self {
        SetNames { subject, long: RefCell::default() }
    }

    /// The symbols that some kinds have.
    pub fn symbols(&self, kinds: &TokenSet) -> TokenSet {
        let alphabet = &self.subject.analysis.alphabet;
        let symbols = kinds.iter().flat_map(|kind| Gap::ALL.map(|gap| alphabet.symbol(kind, gap)));
        TokenSet::of(alphabet.size(), symbols)
    }

    fn number(&self, symbols: &TokenSet) -> Option<usize> {
        let is_long = symbols.len() > MOST_LISTED;
        is_long.then(|| self.long.borrow_mut().insert_full(symbols.clone()).0)
    }

    fn names(&self, symbols: &TokenSet) -> Vec<String> {
        self.subject.analysis.alphabet.names(self.subject.grammar, symbols)
    }

    pub fn text(&self, symbols: &TokenSet) -> String {
        match self.number(symbols) {
            Some(number) => format!("set {number}"),
            None => format!("{{{}}}", self.names(symbols).join(" ")),
        }
    }

    /// A number, or an array of names.
    pub fn json(&self, symbols: &TokenSet) -> Value {
        self.number(symbols).map_or_else(|| self.names(symbols).into(), Value::from)
    }

    fn with_ranges(&self, symbols: &TokenSet) -> String {
        let (alphabet, tokens) = (&self.subject.analysis.alphabet, &self.subject.grammar.tokens);
        let is_whole = |&symbol: &TokenId| {
            let kind = alphabet.kind(symbol);
            Gap::ALL.into_iter().all(|gap| symbols.contains(alphabet.symbol(kind, gap)))
        };
        let (whole, partial): (Vec<TokenId>, Vec<TokenId>) = symbols.iter().partition(is_whole);
        let mut words = Vec::new();
        for [first, last] in ranges(whole.into_iter().filter(|it| it.index() < tokens.len())) {
            if last - first + 1 >= SHORTEST_RANGE {
                words.push(format!("{}..{}", tokens[first].name, tokens[last].name));
            } else {
                words.extend(tokens.raw[first..=last].iter().map(|token| token.name.clone()));
            }
        }
        words.extend(self.names(&TokenSet::of(alphabet.size(), partial)));
        words.join(" ")
    }

    /// Adds the long sets that `dump` refers to.
    pub fn append_to(&self, Dump { mut text, mut json }: Dump) -> Dump {
        let long = Vec::from_iter(self.long.borrow().iter().map(|set| self.with_ranges(set)));
        for (number, members) in long.iter().enumerate() {
            text += &format!("\nset {number}\n    {{{members}}}\n");
        }
        if !long.is_empty() {
            json["sets"] = long.into();
        }
        Dump { text, json }
    }
}
