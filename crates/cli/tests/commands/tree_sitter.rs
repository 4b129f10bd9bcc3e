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
fn colours_are_told_by_labels_and_neighbours() {
    let session = Session::new(&read("tests/targets/tree-sitter/colours.grammar"));
    session.run(EXPORT).expect(0, "");
    insta::assert_snapshot!(session.read("out/queries/highlights.scm"));

    session.write("g.grammar", "N = /[a-z]/; s = N N _n N N; @highlight(type) _n = N;");
    session.run(EXPORT).expect(0, "");
    let query = session.read("out/queries/highlights.scm");
    assert!(query.contains("; In `s`, give a label") && !query.contains("(s "), "{query}");
}

#[test]
fn a_handwritten_query_is_left_alone() {
    let session = Session::new("s = 'a';");
    session.run(EXPORT).expect(0, "");
    session.write("out/queries/highlights.scm", "(s) @mine");
    session.run(EXPORT).expect(0, "");
    session.run(&format!("{EXPORT} --check")).expect(0, "");
    assert_eq!(session.read("out/queries/highlights.scm"), "(s) @mine");
}

#[test]
fn deferred_decisions() {
    insta::assert_snapshot!(export(&read("tests/targets/tree-sitter/readings.grammar")));
}

#[test]
fn unbounded_rules_keep_a_precedence_that_ends_no_reading() {
    let exact = |grammar: &str, wanted: &[&str]| {
        let session = Session::new(&format!("@unbounded; {grammar}"));
        assert_eq!(session.run(EXPORT).expect(0, "").err, "", "{grammar}");
        let text = session.read("out/grammar.js");
        assert!(!text.contains("conflicts") && wanted.iter().all(|it| text.contains(it)), "{text}");
    };
    exact("s = 'i' s ('e' s)? | 'x';", &["prec.right(0, seq(\"i\""]);
    exact(
        "e = 'x' | sum | product; sum = e '+' e; product = e '*' e;",
        &["sum: $ => prec.right(0"],
    );
    exact(
        "e = 'x' | call | e '+' e; call = e '(' ')';",
        &["call: $ => prec.left(2", "prec.left(1"],
    );
    // A `*` may be the statement's, so layers stand in for the precedence.
    let text = export("@unbounded; s = e '*' '*'; e = 'x' | e '*' e | e '+' e;");
    assert!(!text.contains("prec.left") && text.contains("alias($.e_2, $.e)"), "{text}");
}

#[test]
fn a_conflict_within_a_repeat_gets_a_rule_that_can_declare_it() {
    let text = export("s = ('a' ('b' 'c')?)* 'b' 'd';");
    assert!(text.contains("[$._s_item],") && text.contains("repeat($._s_item)"), "{text}");
}

#[test]
fn wildcards_and_aliases_are_hidden_choices() {
    let session = Session::new(
        "@soft(NAME) IF = 'i'; NAME = /[a-z]/; QUOTED = /`.`/ -> as(NAME); AND = '&' -> as(';');
         s = head:. (!(';' | IF) | @never '?')* ';' NAME;",
    );
    assert_eq!(session.run(EXPORT).expect(0, "").err, "");
    insta::assert_snapshot!(session.read("out/grammar.js"));
}

#[test]
fn an_empty_argument_hides_no_operator() {
    let text = export("s = _e<()>; _e<on> = 'x' #x | on _e<on> '+' _e<on> on #sum;");
    assert!(text.contains("prec.left(1") && !text.contains("conflicts"), "{text}");
}

#[test]
fn each_form_that_is_lost_is_named() {
    let session = Session::new(
        "WS = /[ \\n]/ -> skip; NOTE = '%' -> skip, as(WS); A = 'a' -> follows(B), after('b'); B = 'b';
         @unbounded s = (e _end)*; e = A | B | e @same_line '+' | '+' e | e @adjacent '(' ')';
         _end = ';' | _implied; _implied = @before(EOF) | @new_line;",
    );
    let warnings = session.run(EXPORT).expect(0, "").err;
    for form in [
        "`@same_line` in `e`",
        "`@adjacent` in `e`",
        "`(@before(EOF) | @new_line)` in `_implied`",
        "`follows` or `not_follows` of `A`",
        "`after` or `not_after` of `A`",
        "`as` of `NOTE`",
    ] {
        assert!(warnings.contains(form), "{form} in {warnings}");
    }
    assert!(session.read("out/grammar.js").contains("optional($._end)"));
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

#[test]
fn the_export_is_a_module_of_the_kind_that_its_package_loads() {
    let (modern, common) = ("\nexport default grammar({", "\nmodule.exports = grammar({");
    let (declared, undeclared) = (r#"{"type": "module"}"#, r#"{"name": "module"}"#);
    let old_export = format!("// Generated by Ellkay.\n{common}");
    let cases: [(&[(&str, &str)], &str); 8] = [
        (&[], modern),
        (&[("out/package.json", declared)], modern),
        (&[("out/package.json", undeclared)], common),
        (&[("package.json", undeclared)], modern),
        (&[("package.json", "\u{feff}{\"type\": \"commonjs\"}")], common),
        (&[("out/package.json", "{")], common),
        (&[("out/grammar.js", &old_export)], common),
        (&[("out/grammar.js", &old_export), ("package.json", declared)], modern),
    ];
    for (files, wanted) in cases {
        let session = Session::new("s = 'a';");
        for (name, text) in files {
            fs::create_dir_all(session.path(name).parent().unwrap()).unwrap();
            session.write(name, text);
        }
        session.run(EXPORT).expect(0, "");
        assert!(session.read("out/grammar.js").contains(wanted), "{files:?}");
        session.run(&format!("{EXPORT} --check")).expect(0, "");
    }
}
