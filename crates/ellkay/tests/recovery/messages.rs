//! What errors say.

use ellkay::Grammar;

use crate::{JSON, LUA, compile};

fn message(grammar: &Grammar, text: &str) -> String {
    let tree = grammar.parse(text);
    tree.errors().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

#[test]
fn they_name_what_this_place_accepts() {
    assert_eq!(message(&JSON, "[1 2]"), "expected `,` or `]`, found NUMBER");
    assert_eq!(message(&JSON, r#"{"a": 1 "b": 2}"#), "expected `,` or `}`, found STRING");
    assert_eq!(message(&JSON, "1 2"), "expected end of input, found NUMBER");
}

#[test]
fn a_deep_decision_leaves_out_what_only_another_use_accepts() {
    assert_eq!(message(&LUA, "for a, 1 in t do end"), "expected NAME, found NUMBER");
    assert_eq!(message(&LUA, "function f(a, 1) end"), "expected NAME or `...`, found NUMBER");
}

#[test]
fn a_rule_stands_for_a_long_list() {
    assert_eq!(message(&LUA, "x = 1 + * 2"), "expected expression, found `*`");
    assert_eq!(message(&LUA, "if 1 f() end"), "expected an operator or `then`, found NAME");
}

#[test]
fn they_point_back_at_an_opener_only_if_it_is_not_closed() {
    assert_eq!(
        message(&JSON, r#"{"a": [1, 2}"#),
        "expected `,` or `]`, found `}`; `[` at byte 6 is not closed"
    );
    assert_eq!(message(&JSON, r#"{"a": [1, 2,]}"#), "expected value, found `]`");
}

#[test]
fn brackets_are_mirrored_marks_a_push_and_a_pop_or_keywords_around_a_rule() {
    let opener = |rules: &str, text: &str| {
        let grammar = compile(&format!(r#"WS = " " -> skip; N = /[0-9]/; {rules}"#));
        let tree = grammar.parse(text);
        assert_eq!(tree.errors().len(), 1, "{rules}");
        tree.errors()[0].opener().map(|(_, start)| start)
    };
    assert_eq!(opener(r#"s = N "<%" N "%>" N?;"#, "1 <% 2"), Some(2));
    assert_eq!(opener(r#"L = "'" -> push(default); R = "!" -> pop; s = N L N R;"#, "1'2"), Some(1));
    assert_eq!(opener(r#"s = "local" "do" N "end";"#, "local do 1"), Some(6));
    assert_eq!(opener(r#"s = "not" "in";"#, "not"), None);
    assert_eq!(opener(r#"s = N "+" N "-";"#, "1 + 2"), None);
    // A rule notes one opener at a time, so the inner pair has it.
    let nested = r#"s = "[" (N ("(" N ")")?)+ "]";"#;
    assert_eq!((opener(nested, "[1(2]"), opener(nested, "[1(2)")), (Some(2), None));
}
