//! The identifiers that the generator makes up, and the module of a grammar without rules.

crate::built!(spelled, "names.rs");
crate::built!(words, "words.rs");

#[test]
fn literals_and_reserved_words() {
    use spelled::TokenKind::*;
    #[rustfmt::skip]
    let kinds = [
        Bang, Quote, Hash, Dollar, Percent, Amp, Apostrophe, LParen, RParen, Star, PlusEq, Plus,
        Comma, Minus, Dot, Slash, Colon, Semi, Lt, Eq, Gt, Question, At, LBracket, Backslash,
        RBracket, Caret, Underscore, Backtick, LBrace, Pipe, RBrace, Tilde, Space, Tab, Newline, Cr,
        EndCase, U00e9, N1, Select, Self_,
    ];
    let text = "!\"#$%&'()*+=+,-./:;<=>?@[\\]^_`{|}~ \t\n\rend_caseé1SELECTme";
    assert_eq!(spelled::tokens(text).map(|token| token.kind()).collect::<Vec<_>>(), kinds);
    let tree = spelled::Entry::Self_.parse("me");
    let view = spelled::ast::Self_::cast(tree.root()).unwrap();
    assert_eq!(view.syntax().kind(), spelled::NodeKind::Self_);
}

#[test]
fn a_grammar_without_rules() {
    let kinds: Vec<_> = words::tokens("a b").map(|token| token.kind()).collect();
    assert_eq!(kinds, [words::TokenKind::Word, words::TokenKind::Space, words::TokenKind::Word]);
    let lines: Vec<_> = words::events("a b").skip_trivia().map(|it| it.to_string()).collect();
    assert_eq!(lines, ["token 0..1 WORD", "token 2..3 WORD"]);
    let mut events = words::read_events(&b"a!"[..]).map(Result::unwrap);
    assert!(events.any(|event| matches!(event, words::Event::Error(it) if it.span() == (1..2))));
}
