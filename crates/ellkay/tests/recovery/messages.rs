//! What errors say.

use ellkay::Grammar;

use crate::{JSON, LAYOUT, LUA, compile};

pub fn message(grammar: &Grammar, text: &str) -> String {
    let tree = grammar.parse(text);
    tree.errors().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

#[test]
fn they_lead_with_the_repair_that_worked() {
    assert_eq!(message(&JSON, "[1 2]"), "missing `,` before a number");
    assert_eq!(message(&LUA, "if 1 f() end"), "missing `then` before a name");
}

#[test]
fn they_name_what_this_place_accepts() {
    assert_eq!(message(&JSON, "[1: 2]"), "expected `,` or `]`, found `:`");
    assert_eq!(message(&JSON, "1 2"), "expected end of input, found a number");
}

#[test]
fn a_deep_decision_leaves_out_what_only_another_use_accepts() {
    assert_eq!(message(&LUA, "for a, 1 in t do end"), "expected a name, found a number");
    assert_eq!(message(&LUA, "function f(a, 1) end"), "expected a name or `...`, found a number");
}

#[test]
fn the_rule_that_is_open_stands_for_a_long_list() {
    assert_eq!(message(&LUA, "x = 1 + * 2"), "expected an expression, found `*`");
    let grammar = compile(
        r#"s = "(" _argument ")" | "{" _list<_entry> "}" | "[" _index<"d"> "]";
        _argument = "a" | "b" | "c" | "d"; _entry = "a" | "b" | "c" | "d";
        _list<item> = item ("," item)*; _index<last> = "a" | "b" | "c" | last;"#,
    );
    assert_eq!(message(&grammar, "()"), "expected argument, found `)`");
    assert_eq!(message(&grammar, "{}"), "expected entry, found `}`");
    assert_eq!(message(&grammar, "[]"), "expected index, found `]`");
}

#[test]
fn a_description_takes_the_place_of_a_name() {
    let grammar = compile(
        r#"@describe("a port") N = /[0-9]+/; @describe("a protocol") _p = _q "!"?; _q = "a" | "b";
        s = _p ":" N;"#,
    );
    assert_eq!(message(&grammar, "a:"), "expected a port, found end of input");
    assert_eq!(message(&grammar, ":1"), "expected a protocol, found `:`");
}

#[test]
fn unmatched_text_is_explained_or_quoted() {
    for (text, wanted) in [
        ("[\"a b\n]", "a string is not closed before the end of the line"),
        ("\"a b", "a string is not closed before the end of input"),
        (r#"["C:\Users"]"#, "`U` cannot stand here in a string"),
        ("[\"a\tb\"]", "U+0009 cannot stand here in a string"),
        ("[yes]", "expected a value or `]`, found `yes`"),
        ("[1,\u{a0}2]", "expected a value, found U+00A0"),
        ("[“]", "expected a value or `]`, found `“` (U+201C)"),
    ] {
        assert_eq!(message(&JSON, text), wanted);
    }
    assert_eq!(message(&LUA, "x = [[a"), "a long string is not closed");
    assert_eq!(
        JSON.parse(b"[\xff]").errors()[0].to_string(),
        "expected a value or `]`, found 0xFF (not UTF-8)"
    );
}

#[test]
fn a_near_miss_suggests_its_keyword() {
    for typed in ["thn", "tehn", "theen", "than", "Then"] {
        let wanted = format!("unexpected `{typed}`; did you mean `then`?");
        assert_eq!(message(&LUA, &format!("if x {typed} f() end")), wanted);
    }
    assert!(!message(&LUA, "if x taan f() end").contains("did you mean"));
}

#[test]
fn a_near_miss_beats_an_insertion_that_gets_as_far() {
    let grammar =
        compile(r#"WS = " " -> skip; N = /[a-z]+/; s = ("@" N | "public")? "(" ")" "!" ";";"#);
    assert!(
        message(&grammar, "pubic()!").starts_with("unexpected `pubic`; did you mean `public`?")
    );
}

#[test]
fn a_mark_may_have_been_meant_twice() {
    assert_eq!(message(&LUA, "if x = 1 then end"), "unexpected `=`; did you mean `==`?");
}

#[test]
fn a_long_list_gives_way_to_what_is_required_or_to_what_fits() {
    let grammar = compile(
        r#"N = /[0-9]/; s = N "a"? "b"? "c"? "d"? "e"? "f"? "," N N N ("." N)?
            | "(" N ("a" | "b" | "c" | "d" | "e") N N N;"#,
    );
    assert_eq!(message(&grammar, "1.123"), "expected `,`, found `.`");
    assert_eq!(message(&grammar, "1"), "expected `,`, found end of input");
    let grammar = compile(r#"N = /[0-9]/; s = N "a"? "b"? "c"? "d"? ("," N N N)? | ".";"#);
    assert_eq!(message(&grammar, "1.123"), "unexpected `.`; `,` would fit here");
    assert_eq!(message(&grammar, "12,123"), "unexpected `2`");
}

#[test]
fn rules_that_begin_alike_keep_their_names_inside_a_deferral() {
    let grammar = compile(
        r#"@unbounded; s = _x "=" "1" | _x "!" "1" "1";
        _x = "(" _argument ")" | "{" _entry "}" | "[" _x "]";
        _argument = "a" | "b" | "c" | "d"; _entry = ("a" | "b" | "c" | "d") "?"?;"#,
    );
    assert_eq!(message(&grammar, "[[()]]=1"), "expected argument, found `)`");
    assert_eq!(message(&grammar, "[[{}]]=1"), "expected entry, found `}`");
}

#[test]
fn layout_is_put_in_words() {
    assert_eq!(message(&LAYOUT, "a\n  b\n"), "unexpected indentation");
    assert_eq!(message(&LAYOUT, "a:\nb\n"), "expected an indented block, found NAME");
}

#[test]
fn they_point_back_at_an_opener_only_if_it_is_not_closed() {
    assert_eq!(message(&JSON, r#"{"a": [1, 2}"#), "missing `]` before `}`; `[` is not closed");
    assert_eq!(message(&JSON, r#"{"a": [1, 2,]}"#), "expected a value, found `]`");
}

#[test]
fn a_repair_inside_a_deferral_names_its_opener() {
    let grammar = compile(
        r#"@unbounded; s = a "=" "1" | b "!" "1"; a = "x" | "(" a ")"; b = "x" | "(" b ")";"#,
    );
    let tree = grammar.parse("((x)=1");
    assert_eq!(tree.errors()[0].opener().map(|(_, start)| start), Some(0));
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
