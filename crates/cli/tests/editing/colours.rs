//! `@highlight` and the default colours, as `ellkay lsp --grammar` gives them.

use serde_json::json;

use crate::client::Client;
use crate::language::{colours, serving};

const WORDS: &str = r#"WS = " " -> skip; NAME = /[a-z]+/; NUMBER = /[0-9]+/; STRING = /'[^']*'/;"#;

/// `marked` is a line of input in which `‹class:text›` stands for each coloured token.
#[track_caller]
fn check(grammar: &str, marked: &str) {
    let parts = marked.split(['‹', '›']).enumerate();
    let plain = |(at, part): (usize, &str)| match at % 2 {
        0 => part.to_owned(),
        _ => part.split_once(':').unwrap().1.to_owned(),
    };
    let mut text: String = parts.map(plain).collect();
    let mut client =
        serving(grammar, json!({ "general": { "positionEncodings": ["utf-8"] } }), &text);
    for (_, start, length, class) in
        colours(&mut client, "semanticTokens/full", json!({})).iter().rev()
    {
        text.insert(start + length, '›');
        text.insert_str(*start, &format!("‹{class}:"));
    }
    assert_eq!(text, marked);
}

#[test]
fn tokens_are_told_by_their_patterns_whatever_their_names() {
    check(
        r#"A = " "+ -> skip; B = "(*" !"*)"* "*)" -> skip; C = "yes" | "no"; D = /[a-z_]\w*/;
           E = /-?[0-9]+(\.[0-9]+)?|0x[0-9a-f]+/; F = /r?"[^"]*"/; G = /[<>]=?/; H = /\$[a-z]+/;
           I = "<<" tag:/[A-Z]+/ ":" -> until(tag); J = /~[^~]*~/;
           s = ("if" | "do"i | "@end" | "+" | "(" | ";" | C | D | E | F | G | H | I | J)*;"#,
        "‹keyword:if› ‹keyword:DO› ‹keyword:@end› ‹operator:+› ( ; ‹comment:(* a *)› ‹keyword:no› \
         ‹variable:x_1› ‹number:-1.5› ‹string:r\"a b\"› ‹operator:<=› ‹variable:$x› ‹string:<<E:a E› ~a b~",
    );
}

#[test]
fn names_tell_what_patterns_do_not() {
    check(
        r#"RegexLiteral = /\/[^\/]+\//; DOC_COMMENT = /![^!]*!/; INT_TYPE = "int" | "long";
           @states { start = ' ' -> ^_ | '0'..'9' -> ^INT; }"#,
        "‹regexp:/a b/› ‹comment:!a!› ‹keyword:long› ‹number:7›",
    );
}

#[test]
fn a_language_need_not_be_in_ascii() {
    check(
        r#"A = "да" | "нет"; B = "×" | "÷"; C = /[а-я]+/; s = ("если" | "→" | A | B | C)*;"#,
        "‹keyword:если›‹operator:→›‹keyword:нет›‹operator:×›‹variable:имя›",
    );
}

#[test]
fn a_soft_keyword_is_a_name_where_it_is_used_as_one() {
    let grammar =
        format!("@soft(NAME) USE = 'u'; {WORDS} s = ('u' NAME ';' | NAME '=' NAME ';')*;");
    check(&grammar, "‹keyword:u› ‹variable:u›; ‹variable:u› ‹operator:=› ‹variable:x›;");
}

#[test]
fn text_between_quotes_is_a_string_and_code_in_it_is_code() {
    check(
        include_str!("../../../../grammars/template.grammar"),
        r#"Hi {{ ‹string:"›‹string:a ›‹string:\n›${ ‹variable:b› }‹string:"› }}"#,
    );
    check(
        "OPEN = '`' -> more, push(inside); @mode(inside) { PART = 'a' -> more; END = '.' -> pop; }",
        "‹string:`aa.›",
    );
}

#[test]
fn the_nearest_attribute_of_a_token_wins() {
    check(
        "@highlight(macro) { A = 'a'; @highlight(event) B = 'b'; @states { s = 'c' -> ^C; } } D = 'd';",
        "‹macro:a›‹event:b›‹macro:c›‹keyword:d›",
    );
}

#[test]
fn fragments_are_told_apart_by_their_places() {
    let grammar = format!(
        "{WORDS} s = def*; def = \"def\" _function '(' (_parameter (',' _parameter)*)? ')' NAME* _last ';';
         @highlight(function) _function = NAME; @highlight(parameter) _parameter = NAME;
         @highlight(type) _last = NAME | \"int\" | STRING;"
    );
    let head = "‹keyword:def› ‹function:f›(‹parameter:a›, ‹parameter:b›)";
    check(&grammar, &format!("{head} ‹variable:c› ‹variable:d› ‹type:e›; {head} ‹type:int›;"));
    // With a token too few, and with one too many.
    check(&grammar, "‹keyword:def› (‹parameter:a› ‹parameter:b›) ‹type:'c'›;");
    check(&grammar, "‹keyword:def› ‹function:f› ‹number:1› (‹parameter:a›) ‹type:c›;");
}

#[test]
fn a_rule_colours_the_first_sort_of_item_that_it_has() {
    let rules = "name = NAME; _value = name | NUMBER | '[' _value* ']' #list;";
    for (rule, marked) in [
        ("r = \"let\" name NUMBER _value;", "‹keyword:let› ‹type:a› ‹number:1› ‹variable:b›"),
        ("r = STRING '=' _value;", "‹type:'a'› ‹operator:=› ‹variable:b›"),
        ("r = '=' _value;", "‹operator:=› [‹type:a› ‹number:1› [‹type:b›]]"),
        ("r = \"long\"? \"int\" '(' ')';", "‹type:long› ‹type:int›()"),
        ("r = NAME _own; @highlight(enum) _own = name;", "‹type:a› ‹enum:b›"),
        ("r = _value own; @highlight(enum) own = NAME;", "‹type:a› ‹enum:b›"),
    ] {
        check(&format!("{WORDS} @highlight(type) {rule} {rules}"), marked);
    }
}

#[test]
fn grammar_files_complete_and_explain_classes() {
    let mut client = Client::editing("@highlight(nubmer) A = 'a';\n@highlight(type) r = A;");
    assert_eq!(client.diagnostics("g.grammar"), ["E0115 0:11-0:17"]);
    let hover = client.at("hover", "g.grammar", (1, 12));
    assert_eq!(
        hover["contents"]["value"],
        "highlight class `type`\n\nThe name of a type of any sort."
    );
    assert!(client.ask("rename", "g.grammar", (1, 12), "kind").is_err());
    let items = client.at("completion", "g.grammar", (1, 13));
    let labels = Vec::from_iter(items.as_array().unwrap().iter().map(|item| &item["label"]));
    assert!(labels.len() == 23 && labels.contains(&&json!("typeParameter")), "{labels:?}");

    client.change(
        "g.grammar",
        json!({ "text": "@highlight(type) _A = 'a';\n@highlight(type) @highlight(enum) B = _A;" }),
    );
    assert_eq!(client.diagnostics("g.grammar"), ["E0108 0:0-0:16", "E0110 1:17-1:33"]);
}
