//! The `ellkay` crate, item by item. `build.rs` runs `Build` as users do.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::{fs, io};

use ellkay::runtime::{ErrorKind, Events, Kind, Position, ReadEvents, Tokens, Tree};
use ellkay::{Build, Diagnostic, Entry, Error, Grammar, LexerEncoding, Options};
use ellkay::{NodeKind, TokenKind};
use tempfile::TempDir;

use crate::frozen;

const CALLS: &str =
    r#"WS = " "+ -> skip; NAME = /[a-z]+/; call = NAME "(" call? ")"; name = NAME;"#;
const UNUSED_FRAGMENT: &str = "a = \"x\";\n_B = \"y\";\n";
const TWO_TOKENS: &str = r#"a = b | c; b = "x" "y"; c = "x" "z";"#;

fn codes(diagnostics: &[Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(Diagnostic::code).collect()
}

#[test]
fn four_ways_to_read() {
    let grammar: Grammar = Grammar::compile(CALLS).unwrap();
    let tokens: Tokens<'_, &Grammar> = grammar.tokens("f ()");
    let names: Vec<&str> = tokens.map(|token| token.kind().name()).collect();
    assert_eq!(names, ["NAME", "WS", "\"(\"", "\")\""]);

    let events: Events<'_, &Grammar> = grammar.events(b"f()");
    let lines: Vec<_> = events.map(|event| event.to_string()).collect();
    assert_eq!(
        lines,
        ["enter call", "token 0..1 NAME", "token 1..2 \"(\"", "token 2..3 \")\"", "exit call"]
    );
    let stream: ReadEvents<&[u8], &Grammar> = grammar.read_events(&b"f()"[..]);
    assert!(stream.map(Result::unwrap).eq(grammar.events("f()")));

    let tree: Tree<'_, &Grammar> = grammar.parse("f(g())");
    assert_eq!(tree.to_string(), r#"(call "f" "(" (call "g" "(" ")") ")")"#);
    let tree: ellkay_runtime::Tree<'_, &Grammar> = grammar.parse("f(g()");
    let error = &tree.errors()[0];
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unexpected, 5..5));
    assert_eq!(error.found(), grammar.token("EOF"));
}

