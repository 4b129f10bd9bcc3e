//! What the constructions match, that they agree, and that their result is minimal and canonical.

use crate::model::{LETTERS, Model, compile, tokens};
use crate::{CONSTRUCTIONS, SETTINGS, accept_after, config, texts};
use ellkay_automata::{
    Accept, CharSet, Compiler, Construction, Dfa, NextSet, PatternId, Patterns, Settings, StateId,
    TokenPattern, TokenStatus,
};
use proptest::prelude::*;
use std::collections::{HashMap, HashSet};

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn each_text_gives_the_lowest_token_that_matches_it(tokens in tokens(), minimize: bool) {
        let dfa = compile(&tokens, Settings { minimize, ..SETTINGS })?.dfa;
        for text in texts(&LETTERS, 2).into_iter().chain(texts(&LETTERS[..2], 6)) {
            let matches = |model: &Model| model.ends(&text, 0).contains(&text.len());
            let found: Vec<_> = (1..).zip(&tokens).filter(|(_, it)| matches(&it.0)).collect();
            let accept = accept_after(&dfa, &String::from_iter(&text));
            for next in [None, Some(b'a'), Some(b'b'), Some(0xC3)] {
                let expected = found.iter().find(|(_, it)| it.1.contains(next)).map(|it| it.0);
                prop_assert_eq!(accept.before(next), expected, "{:?} before {:?}", text, next);
            }
        }
    }

    #[test]
    fn followpos_equals_thompson(tokens in tokens()) {
        let thompson = Settings { construction: Construction::Thompson, ..SETTINGS };
        let followpos = Settings { construction: Construction::Followpos, ..SETTINGS };
        prop_assert_eq!(compile(&tokens, thompson)?.dfa, compile(&tokens, followpos)?.dfa);
    }

    #[test]
    fn the_dfa_is_minimal(tokens in tokens()) {
        let dfa = compile(&tokens, SETTINGS)?.dfa;
        // A lexer that matches nothing keeps its start, though that equals the dead state.
        let is_empty = dfa.states().all(|state| *dfa.accept(state) == Accept::None);
        prop_assert_eq!(distinct_states(&dfa) + usize::from(is_empty), dfa.state_count());
    }

    #[test]
    fn the_numbering_is_canonical(tokens in tokens(), minimize: bool) {
        let dfa = compile(&tokens, Settings { minimize, ..SETTINGS })?.dfa;
        prop_assert!(dfa.row(StateId::DEAD).iter().all(|&target| target == StateId::DEAD));
        prop_assert_eq!(dfa.accept(StateId::DEAD), &Accept::None);
        prop_assert_eq!(dfa.accept(StateId::START), &Accept::None);

        let mut seen = 2;
        for (state, byte) in dfa.states().flat_map(|it| (0..=255).map(move |byte| (it, byte))) {
            let target = dfa.step(state, byte).index();
            prop_assert!(state.index() < seen && target <= seen);
            seen = seen.max(target + 1);
        }
        let column = |class| dfa.states().map(|state| dfa.row(state)[class]).collect::<Vec<_>>();
        let columns: HashSet<_> = (0..dfa.class_count()).map(column).collect();
        prop_assert_eq!(columns.len(), dfa.class_count());
    }

    #[test]
    fn self_loops_are_the_bytes_that_stay(tokens in tokens()) {
        let dfa = compile(&tokens, SETTINGS)?.dfa;
        for state in dfa.states().skip(1) {
            let stay: Vec<u8> = (0..=255).filter(|&byte| dfa.step(state, byte) == state).collect();
            prop_assert_eq!(dfa.self_loop(state).into_iter().flatten().collect::<Vec<_>>(), stay);
        }
    }

    #[test]
    fn samples_and_defeats_are_true(tokens in tokens()) {
        let compiled = compile(&tokens, SETTINGS)?;
        let gives = |text: &str, token| {
            accept_after(&compiled.dfa, text).cases().any(|(found, _)| found == token)
        };
        for (token, (model, next)) in (1..).zip(&tokens) {
            let short = texts(&LETTERS, 2).into_iter().map(String::from_iter);
            let shortest = short.filter(|text| gives(text, token)).map(|text| text.len()).min();
            // A token that must come before something may be matched and still never be longest.
            let shortest = shortest.filter(|_| tokens.iter().all(|it| it.1 == NextSet::ANY));
            match compiled.statuses.get(&token) {
                Some(TokenStatus::Wins { sample }) => {
                    prop_assert!(gives(sample, token));
                    prop_assert!(shortest.is_none_or(|length| sample.len() <= length));
                }
                Some(TokenStatus::Shadowed { defeats }) => {
                    prop_assert!(shortest.is_none() && !defeats.is_empty());
                    for defeat in defeats {
                        let text: Vec<char> = defeat.text.chars().collect();
                        prop_assert!(model.ends(&text, 0).contains(&text.len()));
                        let longer = if defeat.is_longer { "a" } else { "" };
                        prop_assert!(gives(&(defeat.text.clone() + longer), defeat.winner));
                    }
                }
                None => {
                    let matches = |text: &Vec<char>| model.ends(text, 0).contains(&text.len());
                    prop_assert!(!texts(&LETTERS, 2).iter().any(matches), "{:?}", next);
                }
            }
        }
    }
}

