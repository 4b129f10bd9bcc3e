//! A generated module and the runtime's types, item by item.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read};
use std::iter::FusedIterator;
use std::ops::Range;

use super::calc::{self, Element, Entry, ErrorKind, Event, LineIndex, NodeKind, Step, TokenKind};
use super::runtime::{self, Kind, Position};

const SUM: &str = "1 + 2\n";
const BINDING: &str = "let é = 1\n";
const DEEP: &str = "let x = ((((((((1))))))))\n";

fn lines(events: impl Iterator<Item = Event>) -> String {
    events.map(|event| event.to_string()).collect::<Vec<_>>().join(", ")
}

fn first_error(mut events: impl Iterator<Item = Event>) -> Option<calc::Error> {
    events.find_map(|event| if let Event::Error(error) = event { Some(error) } else { None })
}

#[test]
fn kinds() {
    use TokenKind::*;
    let own = [Indent, Dedent, Newline, Space, Number, Name, NoteStart, NoteEnd, NoteText];
    let names = "INDENT DEDENT NEWLINE SPACE NUMBER NAME NOTE_START NOTE_END NOTE_TEXT";
    assert_eq!(own.map(TokenKind::name).join(" "), names);
    assert_eq!([Eof, Bom, Unmatched, Let].map(TokenKind::name), ["EOF", "BOM", "?", "\"let\""]);

    const NAME: &str = NodeKind::FormulaLine.name();
    assert_eq!(NAME, "formula_line");
    assert_eq!((Kind::name(&NodeKind::Sum), Kind::name(&Plus)), ("sum", "\"+\""));
}

#[test]
fn tokens() {
    let tokens: calc::Tokens<'_> = calc::tokens(BINDING);
    let tokens: Vec<calc::Token> = tokens.collect();
    let facts = |token: &runtime::Token<TokenKind>| -> (TokenKind, Range<usize>, bool) {
        (token.kind(), token.span(), token.is_trivia())
    };
    assert_eq!(tokens.len(), 8);
    assert_eq!(facts(&tokens[1]), (TokenKind::Space, 3..4, true));
    assert_eq!(facts(&tokens[2]), (TokenKind::Name, 4..6, false));
    assert_eq!(tokens[2].text(BINDING), "é");
    assert_eq!(tokens[2].text(BINDING.as_bytes()), "é".as_bytes());

    let last = calc::tokens("{{{{{{").max_depth(4).last().unwrap();
    assert_eq!(facts(&last), (TokenKind::Unmatched, 3..6, false));
    assert_eq!(facts(&calc::tokens("\u{feff}").next().unwrap()), (TokenKind::Bom, 0..3, true));
}

#[test]
fn every_type_of_text() {
    fn count<T: calc::Text + runtime::Text + ?Sized>(text: &T) -> usize {
        calc::tokens(text).count()
    }
    let (string, bytes) = (String::from("1+2"), b"1+2".to_vec());
    let counts = [
        count("1+2"),
        count(&string),
        count(b"1+2"),
        count(&bytes),
        count(&bytes[..]),
        count(&"1+2"),
    ];
    assert_eq!(counts, [4; 6]);
}

#[test]
fn events() {
    let events: calc::Events<'_> = Entry::FormulaLine.events(SUM);
    assert_eq!(
        lines(events),
        "enter formula_line, enter number, token 0..1 NUMBER, exit number, wrap sum, \
         token 1..2 SPACE, token 2..3 \"+\", token 3..4 SPACE, enter number, token 4..5 NUMBER, \
         exit number, exit sum, token 5..6 NEWLINE, exit formula_line"
    );
    let events: calc::Events<'_, false> = Entry::FormulaLine.events(SUM).skip_trivia();
    let events: Vec<Event> = events.collect();
    assert_eq!(events.len(), 12);
    assert_eq!(events[0], Event::Enter(NodeKind::FormulaLine));
    assert_eq!(events[3..5], [Event::Exit(NodeKind::Number), Event::Wrap(NodeKind::Sum)]);
    assert!(calc::events(BINDING).eq(Entry::Program.events(BINDING)));

    // There is no wildcard, so a new variant would not compile.
    let mut text = String::new();
    calc::events("let x = 1 $\n").for_each(|event| match event {
        Event::Enter(_) | Event::Wrap(_) | Event::Exit(_) | Event::Error(_) => {}
        Event::Token(token) => text += token.text("let x = 1 $\n"),
        Event::Garbage(token) => text += token.kind().name(),
    });
    assert_eq!(text, "let x = 1 ?\n");
}

