//! Repairs that change how the text after them is scanned.

use crate::repairs::marked;
use crate::{JSON, MODES, compile};

#[test]
fn a_closer_that_is_supplied_leaves_its_mode() {
    assert_eq!(marked(&MODES, "call", "a = f(b\nc = d\n"), "a=f<(b!>\nc=d\n");
    assert_eq!(marked(&MODES, "call", "a = f(g(b\nc = d\n"), "a=f<(g<(b!>>\nc=d\n");
    assert_eq!(marked(&MODES, "string", "a = \"b\nc = \"d\"\n"), "a=<\"b!>\nc=<\"d\">\n");
}

#[test]
fn the_indentation_after_it_counts_again() {
    let text = "a:\n  b = f(c\n  d = e\ng = h\n";
    assert_eq!(marked(&MODES, "line", text), "<a:\n<b=f(c!\n><d=e\n>><g=h\n>");
}

#[test]
fn a_token_that_is_deleted_has_not_changed_the_mode() {
    assert_eq!(marked(&MODES, "line", "a ( = b\nc = d\n"), "<a!«(»=b\n><c=d\n>");
    assert_eq!(marked(&MODES, "call", "a = f(b,) c,\nd)\n"), "a=f<(b,!«)»c,d)>\n");
}

#[test]
fn a_token_that_stands_for_another_runs_its_own_actions() {
    let grammar = compile(
        r#"WS = " " -> skip; NAME = /[a-z]+/;
        OPEN = "'" -> push(single); OPEN_DOUBLE = '"' -> as(OPEN), push(double), push(double);
        @mode(single) { CLOSE = "'" -> pop; DIGIT = /[0-9]/; }
        @mode(double) { CLOSE_DOUBLE = '"' -> as(CLOSE), pop, pop; ONE = "1" -> as(DIGIT); }
        s = (NAME | OPEN DIGIT CLOSE)*;"#,
    );
    let tree = grammar.parse("\"1 a b c");
    let edits: Vec<_> = tree.errors().iter().map(|it| it.edit().map(|it| &it.text[..])).collect();
    assert_eq!(edits, [Some("\"")]);
}

#[test]
fn a_broken_string_is_one_token_of_garbage() {
    assert_eq!(marked(&JSON, "array", r#"["C:\Users, 1", "b"]"#), r#"<[!«"C:\Users, 1"»,"b"]>"#);
    assert_eq!(marked(&JSON, "array", "[\"a: 1 2\n, 3]"), "<[!«\"a: 1 2»,3]>");
}

#[test]
fn the_pieces_of_a_deleted_token_are_undone_after_a_dedent() {
    let grammar = compile(
        r#"@layout(NEWLINE, INDENT, DEDENT);
        NEWLINE = "\n"; WS = " " -> skip; NAME = /[a-z]+/;
        @describe("a string") QUOTE = "'" -> more, push(string);
        @mode(string) { TEXT = /[a-z ]+/ -> more; STRING = "'" -> pop; }
        s = line*;
        line = (NAME | STRING) NEWLINE (INDENT line+ DEDENT)?;"#,
    );
    for text in ["a\n'c\nd\n", "a\n  b\n'c\nd\n"] {
        let tree = grammar.parse(text);
        let messages: Vec<_> = tree.errors().iter().map(|it| it.to_string()).collect();
        assert_eq!(messages, ["a string is not closed"], "{text:?}");
    }
}
