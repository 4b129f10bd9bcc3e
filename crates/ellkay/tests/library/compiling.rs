//! Grammars compiled at run time.

use std::fs;

use ellkay::runtime::Position;
use ellkay::{Grammar, LexerEncoding, Options};

const CALLS: &str = r#"WS = " " -> skip; NAME = /[a-z]+/; call = name "(" ")"; name = NAME;"#;

#[test]
fn entry_points_and_kinds_go_by_name() {
    let grammar = Grammar::compile(CALLS).unwrap();
    assert_eq!(Vec::from_iter(grammar.entries().map(|entry| entry.name())), ["call", "name"]);
    let tree = grammar.entry("name").unwrap().parse("f");
    assert_eq!((Some(tree.root().kind()), tree.errors()), (grammar.node("name"), &[][..]));
    assert!(grammar.entry("NAME").is_none());
    let kinds = Vec::from_iter(grammar.tokens("f (").map(|token| Some(token.kind())));
    assert_eq!(kinds, ["NAME", "WS", r#""(""#].map(|name| grammar.token(name)));
}

#[test]
fn streams_and_encodings_give_the_same_events() {
    let lines = |grammar: &Grammar| Vec::from_iter(grammar.events("f ( ?").map(|e| e.to_string()));
    let grammar = Grammar::compile(CALLS).unwrap();
    let streamed = grammar.read_events(&b"f ( ?"[..]).map(|event| event.unwrap().to_string());
    assert_eq!(Vec::from_iter(streamed), lines(&grammar));
    let packed = Options::new().lexer(LexerEncoding::Packed).compile(CALLS).unwrap();
    assert_eq!(lines(&packed), lines(&grammar));
}

#[test]
fn a_lexer_alone_has_a_tree_too() {
    let grammar = Grammar::compile(r#"A = "a";"#).unwrap();
    let tree = grammar.parse("aba");
    assert_eq!(tree.to_string(), r#"(tokens "a" "b" "a")"#);
    assert_eq!(Vec::from_iter(tree.errors().iter().map(|error| error.span().start)), [1]);
}

#[test]
fn errors_debug_as_readable_diagnostics() {
    let error = Grammar::compile("NUMBER = /[0-9]+/;\ns = NUMBR;").unwrap_err();
    let first = &error.diagnostics()[0];
    assert_eq!(first.location(), Some(("<grammar>", Position { line: 2, column: 5 })));
    assert!(format!("{error:?}").contains("2 | s = NUMBR;\n  |     ^^^^^"), "{error:?}");
    assert!(error.io_error().is_none());
}

#[test]
fn only_files_can_import() {
    let folder = tempfile::tempdir().unwrap();
    let (root, words) = (folder.path().join("root.grammar"), folder.path().join("words.grammar"));
    fs::write(&words, "WORD = /[a-z]+/;").unwrap();
    fs::write(&root, r#"@import "words.grammar"; s = WORD;"#).unwrap();
    assert_eq!(Grammar::load(&root).unwrap().parse("ab").to_string(), r#"(s "ab")"#);

    let source = format!("@import {:?}; s = WORD;", words.to_str().unwrap());
    assert!(Grammar::compile(&source).unwrap_err().to_string().contains("Grammar::load"));
    let missing = Grammar::load(folder.path().join("none.grammar")).unwrap_err();
    assert_eq!(missing.io_error().unwrap().kind(), std::io::ErrorKind::NotFound);
}

#[test]
fn limits_can_be_lowered_and_raised_from_a_small_stack() {
    let two = r#"s = a | b; a = "x" "y"; b = "x" "z";"#;
    assert!(Options::new().max_k(1).compile(r#"s = "a"* "a";"#).is_err());
    assert!(Grammar::compile(two).is_ok());

    let nested = format!(r#"s = {}"b"{};"#, r#"("a" "#.repeat(600), ")?".repeat(600));
    let small = std::thread::Builder::new().stack_size(128 << 10).spawn(move || {
        (
            Grammar::compile(&nested).is_ok(),
            Options::new().max_nesting(2000).compile(&nested).is_ok(),
        )
    });
    assert_eq!(small.unwrap().join().unwrap(), (false, true));
}