#[test]
fn errors() {
    let error: calc::Error = first_error(calc::events("let x = (1\n")).unwrap();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unexpected, 10..11));
    assert_eq!(error.found(), Some(TokenKind::Newline));
    assert_eq!(error.expected().len(), 3);
    assert!(error.expected().eq([TokenKind::RParen, TokenKind::Plus, TokenKind::Minus]));
    assert_eq!(error.opener(), Some((TokenKind::LParen, 8)));
    assert_eq!(error.to_string().lines().count(), 1);
    assert_eq!(Event::Error(error.clone()).to_string(), format!("error 10..11 {error}"));
    assert_eq!(calc::parse("let x = (1\n").errors()[0], error);

    let fault = |events| first_error(events).map(|error| (error.kind(), error.span().start));
    let dedent = calc::events("do\n    let x = 1\n  let y = 2\n");
    assert_eq!(fault(dedent), Some((ErrorKind::BadDedent, 19)));
    assert_eq!(fault(calc::events("{ a")), Some((ErrorKind::UnclosedTrivia, 3)));
    assert_eq!(fault(calc::events("{{{{{{").max_depth(4)), Some((ErrorKind::TooDeep, 3)));
    assert_eq!(fault(calc::events(DEEP)), None);
    let deep = first_error(calc::events(DEEP).skip_trivia().max_depth(4)).unwrap();
    assert_eq!((deep.kind(), deep.found()), (ErrorKind::TooDeep, None));
    assert_ne!(deep.kind(), runtime::ErrorKind::TooLarge);
}

#[test]
fn streams() {
    let mut events: calc::ReadEvents<&[u8], false> =
        calc::read_events(BINDING.as_bytes()).skip_trivia();
    let mut text = Vec::new();
    while let Some(event) = events.next() {
        let event: io::Result<Event> = event;
        if let Event::Token(token) = event.unwrap() {
            text.extend_from_slice(events.text(&token).unwrap());
        }
    }
    assert_eq!(text, "leté=1\n".as_bytes());

    let events: calc::ReadEvents<_> = Entry::FormulaLine.read_events(b"1 +".chain(&b" 2\n"[..]));
    assert!(events.map(Result::unwrap).eq(Entry::FormulaLine.events(SUM)));
    let deep = calc::read_events(DEEP.as_bytes()).max_depth(4).map(Result::unwrap);
    assert_eq!(first_error(deep).unwrap().kind(), ErrorKind::TooDeep);

    struct Failing(Vec<io::ErrorKind>);
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(self.0.remove(0).into())
        }
    }
    let reader = Failing(vec![io::ErrorKind::Interrupted, io::ErrorKind::TimedOut]);
    let last = calc::read_events(reader).last().unwrap();
    assert_eq!(last.unwrap_err().kind(), io::ErrorKind::TimedOut);
}

