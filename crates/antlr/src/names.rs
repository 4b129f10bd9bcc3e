//! Names for the written grammar. Those of the source stay as they are, if they are ASCII.

use rustc_hash::FxHashSet;

use crate::g4::ast::{Atom, is_token_name};
use crate::load::Grammar;

pub struct Names {
    taken: FxHashSet<String>,
}

/// `name` with each character beyond ASCII as its code point, and as much a token's name as before.
pub fn ascii(name: &str) -> String {
    let prefix = if is_token_name(name) { 'U' } else { 'u' };
    let spell = |letter: char| match letter.is_ascii() {
        true => letter.to_string(),
        false => format!("{prefix}{:04X}", u32::from(letter)),
    };
    name.chars().map(spell).collect()
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let elements = grammar.rules().flat_map(|rule| rule.elements());
        let used = elements.filter_map(|element| match &element.atom {
            Atom::Name(name) => Some(name),
            _ => None,
        });
        let declared = grammar.files.iter().flat_map(|file| &file.declared_tokens);
        let defined = grammar.rules().map(|rule| &rule.name).chain(declared).map(|it| &it.text);
        Names { taken: defined.chain(used).map(|name| ascii(name)).collect() }
    }

    /// The names of modes, which are apart from all others.
    pub fn for_modes() -> Self {
        Names { taken: FxHashSet::default() }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// `wanted`, with a number if that is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let wanted = ascii(wanted);
        let (mut name, mut number) = (wanted.clone(), 1);
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}
