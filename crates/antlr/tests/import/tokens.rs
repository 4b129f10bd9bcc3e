//! Lexer rules give ANTLR's tokens.

use crate::{combined, lexer};

#[test]
fn a_non_greedy_loop_is_written_with_its_closer() {
    for (rule, written) in [
        ("'/*' .*? '*/'", r#""/*" !"*/"* "*/""#),
        ("'<' .+? '>'", r#""<" . !">"* ">""#),
        ("'#' ~'x'*? '--'", r##""#" !("--" | /[x]/)* "--""##),
        ("'<' ('ab' | [cd])*? '>'", r#""<" ("ab" | /[cd]/)* ">""#),
    ] {
        assert_eq!(lexer(&format!("T : {rule};")).text(), format!("T = {written};\n"));
    }
}

#[test]
fn a_non_greedy_loop_depends_on_the_whole_token() {
    let grammar = lexer("A : Body '!'; B : '(' Body; fragment Body : '<' .*? '>';");
    assert_eq!(grammar.tokens("<a>b>!(<a><>!"), "A:<a>b>! B:(<a> A:<>!");
    assert_eq!(lexer("A : 'a' .*?; B : .;").tokens("ab"), "A:a B:b");
    // The first alternative goes on after the second has matched.
    let strings = lexer(r#"S : '"' ('\\' . | .)*? '"'; O : .;"#);
    assert_eq!(strings.tokens(r#""a\"b"x"\""#), r#"S:"a\"b" O:x S:"\""#);
}

#[test]
fn a_token_that_no_small_pattern_matches_becomes_states() {
    let grammar = lexer("T : 'x' [ab]*? 'a' [ab] [ab] [ab] 'b' -> skip; O : .;");
    assert!(grammar.text().contains("@states"), "{}", grammar.text());
    assert_eq!(grammar.tokens("xbaabaabbb"), "[T:xbaabaab] O:b O:b");
}

#[test]
fn eof_counts_as_a_character() {
    let lines = lexer(r"L : '#' ~'\n'* ('\n' | EOF); W : [a-z]+; LAST : 'end' EOF; S : ' ';");
    assert_eq!(lines.tokens("#a\n#b"), "L:#a\n L:#b");
    assert_eq!(lines.tokens("end end"), "W:end S:  LAST:end");
}

#[test]
fn brackets_and_fences_nest_to_any_depth() {
    let grammar = lexer(
        "C : '/*' (C | .)*? '*/' -> skip; B : '{' (B | ~[{}])* '}'; L : 'r' R; O : .;
         fragment R : '#' R '#' | '\"' .*? '\"';",
    );
    assert_eq!(grammar.codes, [""; 0]);
    let nest = |open: &str, close: &str| open.repeat(100) + "x" + &close.repeat(100);
    let (comment, block) = (nest("/*", "*/"), nest("{", "}"));
    let raw = format!("r{0}\"\"#\"{0}", "#".repeat(100));
    let expected = format!("[C:{comment}] B:{block} L:{raw} O:}}");
    assert_eq!(grammar.tokens(&format!("{comment}{block}{raw}}}")), expected);
}

#[test]
fn other_recursion_is_bounded_unless_it_ends_its_rule() {
    let tail = lexer("T : 'a' T?;");
    assert_eq!((tail.tokens(&"a".repeat(99)).len(), tail.codes), (101, vec![]));
    // `(*)` begins as a comment does, so the lexer cannot commit at the opener.
    let rivals = lexer("C : '(*' (C | .)*? '*)'; TIMES : '(*)'; O : .;");
    assert_eq!(rivals.codes, ["W0606"]);
    assert_eq!(rivals.tokens("(* (* *) *)(*)"), "C:(* (* *) *) TIMES:(*)");
}

#[test]
fn brackets_with_too_many_readings_become_modes() {
    let grammar = lexer(
        r#"CODE : '{' (CODE | '"' .*? '"' | '\'' .*? '\'' | '/*' .*? '*/' | '//' ~'\n'* | .)*? '}'; O : .;"#,
    );
    assert!(grammar.messages.contains("becomes modes"), "{}", grammar.messages);
    assert_eq!(grammar.tokens("{ {'}'} /*{*/ }}"), "CODE:{ {'}'} /*{*/ } O:}");
}

#[test]
fn a_piece_of_a_nested_token_does_not_capture_a_literal() {
    let grammar = combined("s : C '*/'; C : '/*' (C | .)*? '*/';");
    assert_eq!(grammar.tree("/**/*/"), "(s /**/ */)");
}

#[test]
fn what_antlr_tolerates_gets_a_warning_and_a_comment() {
    let grammar = combined(
        "s : (IF | ID | GHOST | WS | N)*; ID : [a-z]+; IF : 'if'; WS : ' ' -> skip; N : [0-9]* IF?;",
    );
    assert_eq!(grammar.codes, ["W0604", "W0604", "W0604", "W0602", "W0603"]);
    assert_eq!(grammar.text().matches("// Imported: `").count(), 5);
    assert_eq!(grammar.tokens("if 1if"), "ID:if [WS: ] N:1if");
}

#[test]
fn an_empty_token_may_leave_a_mode() {
    for (enter, leave) in [("mode(M)", "mode(DEFAULT_MODE)"), ("pushMode(M)", "popMode")] {
        let grammar = lexer(&format!(
            r"W : [a-z] -> {enter}; PLUS : '+'; S : [ \n]+ -> skip; D : '--' '-'* | '-+';
              mode M; B : ' ' -> skip; O : -> {leave}, skip; END : ('\n' | '--') -> {leave};"
        ));
        let expected = "W:a [B: ] END:\n [S:\n] W:b PLUS:+ [S:\n] W:c W:d END:-- D:-+ W:e D:-+";
        assert_eq!(grammar.tokens("a \n\nb+\ncd---+e-+"), expected);
    }
}

#[test]
fn commands() {
    let grammar = lexer(
        "tokens { V } channels { C }
         A : 'a' -> type(V); B : 'b' -> type(V); H : 'h' -> type(V), channel(C);
         K : 'k' -> channel(0); X : 'x' -> type(K); Q : '<' -> more, pushMode(default);
         mode default; E : '>' -> popMode; M : '!' -> Mode(DEFAULT_MODE); I : . -> more;",
    );
    assert_eq!(grammar.tokens("abhkx<ab><!a"), "V:a V:b [H:h] K:k K:x E:<ab> M:<! V:a");
    assert_eq!(lexer("A : 'a' -> more, channel(HIDDEN); B : 'b';").codes, ["W0607"]);
}

#[test]
fn cases_and_unicode() {
    let grammar = lexer(
        r"options { caseInsensitive = true; }
          K : 'key'; EXACT options { caseInsensitive = false; } : 'Q'; N : ~[a-z\u0080-\u{10FFFF}];
          G : [\p{Script=Greek}]; B : [\p{InCyrillic}]; P : '\uD83D\uDE00'; Größe : 'x'..'z';
          NONE : [\uD800-\uDFFF];",
    );
    let expected = "K:kEy EXACT:Q N:1 G:λ B:я P:😀 GrU00F6U00DFe:Y ?:q";
    assert_eq!(
        (grammar.tokens("kEyQ1λя😀Yq"), grammar.codes),
        (expected.to_owned(), vec!["W0602"])
    );
    assert_eq!(lexer(r"S : [&&~~^\]\-[/]+;").tokens("&~^]-[/"), "S:&~^]-[/");
}

#[test]
fn a_byte_order_mark_stays_a_token_if_a_rule_matches_it() {
    assert_eq!(combined(r"s : MARK 'x'; MARK : '\uFEFF';").tree("\u{FEFF}x"), "(s \u{FEFF} x)");
    assert_eq!(combined("s : 'x';").tree("\u{FEFF}x"), "(s x)");
}
