//! How errors, warnings and advice are shown, counted and denied, by the commands and the library.

use ellkay::{Build, Grammar};
use serde_json::Value;

use crate::session::Session;

/// `#short` can never be parsed.
const ADVISED: &str = r#"s = "a" #short | @prefer "a" "b" #long;"#;
const UNUSED: &str = r#"_spare = "b";"#;

fn build(session: &Session) -> Result<(), ellkay::Error> {
    Build::new(session.path("g.grammar")).out_dir(session.path("out")).deny_warnings(true).run()
}

#[test]
fn advice_is_shown_where_warnings_are_but_never_denied() {
    let session = Session::new(ADVISED);
    let run = session.run("check g.grammar --deny-warnings").expect(0, "advice[A0301]");
    assert!(run.out.contains("OK") && !run.out.contains("warning"), "{run}");
    session.run("generate g.grammar --out out").expect(0, "advice[A0301]");
    assert_eq!(session.feed("parse g.grammar in --quiet", "ab").expect(0, "").err, "");

    let run = session.run("check g.grammar --deny-warnings --message-format json").expect(0, "");
    let record: Value = run.out.parse().unwrap();
    assert_eq!([&record["severity"], &record["code"]], ["warning", "A0301"]);

    assert!(Grammar::compile(ADVISED).unwrap().warnings().is_empty());
    build(&session).unwrap();
}

#[test]
fn advice_is_not_counted_beside_a_warning() {
    let grammar = format!("{ADVISED} {UNUSED}");
    let session = Session::new(&grammar);
    let run = session.run("check g.grammar").expect(0, "advice[").expect(0, "warning[");
    assert!(run.out.ends_with(", 1 warning\n"), "{run}");
    session.run("check g.grammar --deny-warnings").expect(1, "has 1 warning,");

    assert_eq!(Grammar::compile(&grammar).unwrap().warnings().len(), 1);
    let denied = build(&session).unwrap_err().to_string();
    assert!(denied.starts_with("the grammar has 1 denied warning\n"), "{denied}");
}

#[test]
fn advice_crowds_out_no_warning_and_has_its_own_total() {
    let rules = (0..22).map(|n| format!("r{n} = 'a' | @prefer 'a' 'b';\n"));
    let session = Session::new(&(String::from_iter(rules) + UNUSED));
    let total = "3 more not shown (0 errors, 1 warning and 22 pieces of advice in all)";
    let run = session.run("check g.grammar").expect(0, total);
    assert!(run.err.starts_with("warning["), "{run}");
}

#[test]
fn every_conflict_is_counted() {
    let conflicts = String::from_iter((0..40).map(|n| format!("r{n} = 'x' | 'x';\n")));
    let grammar = conflicts + UNUSED;
    let session = Session::new(&grammar);
    session.run("check g.grammar").expect(1, "21 more not shown (40 errors and 1 warning in all)");
    let run = session.run("check g.grammar --message-format json").expect(1, "");
    assert_eq!(run.out.matches(r#""severity":"error""#).count(), 40);

    let error = Grammar::compile(&grammar).unwrap_err().to_string();
    assert!(error.starts_with("the grammar has 40 errors\n") && error.ends_with("and 21 more"));
}
