//! `ellkay import`

use crate::pages::check_page;
use crate::session::Session;

const WORDS: &str = "grammar W; words : W+ EOF; W : [a-z]+; S : ' ' -> skip;";

#[test]
fn the_manual_is_true() {
    check_page("docs/antlr.md");
}

#[test]
fn what_the_output_held_is_kept() {
    let session = Session::new("// My own.");
    session.write("W.g4", WORDS);
    let run = session.run("import W.g4 --out g.grammar").expect(0, "");
    assert_eq!(run.out, "wrote g.grammar; what it held is kept as g.grammar.orig\n");
    assert_eq!(session.read("g.grammar.orig"), "// My own.");
    assert_eq!(session.run("import W.g4 --out g.grammar").out, "wrote g.grammar\n");
    assert_eq!(session.feed("import - --out -", WORDS).out, session.read("g.grammar"));
    session.run("fmt --check g.grammar").expect(0, "");
    session.run("check --deny-warnings g.grammar").expect(0, "");
}

#[test]
fn nothing_is_written_after_an_error_or_over_a_source() {
    let session = Session::new("");
    session.write("W.g4", WORDS);
    session.write("Broken.g4", "grammar Broken;\na : ( ;");
    session.write("User.g4", "grammar User; import W; all : words;");
    session.run("import Broken.g4 --out new.grammar").expect(1, "2 | a : ( ;");
    session.run("import Missing.g4 --out new.grammar").expect(2, "Missing.g4");
    assert!(!session.path("new.grammar").exists());
    session.run("import User.g4 --out W.g4").expect(2, "would overwrite W.g4");
    assert_eq!(session.read("W.g4"), WORDS);
}

#[test]
fn every_piece_of_code_is_reported() {
    let source = format!("grammar G; a : 'x' {};", "{ act(); }\n".repeat(50));
    let run = Session::new("").feed("import - --out -", source).expect(0, "");
    assert_eq!([run.err.matches("W0601").count(), run.out.matches("act();").count()], [50, 50]);
}

#[test]
fn a_grammar_that_needs_its_code_is_written_and_fails() {
    let session = Session::new("");
    session.write("P.g4", "parser grammar P; s : OPEN A;");
    session.write(
        "L.g4",
        "lexer grammar L; OPEN : '<' -> pushMode(M); A : 'a'; mode M; B : 'b' { leave(); };",
    );
    session.run("import L.g4 P.g4 --out p.grammar").expect(1, "E0209");
    assert!(session.read("p.grammar").contains("leave();"));
}
