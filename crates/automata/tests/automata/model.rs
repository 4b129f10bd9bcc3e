//! Random patterns, and a matcher that follows their definitions with no automaton.

use ellkay_automata::{
    CharSet, Compiled, Compiler, NextSet, PatternId, Patterns, Settings, TokenPattern,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeSet;

/// One of each length in UTF-8, and both neighbours of the surrogates.
pub const LETTERS: [char; 7] = ['a', 'b', 'c', 'é', '\u{D7FF}', '\u{E000}', '😀'];

#[derive(Clone, Debug)]
pub enum Model {
    Literal(Vec<char>),
    Class {
        ranges: Vec<(char, char)>,
        negated: bool,
    },
    Sequence(Vec<Model>),
    Choice(Vec<Model>),
    Repeat(Box<Model>, u32, Option<u32>),
    /// The first `closers` of the strings follow, as a choice.
    Avoid {
        strings: Vec<Vec<char>>,
        non_empty: bool,
        closers: usize,
    },
}

pub type Tokens = Vec<(Model, NextSet)>;

impl Model {
    /// Where the matches that begin at `from` end.
    pub fn ends(&self, text: &[char], from: usize) -> BTreeSet<usize> {
        let advance = |model: &Model, starts: &BTreeSet<usize>| -> BTreeSet<usize> {
            starts.iter().flat_map(|&start| model.ends(text, start)).collect()
        };
        match self {
            Model::Literal(word) => {
                text[from..].starts_with(word).then_some(from + word.len()).into_iter().collect()
            }
            Model::Class { ranges, negated } => {
                let holds = |c| ranges.iter().any(|(low, high)| (low..=high).contains(&c));
                let letter = text.get(from).filter(|&letter| holds(letter) != *negated);
                letter.map(|_| from + 1).into_iter().collect()
            }
            Model::Sequence(parts) => {
                parts.iter().fold(BTreeSet::from([from]), |ends, part| advance(part, &ends))
            }
            Model::Choice(all) => all.iter().flat_map(|one| one.ends(text, from)).collect(),
            Model::Repeat(body, min, max) => {
                let (mut ends, mut latest) = (BTreeSet::new(), BTreeSet::from([from]));
                for count in 0..=max.unwrap_or(min + text.len() as u32) {
                    if count >= *min {
                        ends.extend(&latest);
                    }
                    latest = advance(body, &latest);
                }
                ends
            }
            Model::Avoid { strings, non_empty, closers } => {
                let holds = |end: usize, words: &[Vec<char>]| {
                    words
                        .iter()
                        .any(|word| text[from..end].windows(word.len()).any(|it| it == word))
                };
                let bodies = (from + usize::from(*non_empty)..=text.len())
                    .filter(|&end| !holds(end, strings))
                    .collect();
                if *closers == 0 {
                    return bodies;
                }
                let closers = &strings[..*closers];
                let choice = Model::Choice(closers.iter().cloned().map(Model::Literal).collect());
                advance(&choice, &bodies)
                    .into_iter()
                    .filter(|end| !holds(end - 1, closers))
                    .collect()
            }
        }
    }

    fn add_to(&self, patterns: &mut Patterns) -> PatternId {
        let mut add_all = |all: &[Model]| all.iter().map(|one| one.add_to(patterns)).collect();
        match self {
            Model::Literal(word) => patterns.literal(&String::from_iter(word)),
            Model::Class { ranges, negated } => {
                let set = CharSet::new(ranges.iter().copied());
                patterns.class(if *negated { set.negated() } else { set })
            }
            Model::Sequence(parts) => {
                let parts = add_all(parts);
                patterns.sequence(parts)
            }
            Model::Choice(all) => {
                let all = add_all(all);
                patterns.choice(all)
            }
            Model::Repeat(body, min, max) => {
                let body = body.add_to(patterns);
                patterns.repeat(body, *min, *max)
            }
            Model::Avoid { strings, non_empty, closers } => {
                let after = match closers {
                    0 => None,
                    _ => Some(strings[..*closers].iter().cloned().map(Model::Literal).collect()),
                };
                let strings = strings.iter().map(String::from_iter).collect();
                let body = patterns.avoid(strings, CharSet::default(), *non_empty);
                match after.map(|closers| Model::Choice(closers).add_to(patterns)) {
                    Some(closer) => patterns.sequence(vec![body, closer]),
                    // The choice keeps it from pairing with a literal that happens to follow.
                    None => patterns.choice(vec![body, body]),
                }
            }
        }
    }
}

/// Token ids count from 1.
pub fn compile(tokens: &Tokens, settings: Settings) -> Result<Compiled, TestCaseError> {
    let mut patterns = Patterns::default();
    let tokens = (1..).zip(tokens).map(|(token, (model, next))| TokenPattern {
        token,
        pattern: model.add_to(&mut patterns),
        next: *next,
    });
    let tokens: Vec<TokenPattern> = tokens.collect();
    let settings = Settings { max_states: 2_000, ..settings };
    let compiled = Compiler::new(&patterns, settings).compile(&tokens, &[]);
    compiled.map_err(|_| TestCaseError::reject("too many states for a slow model"))
}

fn letter() -> impl Strategy<Value = char> {
    prop_oneof![3 => select(&LETTERS[..2]), 1 => select(&LETTERS[..])]
}

fn model() -> impl Strategy<Value = Model> {
    let range = || (letter(), letter()).prop_map(|(one, other)| (one.min(other), one.max(other)));
    let leaf = prop_oneof![
        4 => vec(letter(), 0..4).prop_map(Model::Literal),
        4 => (vec(range(), 0..3), any::<bool>())
            .prop_map(|(ranges, negated)| Model::Class { ranges, negated }),
        1 => (vec(vec(letter(), 1..4), 1..3), any::<bool>(), 0..3usize).prop_map(
            |(strings, non_empty, closers)| {
                Model::Avoid { closers: closers.min(strings.len()), strings, non_empty }
            }
        ),
    ];
    leaf.prop_recursive(3, 10, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Model::Sequence),
            vec(inner.clone(), 1..4).prop_map(Model::Choice),
            (inner, 0..3u32, proptest::option::of(0..3u32)).prop_map(|(body, min, more)| {
                Model::Repeat(Box::new(body), min, more.map(|more| min + more))
            }),
        ]
    })
}

/// None matches the empty string.
pub fn tokens() -> impl Strategy<Value = Tokens> {
    let before_a = NextSet::ascii_range(b'a', b'a');
    let conditions = vec![before_a, before_a.complement(), before_a.union(NextSet::EOF)];
    let next = prop_oneof![3 => Just(NextSet::ANY), 1 => select(conditions)];
    let solid = (model(), letter(), any::<bool>()).prop_map(|(model, letter, in_front)| {
        let letter = Model::Literal(vec![letter]);
        match (model.ends(&[], 0).is_empty(), in_front) {
            (true, _) => model,
            (false, true) => Model::Sequence(vec![letter, model]),
            (false, false) => Model::Sequence(vec![model, letter]),
        }
    });
    vec((solid, next), 0..5)
}
