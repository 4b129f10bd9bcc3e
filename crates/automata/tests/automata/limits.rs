//! Passing a limit names it, and the token to blame.

use crate::{CONSTRUCTIONS, SETTINGS};
use ellkay_automata::{
    CharSet, Compiler, Limit, NextSet, Overflow, PatternId, Patterns, Settings, TokenPattern,
};

/// Compiles `pattern` as token 2, between a keyword and a name, and expects it to take the blame.
fn assert_refused(patterns: &mut Patterns, pattern: PatternId, settings: Settings, limit: Limit) {
    let letter = patterns.class(CharSet::new([('a', 'z')]));
    let all = [patterns.literal("abba"), pattern, patterns.repeat(letter, 1, None)];
    let token = |(token, pattern)| TokenPattern { token, pattern, next: NextSet::ANY };
    let tokens: Vec<_> = (1..).zip(all).map(token).collect();
    for construction in CONSTRUCTIONS {
        let mut compiler = Compiler::new(patterns, Settings { construction, ..settings });
        let overflow = compiler.compile(&tokens, &[]).map(|_| ()).unwrap_err();
        assert_eq!(overflow, Overflow { limit, culprits: vec![2] }, "{construction:?}");
    }
}

#[test]
fn too_many_states() {
    let mut patterns = Patterns::default();
    let either = patterns.class(CharSet::new([('a', 'b')]));
    let parts = vec![
        patterns.repeat(either, 0, None),
        patterns.literal("a"),
        patterns.repeat(either, 30, Some(30)),
    ];
    let wide = patterns.sequence(parts);
    assert_refused(&mut patterns, wide, Settings { max_states: 1_000, ..SETTINGS }, Limit::States);
}

#[test]
fn fragments_that_double() {
    let mut patterns = Patterns::default();
    let letter = patterns.literal("a");
    let huge = (0..200).fold(letter, |half, _| patterns.sequence(vec![half, half]));
    assert_refused(&mut patterns, huge, SETTINGS, Limit::Size);
}

#[test]
fn few_elements_that_are_each_many_states() {
    let mut patterns = Patterns::default();
    let any = patterns.class(CharSet::any());
    let long = patterns.repeat(any, 200_000, Some(200_000));
    assert_refused(&mut patterns, long, Settings { max_size: 250_000, ..SETTINGS }, Limit::Size);
}

#[test]
fn a_long_string_to_avoid() {
    let mut patterns = Patterns::default();
    let text = "ab".repeat(10_000);
    let closer = patterns.literal(&text);
    let body = patterns.avoid(vec![text], CharSet::default(), false);
    let pair = patterns.sequence(vec![body, closer]);
    assert_refused(&mut patterns, pair, SETTINGS, Limit::Size);
}