/// Moore's algorithm: splits by accept, and then by the targets' groups until nothing changes.
fn distinct_states(dfa: &Dfa) -> usize {
    let mut groups = vec![0; dfa.state_count()];
    let mut count = 0;
    loop {
        let mut known = HashMap::new();
        let regrouped = dfa.states().map(|state| {
            let targets: Vec<usize> = dfa.row(state).iter().map(|it| groups[it.index()]).collect();
            let fresh = known.len();
            *known.entry((dfa.accept(state), targets)).or_insert(fresh)
        });
        groups = regrouped.collect();
        if std::mem::replace(&mut count, known.len()) == known.len() {
            return count;
        }
    }
}

fn only_token(patterns: &Patterns, pattern: PatternId, construction: Construction) -> Dfa {
    let token = TokenPattern { token: 1, pattern, next: NextSet::ANY };
    let mut compiler = Compiler::new(patterns, Settings { construction, ..SETTINGS });
    compiler.compile(&[token], &[]).unwrap().dfa
}

#[test]
fn any_character_is_exactly_valid_utf8() {
    let mut patterns = Patterns::default();
    let any = patterns.class(CharSet::any());
    let dfa = only_token(&patterns, any, Construction::default());
    let edges = [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
    for lead in 0..=255 {
        for bytes in edges.iter().flat_map(|&two| edges.map(|three| [lead, two, three, 0x80])) {
            for length in 1..=4 {
                let bytes = &bytes[..length];
                let state = bytes.iter().fold(StateId::START, |state, &it| dfa.step(state, it));
                let is_char = str::from_utf8(bytes).is_ok_and(|text| text.chars().count() == 1);
                assert_eq!(*dfa.accept(state) != Accept::None, is_char, "{bytes:x?}");
            }
        }
    }
}

#[test]
fn a_closer_is_found_through_groups() {
    let mut patterns = Patterns::default();
    let [open, close, bang] = ["[[", "]]", "!"].map(|text| patterns.literal(text));
    let body = patterns.avoid(vec!["]]".into()], CharSet::default(), false);
    let inner = patterns.sequence(vec![open, body]);
    let left = patterns.sequence(vec![bang, inner]);
    let right = patterns.sequence(vec![close, bang]);
    let whole = patterns.sequence(vec![left, right]);
    let dfa = only_token(&patterns, whole, Construction::default());
    assert_eq!(*accept_after(&dfa, "![[a]b]]!"), Accept::Token(1));
    assert_eq!(*accept_after(&dfa, "![[a]]]!"), Accept::None);
}

#[test]
fn deep_patterns_need_no_stack() {
    let mut patterns = Patterns::default();
    let letter = patterns.literal("a");
    let deep = (0..30_000).fold(letter, |inner, _| patterns.sequence(vec![inner, letter]));
    for construction in CONSTRUCTIONS {
        assert_eq!(only_token(&patterns, deep, construction).state_count(), 30_003);
    }
}
