//! Tokens that cannot win, samples, states and limits.

use crate::{assert_codes, run, run_with};
use ellkay_analysis::Limits;
use ellkay_analysis::lexers::diagnostics::unencodable;
use ellkay_automata::encode::EncodeError;

#[test]
fn a_token_hidden_by_two_others_names_both() {
    let outcome = run("LOW = /[a-m]/; HIGH = /[n-z]/; LETTER = /[a-z]/;");
    let [diagnostic] = &outcome.diagnostics[..] else { panic!("{}", outcome.rendered()) };
    assert_eq!(
        diagnostic.message,
        "token `LETTER` can never win: it always loses to `LOW` or `HIGH`"
    );
    assert_eq!(diagnostic.notes[1], r#"`HIGH` matches "n" too, and comes first"#);
}

#[test]
fn winning_in_one_mode_is_enough() {
    assert_codes(r#"NAME = /[a-z]+/ -> push(m); @mode(default, m) IF = "if" -> pop;"#, &[]);
}

#[test]
fn a_condition_leaves_room_for_the_next_token() {
    assert_codes(r#"CALL = /[a-z]+/ -> before('('); NAME = /[a-z]+/;"#, &[]);
    assert_codes(r#"NAME = /[a-z]+/; CALL = /[a-z]+/ -> before('(');"#, &["E0203"]);
    assert_codes(r#"A = "a" -> before('x'); B = /a/ -> not_before('x'); C = /[a]/;"#, &["E0203"]);
}

#[test]
fn a_condition_that_always_gives_a_longer_match_never_wins() {
    assert_codes(r#"A = "a" -> before('b'); AB = "ab";"#, &["E0203"]);
    assert_codes(r#"A = "a" -> before('b' | EOF); AB = "ab";"#, &[]);
    assert_codes(r#"A = "a" -> before('b'); ABC = "abc";"#, &[]);
}

#[test]
fn samples_are_short_readable_and_won() {
    let outcome = run(r#"
        A = "a"; NAME = /[\p{L}_]\w*/; NUMBER = /[0-9]+/; STRING = '"' !'"'+ '"';
        LONG = "[" fence:"="+ "[" -> until("]" fence "]");
    "#);
    let lexers = outcome.lexers.unwrap();
    let samples: Vec<_> = outcome.grammar.tokens.indices().map(|id| lexers.sample(id)).collect();
    assert_eq!(samples[0], None);
    assert_eq!(samples[1..6], ["a", "b", "1", "\"a\"", "[=[]=]"].map(Some));
}

#[test]
fn equal_modes_share_a_dfa() {
    let outcome = run(r#"@mode(a) extends default; X = "x" -> push(a); Y = "y" -> pop;"#);
    assert_eq!(outcome.lexers.unwrap().automata.len(), 1);
}

#[test]
fn the_start_state_may_hand_over_to_an_acceptor_that_consumes() {
    assert_codes("@states { start = 'a'..'z' ->> word; word ^ID = 'a'..'z' -> word; }", &[]);
    assert_codes("@states { start = _ ->> word; word ^ID = 'a'..'z' -> word; }", &["E0201"]);
    assert_codes("@states { start ^X = 'x' -> start; }", &["E0201"]);
}

#[test]
fn a_circle_that_no_text_goes_round_is_no_loop() {
    assert_codes("@states { p = 'a' ->> q | 'b' -> ^B; q = 'b' ->> p | 'a' -> ^A; }", &[]);
    assert_codes(r#"@states { p = "ab" ->> q | 'x' -> ^X; q = 'a' ->> p; }"#, &["E0207"]);
}

#[test]
fn a_token_of_an_unreachable_state_matches_nothing() {
    assert_codes("@states { start = 'a' -> ^A; spare = 'b' -> ^B; }", &["W0202", "E0202"]);
}

#[test]
fn a_limit_can_be_raised() {
    let grammar = "WIDE = /[ab]*a[ab]{8}/;";
    let with = |max_dfa_states| run_with(grammar, &Limits { max_dfa_states, ..Limits::default() });
    assert_eq!(with(500).codes(), ["E0410"]);
    assert_eq!(with(600).rendered(), "");
}

#[test]
fn a_block_counts_against_the_size_limit() {
    let states =
        (0..40).map(|n| format!("s{n} ^X = '\\u{{{:x}}}' -> s{};", 0x100 + n, (n + 1) % 40));
    let grammar = format!("@states {{ start = 'a' -> s0; {} }}", states.collect::<String>());
    let outcome = run_with(&grammar, &Limits { max_size: 200, ..Limits::default() });
    assert_eq!(outcome.codes(), ["E0413"]);
}

#[test]
fn a_table_that_does_not_fit_names_its_mode() {
    let mode = &run(r#"X = "x";"#).grammar.modes[0];
    for (error, code) in [(EncodeError::PackedCells, "E0414"), (EncodeError::Conditions, "E0415")] {
        let diagnostic = unencodable(mode, error);
        assert!(diagnostic.code.0 == code && diagnostic.message.contains("`default`"));
    }
}

#[test]
#[ignore = "spends the whole allowance of work, which is slow without optimization"]
fn huge_states_count_against_the_limit_on_states() {
    let outcome = run_with("LONG = /a{1,20000}a{1,20000}/;", &Limits::default());
    assert_eq!(outcome.codes(), ["E0411"]);
}

#[test]
#[ignore = "builds half a million states, which is slow without optimization"]
fn the_modes_together_have_a_limit() {
    let mode = |n| format!("@mode(m{n}) extends default; @mode(m{n}) T{n} = '{n}';");
    let grammar = format!("LONG = /a{{90000}}/; {}", (0..9).map(mode).collect::<String>());
    assert_eq!(run_with(&grammar, &Limits::default()).codes(), ["E0416"]);
}
