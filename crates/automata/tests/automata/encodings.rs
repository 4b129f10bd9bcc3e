//! Every encoding against the DFA, for every state and byte.

use crate::model::{compile, tokens};
use crate::{SETTINGS, config};
use ellkay_automata::encode::{Conditions, encode, flat_bytes, table_bytes};
use ellkay_automata::{
    CharSet, Compiler, Dfa, Encoding, NextSet, PatternId, Patterns, Settings, StateId, TokenPattern,
};
use ellkay_runtime::machine::encodings::{DEAD, ModeTable};
use ellkay_runtime::machine::tables::{LexerTables, NO_TOKEN};
use proptest::prelude::*;
use regex_syntax::hir::{Class, HirKind};

/// Walks the two in step, since `packed` numbers states its own way.
fn check(dfa: &Dfa, encoding: Encoding) -> ModeTable {
    let mut conditions = Conditions::default();
    let table = encode(dfa, encoding, &mut conditions).unwrap();
    let tables = LexerTables {
        tokens: Vec::new().into(),
        effects: Vec::new().into(),
        modes: Vec::new().into(),
        automata: Vec::new().into(),
        conditions: conditions.rows().into(),
        layout: None,
        bom: None,
        unmatched: 0,
        shortcut: None,
    };
    let automaton = table.as_dyn();
    let mut twins = vec![None; dfa.state_count()];
    twins[StateId::DEAD.index()] = Some(DEAD);
    twins[StateId::START.index()] = Some(automaton.start());
    for state in dfa.states() {
        let twin = twins[state.index()].expect("states are numbered breadth first");
        assert_eq!(twin == DEAD, state == StateId::DEAD);
        for byte in 0..=255 {
            let found = automaton.step(twin, byte);
            let expected = *twins[dfa.step(state, byte).index()].get_or_insert(found);
            assert_eq!(found, expected, "{encoding:?}, {state:?}, byte {byte}");
        }
        for next in [None, Some(0), Some(b'a'), Some(b'b'), Some(0x7F), Some(0x80), Some(0xFF)] {
            let expected = dfa.accept(state).before(next).unwrap_or(NO_TOKEN);
            assert_eq!(tables.resolve(automaton.accept(twin), next), expected);
        }
    }
    table
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_encoding_equals_the_dfa(tokens in tokens(), minimize: bool) {
        let dfa = compile(&tokens, Settings { minimize, ..SETTINGS })?.dfa;
        for encoding in Encoding::ALL {
            check(&dfa, encoding);
        }
    }
}

fn dfa_of(patterns: &Patterns, tokens: Vec<PatternId>) -> Dfa {
    let tokens = (1..).zip(tokens);
    let tokens = tokens.map(|(token, pattern)| TokenPattern { token, pattern, next: NextSet::ANY });
    Compiler::new(patterns, SETTINGS).compile(&tokens.collect::<Vec<_>>(), &[]).unwrap().dfa
}

fn property(patterns: &mut Patterns, name: &str) -> PatternId {
    match regex_syntax::parse(&format!(r"\p{{{name}}}")).unwrap().kind() {
        HirKind::Class(Class::Unicode(class)) => patterns.class(CharSet::from(class)),
        other => panic!("{other:?} is no class"),
    }
}

#[test]
fn unicode_names_with_200_keywords_shrink_to_a_fifth() {
    let mut patterns = Patterns::default();
    let keyword = |number: u64| -> String {
        let digits = number.wrapping_mul(0x9E37_79B9_7F4A_7C15).to_be_bytes();
        digits[..3 + number as usize % 5].iter().map(|it| char::from(b'a' + it % 26)).collect()
    };
    let mut tokens: Vec<_> = (1..=200).map(|number| patterns.literal(&keyword(number))).collect();
    let [first, other] = ["XID_Start", "XID_Continue"].map(|name| property(&mut patterns, name));
    let rest = patterns.repeat(other, 0, None);
    tokens.push(patterns.sequence(vec![first, rest]));
    let dfa = dfa_of(&patterns, tokens);
    assert!(dfa.class_count() > 96 && dfa.state_count() > 1_000);

    let [flat, comb, ..] = Encoding::ALL.map(|encoding| table_bytes(&check(&dfa, encoding)));
    assert_eq!(flat, flat_bytes(&dfa));
    assert!(comb * 5 <= flat, "comb takes {comb} bytes and flat {flat}");
}

fn chain(states: usize) -> Dfa {
    let mut patterns = Patterns::default();
    let text = patterns.literal(&"a".repeat(states - 2));
    dfa_of(&patterns, vec![text])
}

#[test]
fn integers_widen_only_when_they_must() {
    assert!(matches!(check(&chain(256), Encoding::Flat), ModeTable::Flat8(_)));
    assert!(matches!(check(&chain(257), Encoding::Flat), ModeTable::Flat16(_)));

    let states = (1 << 16) + 1;
    let dfa = chain(states);
    for encoding in Encoding::ALL {
        let table = encode(&dfa, encoding, &mut Conditions::default()).unwrap();
        let table = table.as_dyn();
        let end = (2..states).fold(table.start(), |state, _| table.step(state, b'a'));
        assert_eq!((table.accept(end), table.step(end, b'a')), (1, DEAD), "{encoding:?}");
    }
}
