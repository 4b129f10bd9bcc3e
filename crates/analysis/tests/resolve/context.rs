//! Sets of tokens, and the tests, wildcards and actions that hold them.

use ellkay_analysis::Limits;
use ellkay_analysis::grammar::{Grammar, Token, TokenId};
use ellkay_automata::NextSet;

use crate::{accepted, rule_names, run, run_with};

const WORDS: &str = r#"WS = " " -> skip; @soft(NAME) VAR = "var"; NAME = /[a-z]+/; N = /[0-9]/;"#;

fn names(grammar: &Grammar, tokens: &[TokenId]) -> String {
    Vec::from_iter(tokens.iter().map(|&id| &*grammar.tokens[id].name)).join(" ")
}

fn token<'g>(grammar: &'g Grammar, name: &str) -> &'g Token {
    grammar.tokens.iter().find(|token| token.name == name).unwrap()
}

#[test]
fn a_wildcard_holds_what_rules_can_see() {
    let hidden = r#"M = "m" -> more; Q = "`" -> as(NAME);"#;
    let outcome =
        run(&format!(r#"{WORDS} {hidden} s = . !NAME !"var" !(";" | EOF) !(NAME | VAR);"#));
    assert_eq!(outcome.rendered(), "");
    let grammar = outcome.resolved.unwrap().grammar;
    let found =
        grammar.wildcards.iter().map(|it| format!("{} = {}", it.text, names(&grammar, &it.tokens)));
    assert_eq!(
        Vec::from_iter(found),
        [
            r#". = ";" VAR NAME N"#,
            r#"!NAME = ";" N"#,
            r#"!VAR = ";" NAME N"#,
            r#"!(";" | EOF) = VAR NAME N"#
        ]
    );
}

#[test]
fn a_test_lists_what_passes_after_each_gap() {
    let passing = |test: &str| {
        let grammar = accepted(&format!("{WORDS} s = N {test};")).grammar;
        assert_eq!(grammar.conditions.len(), 1);
        grammar.conditions[0].by_gap.each_ref().map(|tokens| names(&grammar, tokens))
    };
    let all = "EOF VAR NAME N";
    assert_eq!(passing("@new_line"), ["", "", all, all]);
    assert_eq!(passing("@same_line"), [all, all, "", ""]);
    assert_eq!(passing("@adjacent"), [all, "", all, ""]);
    assert_eq!(passing("@before(NAME | EOF)"), ["EOF VAR NAME"; 4]);
    assert_eq!(passing("@not_before(VAR)"), ["EOF NAME N"; 4]);
    assert_eq!(passing("@adjacent (@same_line @not_before(NAME))"), ["EOF N", "", "", ""]);
    assert_eq!(passing("(@before(EOF) | @new_line)"), ["EOF", "EOF", all, all]);
    assert_eq!(passing("@before(N | VAR) N @before(VAR | (N))"), ["VAR N"; 4]);
}

#[test]
fn a_set_sees_through_fragments_and_parameters_which_then_go() {
    let outcome = run(r#"s = _until<_stop<()> | "c"> | "s" _until<_stop<@never>>;
        _until<end> = !end* @before(end);
        _stop<on> = _close | on "b" #b | EOF; _close = "a";"#);
    assert_eq!(outcome.rendered(), "");
    let resolved = outcome.resolved.unwrap();
    assert_eq!(rule_names(&resolved), ["s", r#"_until<_stop<()> | "c">"#, "_until<_stop<@never>>"]);
    let grammar = resolved.grammar;
    let found = grammar.conditions.iter().map(|it| names(&grammar, &it.by_gap[0]));
    assert_eq!(Vec::from_iter(found), [r#"EOF "c" "b" "a""#, r#"EOF "a""#]);
    assert_eq!(grammar.node_kinds.len(), 1);
}

#[test]
fn long_chains_take_no_stack() {
    let chain: String = (0..30_000).map(|n| format!("_f{n} = _f{};", n + 1)).collect();
    let set = accepted(&format!("s = 'a' @before(_f0); {chain} _f30000 = 'a';"));
    assert_eq!(rule_names(&set), ["s"]);
    assert_eq!(rule_names(&accepted(&format!("s = 'a' | _f0; {chain} _f30000 = @never;"))), ["s"]);
}

#[test]
fn sets_and_wildcards_have_limits() {
    let wildcards: String = (0..200).map(|n| format!("!\"{n}\" ")).collect();
    let limits = Limits { max_size: 1_000, ..Limits::default() };
    assert_eq!(run_with(&format!("s = {wildcards};"), limits).codes(), ["E0402"]);
    let literals: String = (0..29_996).map(|n| format!("\"{n}\" ")).collect();
    assert_eq!(run(&format!("s = {literals} .;")).rendered(), "");
    assert_eq!(run(&format!("s = {literals} . !\"1\";")).codes(), ["E0404"]);
}

#[test]
fn conditions_on_a_token_add_up() {
    let grammar = accepted(&format!(
        r#"{WORDS} _value = NAME | N | ")";
           A = "a" -> follows(_value), not_follows("var");
           B = "b" -> not_follows(_value | A);
           C = "c" -> after('\n' | 'a' | START), not_after('a');"#
    ))
    .grammar;
    let follows = |name| {
        let follows = token(&grammar, name).follows.as_ref().unwrap();
        (names(&grammar, &follows.tokens), follows.at_start)
    };
    assert_eq!(follows("A"), (r#"")" NAME N"#.into(), false));
    assert_eq!(follows("B"), ("B C ?".into(), true));
    assert_eq!(token(&grammar, "C").after, NextSet::ascii_range(10, 10).union(NextSet::EOF));
    assert!(grammar.rules.is_empty());
}

#[test]
fn a_literal_never_means_a_token_with_more_or_as() {
    let outcome = run(r#"@mode(m) GT = ">" -> as(">"); M = "<" -> more;
        R = "//" -> instead_of("<" | ">");
        @states { start = 'a' -> ^A(as("<")) | 'b' -> ^B(more); }
        s = "<" ">" "//";"#);
    assert_eq!(outcome.rendered(), "");
    let grammar = outcome.resolved.unwrap().grammar;
    let alias = |name| names(&grammar, token(&grammar, name).alias.as_slice());
    assert_eq!([alias("GT"), alias("A")], [r#"">""#, r#""<""#]);
    assert!(token(&grammar, "M").is_more && token(&grammar, "B").is_more);
    assert_eq!(names(&grammar, &token(&grammar, "R").instead_of), r#""<" ">""#);
}

#[test]
fn the_new_words_stay_names() {
    let outcome = run("START = 's'; T = START 't' -> before(START), after(START);
        before = as more:never #follows; as = T; never = START;");
    assert_eq!(outcome.rendered(), "");
    assert_eq!(token(&outcome.resolved.unwrap().grammar, "T").after, NextSet::EOF);
}

#[test]
fn each_misuse_has_its_code() {
    let layout = "@layout(NL, IN, OUT);";
    for (text, code) in [
        ("A = 'a' -> more, as('b');", "E0150"),
        ("A = 'a' -> more, instead_of('b'); s = 'b';", "E0150"),
        ("A = 'a' -> skip, instead_of('b'); s = 'b';", "E0150"),
        ("@states { s = 'a' -> ^_(more); }", "E0150"),
        ("A = 'a' -> as(A);", "E0151"),
        ("A = 'a' -> as(_B); _B = 'b';", "E0151"),
        ("A = 'a' -> as(B); B = 'b' -> more;", "E0151"),
        ("A = 'a' -> as(B); B = 'b' -> as('c');", "E0151"),
        ("A = 'a' -> skip, as('b');", "E0151"),
        ("A = 'a' -> as(EOF);", "E0105"),
        ("A = 'a' -> as('b' | 'c');", "E0132"),
        ("A = 'a' -> as('b'), as('c');", "E0110"),
        ("A = 'a' -> instead_of('a'); s = A;", "E0152"),
        ("A = 'a' -> instead_of(_e); _e = EOF; s = A;", "E0152"),
        ("A = 'a' -> instead_of(@never); s = A;", "E0152"),
        (&format!("{layout} NL = 'n' -> follows(IN);"), "E0152"),
        ("A = 'a' -> follows(W); W = ' ' -> skip;", "E0162"),
        ("A = 'a' -> follows(M); M = 'm' -> more;", "E0173"),
        ("A = 'a' -> follows('a'..'z');", "E0171"),
        ("A = 'a' -> after(EOF);", "E0134"),
        ("A = 'a' -> before(START);", "E0102"),
        ("A = 'a' @new_line;", "E0123"),
        ("@states { s = 'a' -> ^A(follows(A)); }", "E0145"),
        ("@states { s = 'a' -> ^A(as('x')) | 'b' -> ^A(as('y')); }", "E0144"),
        ("@soft(N) A = 'a'; N = /n+/ -> more;", "E0112"),
        ("@soft(N) A = 'a' -> as(N); N = /n+/;", "E0112"),
        (&format!("{layout} NL = 'n' -> more;"), "E0112"),
        (&format!("{layout} NL = 'n' -> instead_of('x'); s = NL;"), "E0112"),
        ("s = @before(s) 'a';", "E0171"),
        ("s = @before() 'a';", "E0171"),
        ("s = @before(x:'a') 'a';", "E0171"),
        ("s = !. 'a';", "E0171"),
        ("s = _f<'a'+>; _f<x> = !x;", "E0171"),
        ("s = !_f @before(_f) 'a'; _f = 'b' 'c';", "E0171"),
        ("s = _f @before(_f); _f = 'a' | EOF;", "E0105"),
        ("s = _f<EOF>; _f<x> = 'a' x;", "E0105"),
        ("s = _f<'a'>; _f<x> = x _f<!x>?;", "E0170"),
        ("s = 'a' x:(@new_line | @adjacent)?;", "E0174"),
        ("s = !'a';", "E0175"),
        ("s = @new_line @same_line 'a';", "E0175"),
        ("A = 'a' -> as(B); B = 'b'; s = 'c';", "W0101"),
    ] {
        assert_eq!(run(text).codes(), [code], "{text}");
    }
}
