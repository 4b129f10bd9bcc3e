//! What can come at an offset, which `|` marks.

use ellkay::Grammar;

use crate::{JSON, LAYOUT, LUA, MODES, compile};

fn at<'g>(grammar: &'g Grammar, marked: &str) -> ellkay::runtime::Completion<&'g Grammar> {
    grammar.complete(&marked.replace('|', ""), marked.find('|').unwrap())
}

fn tokens(grammar: &Grammar, marked: &str) -> String {
    let mut names: Vec<_> =
        at(grammar, marked).tokens().map(|it| it.to_string().replace('"', "")).collect();
    names.sort();
    names.join(" ")
}

fn literals(grammar: &Grammar, marked: &str) -> String {
    let completion = at(grammar, marked);
    let mut texts: Vec<_> = completion.literals().map(|(_, text)| text).collect();
    texts.sort_unstable();
    texts.join(" ")
}

#[test]
fn it_gives_the_tokens_their_texts_and_the_open_rules() {
    assert_eq!(tokens(&JSON, r#"{"a": [1, 2 |]}"#), ", ]");
    assert_eq!(tokens(&JSON, "{|"), "STRING }");
    assert_eq!(literals(&JSON, "{|"), "}");
    assert_eq!(tokens(&JSON, "[] |"), "EOF");
    let rules: Vec<_> = at(&JSON, r#"[[], {"a": [|"#).rules().map(|it| it.to_string()).collect();
    assert_eq!(rules, ["document", "array", "object", "member", "array"]);
}

#[test]
fn a_half_typed_word_narrows_the_literals() {
    assert_eq!((at(&LUA, "f() whi|").span(), literals(&LUA, "f() whi|")), (4..7, "while".into()));
    assert_eq!(literals(&LUA, "if a then f() EL|se"), "else elseif");
    assert_eq!(literals(&LUA, "if a then f() else|"), "else elseif");
    assert_eq!((at(&JSON, "[1, tr|]").span(), literals(&JSON, "[1, tr|]")), (4..6, "true".into()));
    let grammar = compile(r#"s = "@media" | "@import" | "in" | "insert";"#);
    assert_eq!(literals(&grammar, "@m|"), "@media");
    assert_eq!(literals(&grammar, "ins|"), "insert");
}

#[test]
fn earlier_errors_are_repaired() {
    assert_eq!(tokens(&JSON, r#"{"a" 1, "b": [1 2 |"#), ", ]");
    assert_eq!(literals(&LUA, "x = = 1\nif y th|"), "then");
    assert_eq!(tokens(&MODES, "a = \"b\nc |"), ": =");
}

#[test]
fn nothing_is_offered_inside_a_comment_or_a_string() {
    for text in
        ["f() -- wh|", "f() -- |\n", "--[[ wh| ]]", "x = 'a wh|'", "x = 'wh|'", "x = [[a |]]"]
    {
        assert_eq!(literals(&LUA, text), "", "{text}");
    }
    assert_eq!(literals(&LUA, "--[[ a ]]wh|"), "while");
    assert_eq!(literals(&MODES, "a = \"b |"), "\"");
}

#[test]
fn indentation_counts() {
    assert_eq!(tokens(&LAYOUT, "a:\n|"), "INDENT");
    assert_eq!(tokens(&LAYOUT, "a:\n  |"), "NAME");
    assert_eq!(at(&LAYOUT, "a:\n  b\n  |").rules().len(), 2);
    assert_eq!(tokens(&LAYOUT, "a:\n  b\n|"), "EOF NAME");
    assert_eq!(
        (tokens(&LAYOUT, "a |"), literals(&LAYOUT, "a |")),
        (": NEWLINE".into(), ":".into())
    );
}

#[test]
fn spacing_counts() {
    let grammar =
        compile(r#"WS = /[ \n]+/ -> skip; s = "(" ")" (@adjacent "!" | @new_line "?" | ".");"#);
    assert_eq!(["()|", "() |", "()\n|"].map(|it| tokens(&grammar, it)), ["! .", ".", ". ?"]);
}

#[test]
fn every_reading_of_an_open_decision_is_heard() {
    let rules = r#"s = "(" "[" "]" "!" | "(" "[" ")" "?" | "(" "{";"#;
    let nested = r#"@unbounded; s = a "=" | b "!"; a = "." | "(" a ")"; b = "." | "(" b "," ")";"#;
    assert_eq!(tokens(&compile(rules), "([|"), ") ]");
    assert_eq!(tokens(&compile(nested), "(((.|"), ") ,");
}

#[test]
fn a_soft_keyword_is_offered_only_where_it_may_be_a_keyword() {
    let rules = r#"WS = " "+ -> skip; @soft(NAME) TYPE = "type"; NAME = /[a-z]+/;
        s = ("type" NAME ";" | NAME "=" NAME ";")*;"#;
    for grammar in [compile(rules), compile(&format!("@unbounded; {rules}"))] {
        assert_eq!(tokens(&grammar, "a = b; |"), "EOF NAME TYPE");
        assert_eq!(tokens(&grammar, "a = |"), "NAME");
    }
}

#[test]
fn any_offset_will_do() {
    assert_eq!(JSON.complete("[1, ", 99).span(), 4..4);
    assert_eq!(JSON.complete("[é]", 2).span(), 1..1);
    assert_eq!(JSON.complete("", 0).literals().len(), 5);
}
