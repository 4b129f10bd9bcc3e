//! What errors say.

use ellkay::Grammar;

use crate::{JSON, LUA};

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
