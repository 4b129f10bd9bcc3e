//! Single-token edits of a text, drawn from a seed.

use std::collections::BTreeMap;
use std::ops::Range;

use ellkay::Grammar;
use fastrand::Rng;

/// A valid text, and its tokens without trivia.
pub struct Original<'t> {
    pub text: &'t str,
    tokens: Vec<Range<usize>>,
    /// One token of each kind.
    kinds: Vec<Range<usize>>,
}

pub struct Mutant {
    pub text: String,
    /// The tokens that the edit leaves alone, as they lie in the original.
    pub kept_before: Vec<Range<usize>>,
    /// The same tokens, as they lie in `text`.
    pub kept_after: Vec<Range<usize>>,
}

impl<'t> Original<'t> {
    /// Nothing, if the text is invalid or has no token.
    pub fn new(grammar: &Grammar, text: &'t str) -> Option<Self> {
        let tree = grammar.parse(text);
        let real = tree.root().tokens().filter(|it| !it.is_trivia() && !it.span().is_empty());
        let kinds: BTreeMap<_, _> =
            real.clone().map(|token| (token.kind().to_string(), token.span())).collect();
        let tokens: Vec<_> = real.map(|token| token.span()).collect();
        let is_usable = tree.errors().is_empty() && !tokens.is_empty();
        is_usable.then(|| Original { text, tokens, kinds: kinds.into_values().collect() })
    }

    /// Deletes, inserts or replaces a token, with equal chance. A new token is a copy of one in the
    /// text: half the time any token, and half the time any kind, so that rare ones are tried too.
    pub fn mutate(&self, chance: &mut Rng) -> Mutant {
        let at = self.tokens[below(chance, self.tokens.len())].clone();
        let models = if chance.bool() { &self.tokens } else { &self.kinds };
        let new = &self.text[models[below(chance, models.len())].clone()];
        let (cut, new) = match below(chance, 3) {
            0 => (at, ""),
            1 => (at.start..at.start, new),
            _ => (at, new),
        };
        let (before, mut after) = (&self.text[..cut.start], &self.text[cut.end..]);
        // The spaces keep the neighbours apart and the indentation as it is, so that exactly one
        // token changes.
        let starts_line =
            matches!(before.trim_end_matches([' ', '\t']).chars().last(), None | Some('\n'));
        if starts_line && new.is_empty() {
            after = after.trim_start_matches(' ');
        }
        let space = |is_needed: bool| if is_needed { " " } else { "" };
        let text = [
            before,
            space(!starts_line),
            new,
            space(!new.is_empty() && !new.ends_with('\n')),
            after,
        ]
        .concat();
        let kept_before: Vec<_> =
            self.tokens.iter().filter(|&span| *span != cut).cloned().collect();
        let moved = |span: &Range<usize>| {
            let shift = |offset| offset + text.len() - self.text.len();
            if span.start < cut.end { span.clone() } else { shift(span.start)..shift(span.end) }
        };
        Mutant { kept_after: kept_before.iter().map(moved).collect(), kept_before, text }
    }
}

/// The same on every platform, which a random `usize` is not.
pub fn below(chance: &mut Rng, count: usize) -> usize {
    chance.u64(..count as u64) as usize
}
