//! Parser rules give ANTLR's trees.

use crate::{combined, import_files};

#[test]
fn operators() {
    let grammar = combined(
        "e : <assoc=right> e '^' e | <assoc=right> '-' e | e '*' e | e '+' e | <assoc=right> 'x';",
    );
    assert_eq!(grammar.tree("-x^x^x"), "(e - (e (e x) ^ (e (e x) ^ (e x))))");
    assert_eq!(grammar.tree("x+x*x+x"), "(e (e (e x) + (e (e x) * (e x))) + (e x))");
}

#[test]
fn only_a_rule_written_last_is_an_operand() {
    for tail in ["e?", "(e)", "(e | 'y')"] {
        let grammar = combined(&format!("e : e ':' {tail} | e '+' e | 'x';"));
        assert_eq!(grammar.tree("x:x+x"), "(e (e x) : (e (e x) + (e x)))", "{tail}");
    }
}

#[test]
fn non_greedy_repeats_take_as_little_as_they_can() {
    for (repeat, tree) in
        [("*?", "(s (b x) (b x))"), ("??", "(s (b x) (b x))"), ("+?", "(s (a x) (b x))")]
    {
        assert_eq!(combined(&format!("s : l+=a{repeat} b*; a : 'x'; b : 'x';")).tree("xx"), tree);
    }
    assert_eq!(combined("s : .*? ';' 'x'; Y : 'y';").tree("y;;x"), "(s y ; ; x)");
}

#[test]
fn eof_anywhere() {
    let grammar = combined("s : ('x' end)+ last=EOF; end : ';' | EOF;");
    assert_eq!(grammar.tree("x;x"), "(s x (end ;) x (end))");
    assert_eq!(grammar.tree("xx"), "error");
    assert_eq!(combined("s : 'x' s | a 'y'?; a : 'a' EOF;").tree("xay"), "error");
}

#[test]
fn sets_leave_out_what_never_comes() {
    let grammar = combined("s : ~('a' | GHOST | EOF) ~GHOST; B : 'b';");
    assert_eq!([grammar.tree("ba"), grammar.tree("aa")], ["(s b a)", "error"]);
}

#[test]
fn rules_that_match_nothing_become_fragments() {
    let grammar = combined("s : 'x' | a | b; a : GHOST s # A | '(' a ')' # B; b : '(' b ')';");
    assert_eq!(
        (grammar.tree("x"), &*grammar.codes),
        ("(s x)".into(), &["W0605", "W0604", "W0605"][..])
    );
}

#[test]
fn a_token_of_a_mode_that_only_code_enters_never_comes() {
    let files =
        ["parser grammar P; s : A B?;", "lexer grammar L; A : 'a' { enter(); }; mode M; B : 'b';"];
    let grammar = import_files(&files, 2, None);
    assert!(grammar.messages.contains("no command enters its mode"), "{}", grammar.messages);
    assert_eq!(grammar.tree("a"), "(s a)");
}

#[test]
fn files_come_in_any_order_or_by_name() {
    let parser = "parser grammar P; options { tokenVocab = L; } import Q; s : t ';'; u : A;";
    let lexer = "lexer grammar L; import M; A : 'a'; END : ';';";
    let imported =
        ["parser grammar Q; import Q; t : u+; u : B;", "lexer grammar M; A : 'z'; B : [ab];"];
    let expected = import_files(&[parser, lexer, imported[0], imported[1]], 1, None);
    assert_eq!([expected.tree("aa;"), expected.tree("b;")], ["(s (t (u a) (u a)) ;)", "error"]);
    for given in 2..=4 {
        let other = import_files(&[lexer, parser, imported[1], imported[0]], given, None);
        assert_eq!(other.text(), expected.text());
    }
}

#[test]
fn a_literal_that_several_modes_have_is_written_as_a_name() {
    let lexer = "lexer grammar L; A : 'a' -> mode(M); mode M; B : ('a');";
    assert_eq!(
        import_files(&["parser grammar P; s : 'a' B;", lexer], 2, None).tree("aa"),
        "(s a a)"
    );
}

#[test]
fn the_start_rule_comes_first() {
    let files = ["grammar G; a : 'x'; /** All. */ b : a EOF;"];
    assert_eq!(import_files(&files, 1, None).codes, ["A0601"]);
    let moved = import_files(&files, 1, Some("b"));
    assert_eq!((moved.tree("x"), moved.codes), ("(b (a x))".into(), vec![]));
}
