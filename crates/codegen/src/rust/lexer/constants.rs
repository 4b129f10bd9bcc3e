//! The classes and tables that direct code refers to. Modes share those that are equal.

use super::Kinds;
use super::spell::{self, list};
use crate::direct::vector_ranges;
use crate::writer::Writer;
use ellkay_lowering::scan::KeywordHash;
use indexmap::{IndexMap, IndexSet};

/// For each ASCII byte, the token that it makes by itself.
pub type OneByteTokens = [Option<u16>; 128];

#[derive(Default)]
pub struct Constants {
    /// Each class's members and name.
    classes: IndexMap<u128, String>,
    keywords: IndexSet<KeywordHash>,
    one_byte_tokens: IndexSet<OneByteTokens>,
}

impl Constants {
    pub fn class(&mut self, members: u128, word: &str) -> String {
        let name = format!("CLASS_{}_{}", self.classes.len(), word.to_uppercase());
        self.classes.entry(members).or_insert(name).clone()
    }

    pub fn keywords(&mut self, hash: &KeywordHash) -> String {
        format!("KEYWORDS_{}", self.keywords.insert_full(hash.clone()).0)
    }

    pub fn one_byte_tokens(&mut self, tokens: OneByteTokens) -> String {
        format!("ONE_BYTE_{}", self.one_byte_tokens.insert_full(tokens).0)
    }

    pub fn print(&self, out: &mut Writer, kinds: &Kinds) {
        if !self.classes.is_empty() {
            out.line("");
        }
        for (&members, name) in &self.classes {
            class(out, name, members);
        }
        for (index, hash) in self.keywords.iter().enumerate() {
            out.line("");
            keywords(out, index, hash, kinds);
        }
        for (index, tokens) in self.one_byte_tokens.iter().enumerate() {
            out.line("");
            let pairs = (0..).zip(tokens).filter_map(|(byte, &kind)| {
                Some(format!("({}, {})", spell::byte(byte), kinds.variant(kind?)))
            });
            let open =
                format!("static ONE_BYTE_{index}: [Option<TokenKind>; 256] = rt::kinds_by_byte(&[");
            list(out, &open, pairs, "]);");
        }
    }
}

fn class(out: &mut Writer, name: &str, members: u128) {
    let (negated, ranges) = vector_ranges(members);
    let constructor = if negated { "except" } else { "of" };
    let range =
        |&(first, last): &(u8, u8)| format!("({}, {})", spell::byte(first), spell::byte(last));
    let open = format!("const {name}: rt::Class = rt::Class::{constructor}(&[");
    list(out, &open, ranges.iter().map(range), "]);");
}

fn keywords(out: &mut Writer, index: usize, hash: &KeywordHash, kinds: &Kinds) {
    let KeywordHash { keywords, words, slots, multiplier, displacements, .. } = hash;
    let shape = format!("{words}, {}, {slots}", displacements.len());
    out.open(format!("static KEYWORDS_{index}: rt::Keywords<{shape}> = rt::Keywords::new("));
    out.line(format!("{multiplier:#018x},"));
    list(out, "[", displacements.iter().map(u16::to_string), "],");
    let keyword = |(text, kind): &(Vec<u8>, u16)| {
        format!("({}, {})", spell::byte_string(text), kinds.id(*kind))
    };
    list(out, "&[", keywords.iter().map(keyword), "],");
    out.close(");");
}
