//! `test`, and the test files of the shipped grammars.

use std::fs;

use insta::assert_snapshot;

use crate::session::{LISTS, Run, Session, repository};

const CASES: &str = r#"# A comment that stays.

=== accept: laid out freely
[1]
---
(list
    "[" "1"
  "]")

# So does this one.
=== accept(rule=pair, quoted): out of date
":1\r\n2"
---
(pair ":" "1" "3")

==== accept: a divider in the input
['
---
']
----

=== accept: has an error now
[
---
(list "[" "]")
=== reject: has none now
[]
---
=== reject: new
[1 2]
---"#;

#[test]
fn failures_show_a_diff() {
    let session = Session::new(LISTS);
    session.write("g.test", CASES);
    assert_snapshot!(session.run("test g.grammar"));
    assert_eq!(session.read("g.test"), CASES);
    session.run("test g.grammar --filter freely").expect(0, "");
}

#[test]
fn an_update_cannot_hide_a_wrong_verdict() {
    let session = Session::new(LISTS);
    session.write("g.test", CASES);
    let run = session.run("test g.grammar --update").expect(1, "");
    assert!(run.out.ends_with("1 passed, 2 failed, 3 updated\n"), "{run}");
    let updated = session.read("g.test");
    assert_snapshot!(updated);
    assert!(session.run("test g.grammar").out.ends_with("4 passed, 2 failed\n"));

    for line_break in ["\r\n", "\r"] {
        session.write("g.test", CASES.replace('\n', line_break));
        session.run("test g.grammar --update").expect(1, "");
        assert_eq!(session.read("g.test"), updated.replace('\n', line_break));
    }
}

#[test]
fn an_update_never_takes_a_case_or_an_input_for_an_expectation() {
    let session = Session::new(LISTS);
    let headers = [" ===", "\t===", "\u{feff}===", "\u{a0}===", "\u{200b} ====", "=="];
    let headers =
        headers.map(|start| (format!("{start} accept: b\n[1]"), "5: this looks like a header"));
    let others = ["accept: b", "# === accept: b", "(list)=== accept: b", "more input"];
    let others = others.map(|line| (format!("{line}\n[1]"), "7: this looks like a second divider"));
    for (middle, words) in headers.into_iter().chain(others) {
        for line_end in ["\n", "\r\n", "\r"] {
            let text =
                format!("=== accept: a\n[]\n---\n(list)\n{middle}\n---\n").replace('\n', line_end);
            session.write("g.test", &text);
            session.run("test g.grammar --update").expect(2, &format!("g.test:{words}"));
            assert_eq!(session.read("g.test"), text);
        }
    }
}

#[test]
fn an_update_keeps_comments_and_mixed_line_ends() {
    let session = Session::new(LISTS);
    let file = |[a, b, c]: [&str; 3]| {
        format!(
            "# top\r=== accept: a\r[]\r---\r{a}=== accept: b\r\n[]\r\n---\r\n{b}\
             \u{feff}# joined\n=== accept: a lone CR is input\n['\r---\r']\n---\n{c}"
        )
    };
    session.write("g.test", file(["(old)\r", "(old\r\n  # why\r\n)\r\n", ""]));
    assert!(session.run("test g.grammar --update").expect(0, "").out.ends_with("3 updated\n"));
    let updated = [
        "(list \"[\" \"]\")\r",
        "  # why\r\n(list \"[\" \"]\")\r\n",
        "(list \"[\" \"'\\r---\\r'\" \"]\")\n",
    ];
    assert_eq!(session.read("g.test"), file(updated));
    session.run("test g.grammar").expect(0, "");
}

#[test]
fn what_an_update_writes_is_never_taken_for_a_header_or_a_divider() {
    let session = Session::new(r#"WS = /\s+/ -> skip; MARKS = /[=#-]+/;"#);
    session.write("g.test", "==== accept: a\n === \n---\n#\n----\n");
    session.run("test g.grammar --update").expect(0, "");
    assert!(session.read("g.test").ends_with("MARKS \"===\"\nMARKS \"---\"\nMARKS \"#\"\n"));
    session.run("test g.grammar").expect(0, "");
}

#[test]
fn a_file_that_tests_nothing_is_refused() {
    let session = Session::new(LISTS);
    session.run("test g.grammar").expect(2, "cannot read g.test");
    let files = [
        ("# only this\n", "no cases"),
        ("[]\n", "g.test:1: expected a header"),
        ("=== accepts: a\n---\n", "g.test:1: expected a header"),
        ("\n=== accept: a\n[]\n=== accept: b\n[]\n---\n", "g.test:2: this case has no `---`"),
        ("=== accept(fast): a\n---\n", "unknown option `fast`"),
        ("=== accept(quoted): a\n[]\n---\n", "one JSON string"),
    ];
    for (text, words) in files {
        session.write("g.test", text);
        session.run("test g.grammar").expect(2, words);
    }
}

fn shipped_grammars() -> Vec<std::path::PathBuf> {
    let files =
        fs::read_dir(repository().join("grammars")).unwrap().map(|file| file.unwrap().path());
    files.filter(|path| path.extension() == Some("grammar".as_ref())).collect()
}

#[test]
fn no_shipped_grammar_gets_a_warning_or_advice() {
    for grammar in shipped_grammars() {
        let run = Run::of(Session::new("").command("check").arg(&grammar)).expect(0, "");
        assert!(run.err.is_empty() && run.out.lines().count() == 1, "{run}");
    }
}

#[test]
fn every_shipped_grammar_passes_its_test_file() {
    let grammars = shipped_grammars();
    let run = Run::of(Session::new("").command("test").args(&grammars)).expect(0, "");
    assert!(grammars.len() >= 2 && run.out.matches(" 0 failed").count() == grammars.len(), "{run}");
}
