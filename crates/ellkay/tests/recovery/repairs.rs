//! Which repair wins, as the errors, garbage and nodes that it leaves.

use ellkay::Grammar;
use ellkay::runtime::Event;

use crate::{JSON, LAYOUT, LUA, compile};

/// The input without trivia, with `!` at each error, `«»` around garbage, and `<>` around the
/// nodes of one kind.
pub fn marked(grammar: &Grammar, kind: &str, text: &str) -> String {
    let shown = grammar.node(kind).expect("the grammar has such nodes");
    let mark = |event| match event {
        Event::Enter(node) | Event::Wrap(node) if node == shown => "<".to_owned(),
        Event::Exit(node) if node == shown => ">".to_owned(),
        Event::Token(token) => text[token.span()].to_owned(),
        Event::Garbage(token) => format!("«{}»", &text[token.span()]),
        Event::Error(_) => "!".to_owned(),
        _ => String::new(),
    };
    grammar.events(text).skip_trivia().map(mark).collect()
}

#[test]
fn one_token_is_inserted_deleted_or_replaced() {
    assert_eq!(marked(&JSON, "array", "[[1] [2]]"), "<[<[1]>!<[2]>]>");
    assert_eq!(marked(&JSON, "array", "[[1]: , [2]]"), "<[<[1]>!«:»,<[2]>]>");
    assert_eq!(marked(&JSON, "array", "[[1]: [2]]"), "<[<[1]>!«:»<[2]>]>");
}

#[test]
fn a_distant_closer_decides_between_repairs() {
    let items = ",0".repeat(300);
    let (open, closed) = (format!("[[1 2{items}]]"), format!("[[1 :{items}]"));
    assert_eq!(marked(&JSON, "array", &open), format!("<[<[1!2{items}]>]>"));
    assert_eq!(marked(&JSON, "array", &closed), format!("<[<[1!>«:»{items}]>"));
}

#[test]
fn open_rules_close_up_to_one_that_can_go_on() {
    let text = "x = f(g(1, local y = 2";
    assert_eq!(marked(&LUA, "call", text), "x=f<(g<(1,!>>localy=2");
}

#[test]
fn the_end_of_input_closes_everything_with_one_error() {
    assert_eq!(marked(&JSON, "array", "[[[1,"), "<[<[<[1,!>>>");
}

#[test]
fn a_stray_closer_does_not_end_a_loop() {
    assert_eq!(marked(&LUA, "block", "do f() ] g() end"), "<do<f()!«]»g()>end>");
}

#[test]
fn separate_mistakes_give_separate_errors() {
    assert_eq!(marked(&JSON, "array", "[1 2, 3, 4 5]"), "<[1!2,3,4!5]>");
    assert_eq!(marked(&JSON, "array", "[a, b]"), "<[!«a»,!«b»]>");
}

#[test]
fn a_broken_string_is_one_mistake() {
    assert_eq!(JSON.parse(r#"{"a": "x\y", "b": 1}"#).errors().len(), 1);
}

#[test]
fn input_left_over_keeps_its_nodes_and_has_one_error() {
    assert_eq!(marked(&JSON, "array", "[1], [2], [3]]"), "<[1]>!<,<[2]>,<[3]>]>");
    assert_eq!(marked(&JSON, "array", "[1] 2"), "<[1]>!«2»");
}

#[test]
fn a_mistake_inside_what_is_left_over_is_reported() {
    assert_eq!(marked(&JSON, "array", "[1] [2, 3, 4 5]"), "<[1]>!<[2,3,4!5]>");
}

#[test]
fn the_first_parse_stays_the_root_of_the_tree() {
    let tree = JSON.parse(" [1] [2] [3]");
    let nodes: Vec<_> = tree
        .root()
        .descendants()
        .map(|node| format!("{} {:?}", node.kind(), node.span()))
        .collect();
    let wanted =
        "document 0..12, array 1..4, document 5..8, array 5..8, document 9..12, array 9..12";
    assert_eq!(nodes.join(", "), wanted);
}

#[test]
fn wrong_indentation_is_one_mistake() {
    let rest = "z\n".repeat(600);
    for text in ["a\n  b\n  c\nd\n", "a:\n  b\n    c\n  d\ne\n", "a:\nb\n"] {
        assert_eq!(LAYOUT.parse(&format!("{text}{rest}")).errors().len(), 1, "{text}");
    }
    assert_eq!(LAYOUT.parse("a\n  b\nc\nd\ne\n  f\n").errors().len(), 2);
}

#[test]
fn a_deep_decision_is_repaired_before_it_is_made() {
    let grammar = compile(r#"s = a | b; a = "x" "y" "1" "1" "1"; b = "x" "z" "2" "2" "2";"#);
    assert_eq!(marked(&grammar, "a", "x111"), "<x!111>");
    assert_eq!(marked(&grammar, "b", "x222"), "<x!222>");
}

#[test]
fn an_error_seen_ahead_gives_way_to_a_sooner_one() {
    let grammar = compile(r#"s = (t "b")? "a" | (t "b")?; t = | ("a" "b")+; u = | (t "a")? "c";"#);
    assert_eq!(marked(&grammar, "s", "aca"), "<!a>«c»«a»");
    let grammar = compile(r#"s = t "d" | t; t = @prefer | "d" "a";"#);
    assert_eq!(marked(&grammar, "s", "daaa"), "<d>!«a»«a»«a»");
}

#[test]
fn an_error_that_only_repeats_itself_is_left_out() {
    assert_eq!(JSON.parse("[1:2, 3, 4:5, 6, 7:8, 9, 1:2, 3]").errors().len(), 2);
    assert_eq!(JSON.parse("[1 2, 3, 4 5, 6, 7 8, 9, 1 2, 3]").errors().len(), 4);
}
