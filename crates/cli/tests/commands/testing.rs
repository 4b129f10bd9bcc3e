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

#[test]
fn every_shipped_grammar_passes_its_test_file() {
    let files =
        fs::read_dir(repository().join("grammars")).unwrap().map(|file| file.unwrap().path());
    let grammars =
        Vec::from_iter(files.filter(|path| path.extension() == Some("grammar".as_ref())));
    let run = Run::of(Session::new("").command("test").args(&grammars)).expect(0, "");
    assert!(grammars.len() >= 2 && run.out.matches(" 0 failed").count() == grammars.len(), "{run}");
}
