//! `dump` and `--trace`.

use insta::assert_snapshot;

use crate::session::Session;

const GRAMMAR: &str = r#"
WS = " " -> skip;
OPEN = "<" -> push(tag);
@mode(tag) NAME = /[a-z]+/;
@mode(tag) CLOSE = ">" -> pop;
tags = tag ("," tag)* ","?;
tag = OPEN NAME? CLOSE;
"#;
const ALL: [&str; 6] = ["tokens", "rules", "analysis", "dfa", "table", "stats"];

fn dump(arguments: &str) -> String {
    Session::new(GRAMMAR).run(&format!("dump {arguments} g.grammar")).expect(0, "").out
}

#[test]
fn text() {
    for what in ALL {
        assert_snapshot!(what, dump(what));
    }
    assert_snapshot!("after_inline_jumps", dump("table --after inline_jumps"));
}

#[test]
fn json_and_dot() {
    for what in ALL {
        let value: serde_json::Value = dump(&format!("{what} --format json")).parse().unwrap();
        assert!(value.is_object() || value.is_array(), "{what}");
    }
    assert_snapshot!("dfa_dot", dump("dfa --mode tag --format dot"));
    assert!(dump("table --format dot").starts_with("digraph"));
}

#[test]
fn flags_reach_the_compiler() {
    let plain = dump("table");
    for pass in ["inline-jumps", "inline-branch-bodies", "eliminate-dead"] {
        assert_ne!(dump(&format!("table --no-{pass}")), plain, "{pass}");
    }
    assert_ne!(dump("stats --lexer comb"), dump("stats --lexer flat"));
}

#[test]
fn arguments_that_do_not_fit_are_refused() {
    let session = Session::new(GRAMMAR);
    session.run("dump dfa g.grammar --mode tagg").expect(2, "the modes are `tag`, `default`");
    session.run("dump tokens g.grammar --format dot").expect(2, "graphs");
    session.run("dump dfa g.grammar --after layout").expect(2, "`dump table`");
}

#[test]
fn trace() {
    assert_snapshot!(Session::new(GRAMMAR).feed("parse g.grammar - --trace --format sexp", "<a>,"));
}