#[test]
fn entries() {
    let grammar = Grammar::compile(CALLS).unwrap();
    assert_eq!(grammar.entries().len(), 2);
    assert_eq!(grammar.entries().map(Entry::name).collect::<Vec<_>>(), ["call", "name"]);
    assert!(grammar.entry("NAME").is_none());

    let entry: Entry<'_> = grammar.entry("name").unwrap();
    assert_eq!(entry.parse("f").to_string(), r#"(name "f")"#);
    assert_eq!(entry.events("f").next().unwrap().to_string(), "enter name");
    assert!(entry.read_events(&b"f"[..]).map(Result::unwrap).eq(entry.events("f")));
    let deep = grammar.default_entry().parse_with_max_depth("a(b(c(d(e()))))", 2);
    assert_eq!(deep.errors()[0].kind(), ErrorKind::TooDeep);

    let lexer = Grammar::load(frozen("grammars/words.grammar")).unwrap();
    assert_eq!((lexer.entries().len(), lexer.default_entry().name()), (0, "tokens"));
    assert_eq!(lexer.parse("a b").to_string(), r#"(tokens "a" "b")"#);
}

#[test]
fn kinds() {
    let grammar = Grammar::compile(CALLS).unwrap();
    let token: TokenKind<'_> = grammar.token("NAME").unwrap();
    let node: NodeKind<'_> = grammar.node("call").unwrap();
    let tree = grammar.parse("f()");
    assert_eq!((tree.root().kind(), tree.token_at(0).unwrap().kind()), (node, token));
    assert_eq!([token.name(), Kind::name(&token), &token.to_string()], ["NAME"; 3]);
    assert_eq!([node.name(), Kind::name(&node), &node.to_string()], ["call"; 3]);
    assert_eq!((grammar.token("call"), grammar.node("NAME")), (None, None));
    assert_ne!(grammar.token("\"(\"").unwrap(), token);
}

#[test]
fn diagnostics() {
    let error: Error = Grammar::compile("a = \"x\"\n  B;").unwrap_err();
    let [diagnostic]: &[Diagnostic] = error.diagnostics() else { panic!("{error}") };
    assert_eq!((diagnostic.code(), diagnostic.is_error()), ("E0102", true));
    assert_eq!(diagnostic.location(), Some(("<grammar>", Position { line: 2, column: 3 })));
    assert_eq!(diagnostic.message().lines().count(), 1);
    assert!(diagnostic.to_string().contains(diagnostic.message()));
    assert!(error.to_string().contains("E0102") && format!("{error:?}").contains("E0102"));
    assert!(error.io_error().is_none());

    let grammar = Grammar::compile(UNUSED_FRAGMENT).unwrap();
    assert_eq!(codes(grammar.warnings()), ["W0102"]);
    assert!(!grammar.warnings()[0].is_error());

    let missing = Grammar::load(frozen("grammars/missing.grammar")).unwrap_err();
    assert_eq!(missing.io_error().map(io::Error::kind), Some(io::ErrorKind::NotFound));
    assert!(missing.diagnostics().is_empty());
    assert!(Grammar::compile("@import \"grammars/words.grammar\";").is_err());
}

#[test]
fn limits() {
    let nested = r#"a = ((("x")));"#;
    for (options, source) in [
        (Options::new().max_k(1), TWO_TOKENS),
        (Options::new().max_lookahead_work(1), TWO_TOKENS),
        (Options::new().max_dfa_states(2), CALLS),
        (Options::new().max_size(2), CALLS),
        (Options::new().max_nesting(2), nested),
    ] {
        assert!(Options::default().compile(source).is_ok());
        let error = options.compile(source).unwrap_err();
        assert!(error.diagnostics().iter().any(Diagnostic::is_error), "{options:?}");
    }
}

#[test]
fn every_encoding_gives_the_released_events() {
    use LexerEncoding::{Auto, Bitmap, Comb, Direct, Flat, Packed};
    assert_eq!(LexerEncoding::default(), Auto);
    let text = fs::read(frozen("samples/forms.txt")).unwrap();
    for encoding in [Auto, Direct, Flat, Comb, Bitmap, Packed] {
        let grammar =
            Options::new().lexer(encoding).load(frozen("grammars/forms.grammar")).unwrap();
        let lines: String = grammar.events(&text).map(|event| format!("{event}\n")).collect();
        assert_eq!(lines, fs::read_to_string(frozen("samples/forms.events")).unwrap());
        assert!(grammar.warnings().is_empty());
    }
}

#[test]
fn building() {
    let folder = TempDir::new().unwrap();
    let (grammar, module) =
        (folder.path().join("my-lang.grammar"), folder.path().join("my_lang.rs"));
    let build = |source: &str| {
        fs::write(&grammar, source).unwrap();
        Build::new(&grammar).out_dir(folder.path())
    };
    let needs_the_crate = || fs::read_to_string(&module).unwrap().contains("ellkay_runtime::");

    let denied: Result<(), Error> = build(UNUSED_FRAGMENT).deny_warnings(true).run();
    assert_eq!(codes(denied.unwrap_err().diagnostics()), ["W0102"]);
    let limited = build(TWO_TOKENS).options(Options::new().max_k(1)).run();
    assert_eq!(codes(limited.unwrap_err().diagnostics()), ["E0301"]);
    assert!(!module.exists());

    build(UNUSED_FRAGMENT).run().unwrap();
    assert!(needs_the_crate());
    build(TWO_TOKENS).standalone(true).run().unwrap();
    assert!(!needs_the_crate());

    let forms = Build::new(frozen("grammars/forms.grammar"));
    forms.out_dir(folder.path()).deny_warnings(true).run().unwrap();
}

const _: () = {
    const fn shared<T: Clone + Debug + Send + Sync>() {}
    const fn copied<T: Copy + Debug + Send + Sync>() {}
    const fn kind<T: Kind + Display + Hash + Send + Sync>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}

    shared::<(Build, Options, Grammar, Diagnostic, Tree<'_, &Grammar>)>();
    copied::<(Entry<'_>, LexerEncoding)>();
    kind::<TokenKind<'_>>();
    kind::<NodeKind<'_>>();
    error::<Error>();
};
