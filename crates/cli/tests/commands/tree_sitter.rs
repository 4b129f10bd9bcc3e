//! `generate --target tree-sitter`. `tests/targets/tree-sitter/run` builds what it writes.

use std::collections::BTreeSet;
use std::fs;

use crate::session::{Session, repository};

const EXPORT: &str = "generate g.grammar --target tree-sitter --out out";

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

fn export(grammar: &str) -> String {
    let session = Session::new(grammar);
    session.run(EXPORT).expect(0, "");
    session.read("out/grammar.js")
}

#[test]
fn every_exact_form() {
    let grammar = read("tests/targets/tree-sitter/formulas.grammar");
    insta::assert_snapshot!(export(&grammar.replace(r"\p{XID_Start}\p{XID_Continue}*", "[a-z]+")));
}

#[test]
fn text_stays_text() {
    insta::assert_snapshot!(export(
        "/// A \u{2028} break, */ and `${x}`.
         __proto__ = \"\\\"\\\\\" | \"\\u{2028}\" | \"*/\"i;
         s = __proto__ ERROR;
         ERROR = /[\\\\\\]^\\/-]\\\\s\\/\\n/;"
    ));
}

#[test]
fn each_example_in_the_manual_gives_its_diagnostic() {
    let (page, mut messages) = (read("docs/diagnostics/targets.md"), String::new());
    for entry in page.split("\n### ").skip(1) {
        let Some((_, rest)) = entry.split_once("```grammar") else { continue };
        let session = Session::new(rest.split_once("```").unwrap().0.trim());
        let is_error = entry.starts_with('E');
        messages += &session.run(EXPORT).expect(is_error.into(), &entry[..5]).err;
        assert_eq!(session.path("out/grammar.js").exists(), !is_error);
    }
    insta::assert_snapshot!(messages);

    let codes = |text: &str, before: &str| -> BTreeSet<String> {
        text.split(before).skip(1).map(|rest| rest[..5].to_owned()).collect()
    };
    let constructors = read("crates/codegen/src/tree_sitter/diagnostics.rs");
    assert_eq!(codes(&constructors, "Code(\""), codes(&page, "\n### "));
}

#[test]
fn a_preference_in_an_empty_rule_is_exact_only_at_the_end_of_its_caller() {
    let run = |call: &str| Session::new(&format!("s = {call}; _x = (@prefer 'b')*;")).run(EXPORT);
    run("'a' _x 'b'?").expect(0, "the `@prefer` in `_x` at this use");
    assert_eq!(run("'a' _x").expect(0, "").err, "");
}

#[test]
fn there_is_no_driver() {
    Session::new("A = 'a';").run(&format!("{EXPORT} --driver")).expect(2, "no `--driver`");
}
