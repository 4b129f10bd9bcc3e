//! `parse` and `lex`: formats, and how errors are shown.

use insta::assert_snapshot;
use serde_json::Value;

use crate::session::{LISTS, Session};

const FORMATS: [&str; 4] = ["tree", "sexp", "events", "json"];

fn in_every_format(grammar: &str, input: &str) -> String {
    let session = Session::new(grammar);
    let run = |format| session.feed(&format!("parse g.grammar - --format {format}"), input);
    let runs = FORMATS.map(run);
    assert!(runs.iter().all(|run| (run.status, &run.err) == (runs[0].status, &runs[0].err)));
    runs[3].out.parse::<Value>().unwrap();
    runs[..3].iter().map(|run| run.out.clone() + "\n").collect::<String>() + &runs[3].to_string()
}

#[test]
fn formats() {
    assert_snapshot!(in_every_format(LISTS, "['\"é\u{1}', ? []]\n"));
}

#[test]
fn formats_without_rules() {
    assert_snapshot!(in_every_format(r#"WS = " " -> skip; A = "a";"#, "a ?a"));
}

#[test]
fn an_opener_is_a_second_label() {
    let session = Session::new(LISTS);
    let shown = ["[1, [2", "[1,\r\n  [2,\r\n 3\r\n"]
        .map(|text| session.feed("parse g.grammar in -q", text));
    assert_snapshot!(format!("{}\n{}", shown[0].err, shown[1].err));
}

#[test]
fn long_lines_are_cut_and_escapes_disarmed() {
    let input = format!("[{0}'\x1b[2J' ? ,{0}1]", "'é',".repeat(5000));
    assert_snapshot!(Session::new(LISTS).feed("parse g.grammar in -q", input));
}

#[test]
fn twenty_errors_are_shown_and_events_hold_all() {
    let input = format!("[{}1]", "1, 2, 3, ? 4,\n".repeat(30));
    let run = Session::new(LISTS).feed("parse g.grammar in --format events", input);
    let run = run.expect(1, "10 more not shown (30 errors in all)");
    assert_eq!((run.err.matches("error:").count(), run.out.matches("\nerror ").count()), (20, 30));
}

#[test]
fn deep_trees_print_in_linear_space() {
    let (session, depth) = (Session::new(LISTS), 20_000);
    let input = "[".repeat(depth) + &"]".repeat(depth);
    for format in FORMATS {
        let run = session.feed(&format!("parse g.grammar in --format {format}"), &input);
        assert!(run.status == 0 && run.out.len() < 400 * depth, "{format}");
    }
    for flag in ["", " --quiet"] {
        session.run(&format!("parse g.grammar in --max-depth 50{flag}")).expect(1, "--max-depth");
    }
}

#[test]
fn every_file_is_tried_and_the_worst_status_given() {
    let session = Session::new(LISTS);
    session.write("good", "[]");
    session.write("bad", "]");
    session.run("parse g.grammar bad good -q").expect(1, "bad:1:1");
    let run =
        session.run("parse g.grammar none . good --format sexp").expect(2, "cannot read none");
    assert_eq!(run.out, "(list \"[\" \"]\")\n");
    session.run("parse g.grammar . --quiet").expect(2, "cannot read .");
}

#[test]
fn rule_picks_an_entry_point() {
    let session = Session::new(LISTS);
    let run = session.feed("parse g.grammar - --rule pair --format sexp", ":1 2").expect(0, "");
    assert_eq!(run.out, "(pair \":\" \"1\" \"2\")\n");
    session.run("parse g.grammar - --rule pear").expect(2, "the rules are `pair`, `list`");
    session.run("parse g.grammar - --rule _item").expect(2, "fragment");
}

#[test]
fn lex_fails_on_unmatched_input_and_faults() {
    let session = Session::new(
        r#"A = "a"; @mode(default, note) OPEN = "(" -> skip, push(note);
           @mode(note) CLOSE = ")" -> skip, pop;"#,
    );
    session.feed("lex g.grammar -", "a(())").expect(0, "");
    session.feed("lex g.grammar - --max-depth 2", "a((()))").expect(1, "--max-depth");
    assert_snapshot!(session.feed("lex g.grammar -", "a\t\"a(()"));
}
