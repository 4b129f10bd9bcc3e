//! Inputs for what random edits seldom reach: hindsight, the order of repairs, and half-typed words.

use ellkay::Grammar;

use crate::support::{Bounds, Request, compile, under};
use crate::unbounded::samples::Sample;

/// Each gives its text without any one of the parts in `«»`.
const LUA: &[&str] = &[
    "function f(x)\n  if x and\n    y then\n    g() -- note«\n  end»\n  while x do\n    g{\n      1,«\n    }»«\n  end»\n  h()«\nend»\n\nfunction g()\nend\n",
    "if a < b then\n  f(function()\n    do\n      g()«\n    end»\n  end«)»\nelse\n  ::l::\n  g()«\nend»\nh()\n",
    "do\n  do\n    do\n      f()«\n    end»\n    g()\n  end\nend\nx = = 1\nf()\n",
    "do\n  do\n    do\n      f()«\n    end»\n    g()«\n  end»\nend\n",
    "l«o»cal x = 1\nfunc«t»ion f(x)\n  if x =«=» 1 th«e»n re«t»urn x end\nen«d»\nwhi«le»",
];
const LUA_AS_IS: &[&str] = &[
    "locat = 1\nlocat x",
    "é_retrun x\nretrun x\n",
    "x = 1\rdo\r  do\r    f()\rend\r",
    "x = 'a wh",
    "f() --[[ wh ]] EL",
    "x = 'éé😀",
];
const PYTHON: &[&str] = &[
    "def f(x):\n  a = g(b,\n      [c«]»«)»\n  d = {\n    1: 2,«\n  }»\n  re«t»urn x\ncl«a»ss A:\n  ",
    "im«p»ort a\nwh«i»le x:\n  ty«pe»",
];

const DEFERRING: &str = r##"@unbounded;
    WS = /[ \t\r\n]+/ -> skip; NOTE = /#[^\r\n]*/ -> skip; @soft(NAME) TYPE = "type"; NAME = /[a-z]+/;
    file = (function | object | _nested "=" "1" | _nested "!" "1" "1" | option | _list_of_marks)*;
    function = "fn" NAME "(" ")" block;
    block = "{" _statement* "}";
    _statement = "if" "(" _list ")" block ("else" block)? #if | "return" NAME ";" #return
        | "type" NAME ";" #alias | _value ";" #expression | _value "=" _value ";" #assignment;
    _value = NAME ("(" _list? ")")? ("&&" NAME)? | "fn" "(" ")" block;
    _list = _value ("," _value)*;
    object = "{" _member ("," _member)* "}";
    _member = NAME ":" ("1" | object);
    _nested = "(" _argument ")" | "<" _entry ">" | "[" _nested "]";
    _argument = "A" | "B" | "C" | "D"; _entry = ("A" | "B" | "C" | "D") "?"?;
    _list_of_marks = "%" "A"? "B"? "C"? "D"? "E"? "F"? "," "1" "1" "1"
        | "^" "A"? "B"? "C"? "D"? ("," "1" "1" "1")? | "~" ("@" NAME | "public")? "(" ")" "!" ";";
"##;
const DEFERRING_TEXTS: &[&str] = &[
    "fn f() {\n  if (a,\n      b) {\n    g();«\n  }» el«s»e {\n    ret«u»rn a;«\n  }»\n  h(a«,» b &«&» c);«\n}»\nfn g() {\n}\n",
    "{\n  a: {\n    b: 1«\n  }»,\n  c: {\n    d: 1«\n  }»\n}\n",
];
const DEFERRING_AS_IS: &[&str] = &[
    "[[()]]=1 [[<>]]=1",
    "%.111 ^.111 ~pubic()!",
    "%",
    "fn f() { retrun a; } fn g() { retrun b; } fn h() { a b; }",
    "fn f() { a = ty",
    "fn f() { ty",
    // Only a keyword that is past the limit on candidates would do, unless it is nearly spelt.
    "$ * * * *",
    "$ weo * * * *",
    "$ + + + +",
];
const KEYWORDS: u8 = 120;

/// For a grammar of the repository, by its path.
pub fn in_real(grammar: &str) -> Vec<Request> {
    match grammar {
        "grammars/lua.grammar" => {
            // Each fails, and together they use up the replays.
            let guesses = "x = { fi, ro, od, ni, an, ad, nd, ed, en, ot, no, nt, il, fo, fr, nl 1 }\nretrun x";
            // The second mistake is past the part of the text that is parsed again.
            let long = format!("locl x\n--{}\nretrun x", "-".repeat(512 << 10));
            requests(LUA, &[LUA_AS_IS, &[guesses, &long]].concat())
        }
        "grammars/python.grammar" => requests(PYTHON, &[]),
        _ => Vec::new(),
    }
}

pub fn in_deferrals() -> Sample {
    let keyword = |n: u8| format!("W{}{}", char::from(b'A' + n / 26), char::from(b'A' + n % 26));
    let choice = |n: u8| format!("\"{0}{0}\"", keyword(n));
    let others = Vec::from_iter((1..KEYWORDS).map(choice)).join(" | ");
    let source = format!(r#"{DEFERRING} option = "$" (("FIRST" | {others}) "+"+ | "WEOW" "*"+);"#);
    let compiled = compile(&source, |_| {}).expect(&source);
    Sample { source, compiled, requests: requests(DEFERRING_TEXTS, DEFERRING_AS_IS) }
}

/// Every other damaged text has tabs and CRLF.
fn requests(marked: &[&str], as_is: &[&str]) -> Vec<Request> {
    let mut texts = Vec::new();
    for parts in marked.iter().map(|text| Vec::from_iter(text.split(['«', '»']))) {
        for lost in (1..parts.len()).step_by(2) {
            let text = parts[..lost].concat() + &parts[lost + 1..].concat();
            let other = text.replace("  ", "\t").replace('\n', "\r\n");
            texts.push(if texts.len() % 2 == 0 { text } else { other });
        }
    }
    texts.extend(as_is.iter().map(|&text| text.into()));
    under(&[Bounds::DEFAULT], 0, &texts)
}

fn assert_says(grammar: &Grammar, requests: &[Request], wanted: &[&str]) {
    let mut said = String::new();
    for tree in requests.iter().map(|request| request.parse(grammar)) {
        said.extend(tree.errors().iter().map(|it| format!("{it} {:?}\n", it.edit())));
    }
    wanted.iter().for_each(|words| assert!(said.contains(words), "{words} is not in\n{said}"));
}

#[test]
fn the_mistakes_reach_what_they_are_for() {
    let late = ["by the indentation", "is not a keyword", r#"text: "\r\n\t"#, r#"text: "\n  "#];
    let lua = Grammar::compile(include_str!("../../../../../grammars/lua.grammar")).unwrap();
    assert_says(&lua, &in_real("grammars/lua.grammar"), &[&late[..], &["mean `==`"]].concat());
    let Sample { compiled, requests, .. } = in_deferrals();
    let worded = [
        "expected argument",
        "expected entry",
        "would fit here",
        "expected `,`, found end of input",
        "mean `&&`",
        "mean `public`",
        "mean `WEOW`",
        "missing `FIRST`",
    ];
    assert_says(&compiled.grammar, &requests, &[&late[..], &worded].concat());
    let needs_last = compiled.grammar.parse("$ * * * *");
    assert!(!needs_last.errors()[0].to_string().contains("missing `WEOW`"));
}
