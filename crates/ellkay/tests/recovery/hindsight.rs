//! Mistakes that show only after they were made.

use std::sync::LazyLock;

use ellkay::Grammar;

use crate::edits::mended;
use crate::messages::message;
use crate::{JSON, LUA, MODES, compile};

static BRACES: LazyLock<Grammar> = LazyLock::new(|| {
    compile(
        r#"@unbounded; WS = /[ \t\r\n]+/ -> skip; NOTE = /#[^\r\n]*/ -> skip; NAME = /[a-z]+/;
        file = function*;
        function = "fn" NAME "(" ")" block;
        block = "{" _statement* "}";
        _statement = "if" "(" _list ")" block ("else" block)? #if | "return" NAME ";" #return
            | _value ";" #expression | _value "=" _value ";" #assignment;
        _value = NAME ("(" _list? ")")? | "fn" "(" ")" block;
        _list = _value ("," _value)*;"#,
    )
});

/// Takes out what `«»` enclose, and checks that the one error's edit puts it back.
fn check_restored(grammar: &Grammar, marked: &str) {
    let parts: Vec<&str> = marked.split(['«', '»']).collect();
    let broken = [parts[0], parts[2]].concat();
    assert_eq!(mended(grammar, &broken), Some(parts.concat()), "{}", message(grammar, &broken));
}

#[test]
fn a_missing_closer_is_placed_by_the_indentation() {
    for text in [
        "function f()\n  if x then\n    g()«\n  end»\n  h()\nend\n\nfunction g()\nend\n",
        "function f()\n  while x do\n    g() -- note«\n  end»\nend\n",
        "if a then\n  f()\nelse\n  g()«\nend»\nh()\n",
        "do\r\n\tdo\r\n\t\tdo\r\n\t\t\tf()«\r\n\t\tend»\r\n\t\tg()\r\n\tend\r\nend\r\n",
        "f(function()\n  if x then\n    g()«\n  end»\nend)\n",
    ] {
        check_restored(&LUA, text);
    }
    check_restored(
        &JSON,
        "{\n  \"a\": {\n    \"b\": 1«\n  }»,\n  \"c\": {\n    \"d\": 2\n  }\n}\n",
    );
    check_restored(&MODES, "a:\n  b = f(c,\n      d«)»\n  e = f\n");
    check_restored(
        &BRACES,
        "fn f() {\n  if (a,\n      b) {\n    g();\n  }\n  if (c) {\n    g();«\n  }»\n}\n",
    );
}

#[test]
fn the_message_names_that_opener_and_that_line() {
    let text = "function f(x)\n  if x then\n    print(x)\n  return x\nend\n";
    let wanted = "missing `end` before line 4, by the indentation; `if` is not closed";
    assert_eq!(message(&LUA, text), wanted);
    assert_eq!(LUA.parse(text).errors()[0].opener().map(|it| it.1), text.find("if"));
}

#[test]
fn errors_that_follow_from_it_are_left_out_and_others_are_not() {
    let text = "fn f() {\n  if (a) {\n    g();\n  h();\n}\nfn g() {\n}\n";
    assert_eq!(BRACES.parse(text).errors().len(), 1);
    let text = "fn f() { retrun a; }\nfn g() { retrun b; }\nfn h() { a b; }\n";
    let said = message(&BRACES, text);
    assert_eq!((said.lines().count(), said.matches("`return`").count()), (3, 2), "{said}");
}

#[test]
fn indentation_that_misleads_is_not_believed() {
    let items = "1,\n".repeat(2000);
    assert_eq!(
        message(&LUA, &format!("x = {{\n1,\n2\n{items}}}\n")),
        "missing `,` before a number"
    );
    let cut_short = "function f()\n  if x then\n    g()\n  end\n  h()\n";
    assert_eq!(
        message(&LUA, cut_short),
        "missing `end` before end of input; `function` is not closed"
    );
}

/// It would take minutes if each token or line measured the margin again.
#[test]
fn a_vast_margin_is_measured_once() {
    let (margin, items) = (" ".repeat(250_000), "1,".repeat(50_000));
    let text = format!("{margin}[{items}\n{}1", "1,\n".repeat(50_000));
    assert_eq!(message(&JSON, &text), "missing `]` before end of input; `[` is not closed");
}

#[test]
fn a_mistyped_keyword_is_found_before_the_error() {
    for (grammar, text, wanted) in [
        (&*LUA, "retrun x", "return x"),
        (&LUA, "fucntion f(x)\n  g()\nend\n", "function f(x)\n  g()\nend\n"),
        (&LUA, "do\n  f()\nedn\ng()\n", "do\n  f()\nend\ng()\n"),
        (&BRACES, "fn f() { if (a) {} esle {} }", "fn f() { if (a) {} else {} }"),
        (&BRACES, "fn f() { fi (a, b) { g(); } }", "fn f() { if (a, b) { g(); } }"),
    ] {
        assert_eq!(mended(grammar, text).as_deref(), Some(wanted));
    }
    assert_eq!(message(&LUA, "retrun x"), "`retrun` is not a keyword; did you mean `return`?");
}

#[test]
fn a_name_is_not_taken_for_a_mistyped_keyword() {
    assert!(!message(&LUA, "foo x, y = 1, 2").contains("keyword"));
    assert!(!message(&LUA, "locat = 1\nlocat x").contains("keyword"));
    // The mended text would have an error before the word.
    let grammar = compile(r##"s = "(" "#ALL" ")" "*" "." "." "." | "[" "ALLY";"##);
    assert_eq!(message(&grammar, "(#ALL)..."), "missing `*` before `.`");
}

#[test]
fn a_stream_says_the_same_on_both_sides_of_the_limit() {
    let mistake = "function f()\n  if x then\n    g()\nend\n";
    for (lines, is_explained) in [(300, true), (600, false)] {
        let text = format!("--{}\n", "x".repeat(1000)).repeat(lines) + mistake;
        assert_eq!(message(&LUA, &text).contains("indentation"), is_explained);
        assert!(LUA.read_events(text.as_bytes()).map(Result::unwrap).eq(LUA.events(&text)));
    }
}