#[test]
fn trees() {
    let text = String::from(BINDING);
    let tree: calc::Tree<'static> = calc::parse(&text).into_owned();
    drop(text);
    assert_eq!(tree.to_string(), r#"(program (binding "let" "é" "=" (number "1") "\n"))"#);
    assert_eq!(tree.errors(), &[] as &[calc::Error]);
    let leaf: calc::Leaf<'_> = tree.token_at(5).unwrap();
    assert_eq!((leaf.span(), tree.token_at(11)), (4..6, None));

    assert_eq!(Entry::List.parse("").root().kind(), NodeKind::List);
    let deep = Entry::Program.parse_with_max_depth(DEEP, 4);
    assert_eq!(deep.errors()[0].kind(), ErrorKind::TooDeep);

    let broken = calc::parse(b"let x = 1 \xff\n");
    let garbage = broken.token_at(10).unwrap();
    assert!(garbage.is_garbage());
    assert_eq!((garbage.bytes(), &*garbage.text()), (&b"\xff"[..], "\u{fffd}"));
    assert_eq!(broken.root().span(), 0..12);
}

#[test]
fn nodes_and_leaves() {
    let tree = Entry::FormulaLine.parse(SUM);
    let root: calc::Node<'_> = tree.root();
    let children: runtime::Children<'_, calc::Language> = root.children();
    let [Element::Node(sum), Element::Token(newline)] = children.collect::<Vec<_>>()[..] else {
        panic!("{tree}")
    };
    let text: Cow<'_, str> = sum.text();
    assert_eq!((sum.kind(), sum.span()), (NodeKind::Sum, 0..5));
    assert_eq!((&*text, sum.bytes()), ("1 + 2", &b"1 + 2"[..]));
    assert_eq!((sum.parent(), root.parent()), (Some(root), None));
    assert_eq!((sum.previous_sibling(), sum.next_sibling()), (None, Some(newline.into())));
    assert_eq!(sum.to_string(), r#"(sum (number "1") "+" (number "2"))"#);

    assert_eq!((newline.kind(), newline.parent()), (TokenKind::Newline, Some(root)));
    assert_eq!((newline.previous_sibling(), newline.next_sibling()), (Some(sum.into()), None));
    assert!(!newline.is_trivia() && !newline.is_garbage());
    assert_eq!(newline.to_string(), r#""\n""#);

    let (node, leaf) = (Element::from(sum), Element::from(newline));
    assert_eq!((node.node(), node.token()), (Some(sum), None));
    assert_eq!((leaf.node(), leaf.token()), (None, Some(newline)));
    assert_eq!((leaf.span(), leaf.bytes(), &*leaf.text()), (5..6, &b"\n"[..], "\n"));
    assert_eq!((node.next_sibling(), leaf.previous_sibling()), (Some(leaf), Some(node)));
    assert_eq!(leaf.parent(), Some(root));
    assert_eq!(sum.children().filter_map(Element::token).filter(|it| it.is_trivia()).count(), 2);
}

#[test]
fn walks() {
    let tree = Entry::FormulaLine.parse(SUM);
    let (descendants, tokens) = (tree.root().descendants(), tree.root().tokens());
    let kinds: Vec<_> = descendants.clone().map(|node| node.kind().name()).collect();
    assert_eq!((kinds, descendants.count()), (vec!["formula_line", "sum", "number", "number"], 4));
    assert_eq!(tokens.clone().map(|leaf| leaf.text()).collect::<String>(), SUM);
    assert_eq!(tokens.rev().map(|leaf| leaf.text()).collect::<String>(), "\n2 + 1");

    let mut walk: runtime::Preorder<'_, calc::Language> = tree.root().preorder();
    let mut trail = String::new();
    while let Some(step) = walk.next() {
        match step {
            Step::Enter(node) if node.kind() == NodeKind::Number => walk.skip_children(),
            Step::Enter(_) => trail.push('<'),
            Step::Exit(node) if node.kind() == NodeKind::Number => trail.push('#'),
            Step::Exit(_) => trail.push('>'),
            Step::Token(leaf) => trail += &leaf.text(),
        }
    }
    assert_eq!(trail, "<<# + #>\n>");
}

#[test]
fn positions() {
    let index: runtime::LineIndex<'_> = LineIndex::new("a\r\né😀b\rc");
    let at = |line, column| Position { line, column };
    assert_eq!((index.position(9), index.utf16_position(9)), (at(2, 3), at(2, 4)));
    assert_eq!((index.offset(at(2, 3)), index.utf16_offset(at(2, 4))), (Some(9), Some(9)));
    assert_eq!((index.position(99), index.offset(at(4, 1))), (at(3, 2), None));
    assert_eq!((index.line_span(2), index.line_span(4)), (Some(3..10), None));
    assert_eq!(at(2, 3).to_string(), "2:3");
    assert!(at(1, 9) < at(2, 1));
}

#[test]
fn code_that_is_generic_over_grammars() {
    fn names<L: runtime::Language>(tree: &runtime::Tree<'_, L>) -> String {
        let root: runtime::Node<'_, L> = tree.root();
        let leaf: runtime::Leaf<'_, L> = root.tokens().next().unwrap();
        let (node, token): (L::Node, L::Token) = (root.kind(), leaf.kind());
        format!("{} {}", node.name(), token.name())
    }
    assert_eq!(names(&calc::parse(BINDING)), "program \"let\"");
}

// The rest is checked by compiling it.

type L = calc::Language;

const _: () = {
    const fn shared<T: Clone + Debug + Send + Sync>() {}
    const fn key<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    const fn sorted<T: Copy + Debug + Ord + Hash + Send + Sync>() {}
    const fn value<T: Clone + Debug + Display + Eq + Send + Sync>() {}
    const fn copied<T: Copy + Debug + Send + Sync>() {}
    const fn error<T: std::error::Error + 'static>() {}
    const fn iterator<T: FusedIterator + Send + Sync>() {}

    sorted::<(TokenKind, NodeKind, Entry, Position)>();
    key::<(calc::Token, calc::Node<'_>, calc::Leaf<'_>, runtime::Element<'_, L>)>();
    copied::<(L, ErrorKind, runtime::Step<'_, L>)>();
    value::<runtime::Event<L>>();
    value::<runtime::Error<L>>();
    error::<calc::Error>();
    shared::<(calc::Tree<'_>, LineIndex<'_>, calc::Tokens<'_>)>();
    shared::<(runtime::Children<'_, L>, runtime::Preorder<'_, L>)>();
    iterator::<runtime::Tokens<'_, L>>();
    iterator::<runtime::Events<'_, L>>();
    iterator::<runtime::Events<'_, L, false>>();
    iterator::<runtime::ReadEvents<&[u8], L>>();
    iterator::<runtime::ReadEvents<&[u8], L, false>>();
    iterator::<runtime::Children<'_, L>>();
    iterator::<runtime::Preorder<'_, L>>();
    let _: L = calc::Language;
};

/// A tree can stand for one that borrows its text for less long.
const _: for<'t> fn(calc::Tree<'static>, &'t str) -> calc::Tree<'t> = |tree, _| tree;
