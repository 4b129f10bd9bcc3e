//! What holds for any broken input, tried on texts with random edits.

use std::path::PathBuf;

use ellkay::Grammar;
use ellkay::internal::{Settings, compile, interpreter};
use ellkay::runtime::Event;
use ellkay_analysis::resolve::SourceFile;
use ellkay_lowering::Passes;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, TestRunner};

use crate::{JSON, JSON_SOURCE, LAYOUT, LAYOUT_SOURCE, LUA, LUA_SOURCE, MODES, MODES_SOURCE};

// Spaces part the pieces that are edited.
const JSON_TEXT: &str = r#"{ "a" : [ 1 , [ ] , { "b" : null } ] , "c" : { "d" : [ 2 , 3 ] } }"#;
const LAYOUT_TEXT: &str = "a : \n  b : \n    c \n  d \ne \nf : \n  g \n";
const MODES_TEXT: &str = "a : \n  b = f ( c , \n g ( \" d \" ) ) \n  e = \" h \" \ni = j \n";
const LUA_TEXT: &str = "local function f ( a , ... ) for i , v in a : g { k = 1 , [ 2 ] = - 3 } do \
    if i < 2 ^ v then a . b , c = ( i ) , 's' else h ( ) end end return a end return f ( )";

fn unoptimized(source: &str) -> Grammar {
    let passes = Passes {
        inline_jumps: false,
        fold_trampolines: false,
        inline_branch_bodies: false,
        eliminate_dead: false,
    };
    let path = PathBuf::from("test.grammar");
    let file = SourceFile { identity: path.clone(), path, bytes: source.into() };
    let compilation = compile(file, false, &Settings { passes, ..Settings::default() });
    interpreter(&compilation.compiled.expect("the grammar is sound").table)
}

/// `text` with some runs of pieces replaced by others.
fn broken(text: &'static str) -> impl Strategy<Value = String> {
    let pieces: Vec<&str> = text.split(' ').collect();
    let new = prop::collection::vec(select([&pieces[..], &["@"]].concat()), 0..4);
    prop::collection::vec((any::<Index>(), 0..4usize, new), 1..5).prop_map(move |edits| {
        let mut pieces = pieces.clone();
        for (at, length, new) in edits {
            let at = at.index(pieces.len() + 1);
            pieces.splice(at..pieces.len().min(at + length), new);
        }
        pieces.join(" ")
    })
}

/// Checks that the events are balanced and spell the input, with errors in order. Gives them as text.
fn audited(grammar: &Grammar, text: &str) -> Vec<String> {
    let (mut open, mut offset, mut last_error, mut after_exit) = (Vec::new(), 0, None, false);
    let events: Vec<_> = grammar.events(text).collect();
    for event in &events {
        match event {
            Event::Enter(kind) => open.push(kind),
            Event::Wrap(kind) => {
                assert!(after_exit, "a wrap follows an exit");
                open.push(kind);
            }
            Event::Exit(kind) => assert_eq!(open.pop(), Some(kind)),
            Event::Token(token) | Event::Garbage(token) => {
                assert_eq!(token.span().start, offset);
                assert!(matches!(event, Event::Token(_)) || last_error.is_some());
                offset = token.span().end;
            }
            Event::Error(error) => {
                assert!(last_error <= Some(error.span().start));
                last_error = Some(error.span().start);
            }
        }
        after_exit = matches!(event, Event::Exit(_));
    }
    assert_eq!((open.len(), offset), (0, text.len()));
    events.iter().map(|event| format!("{event:?}")).collect()
}

#[test]
fn events_are_whole_and_the_same_without_the_optimizer() {
    for (grammar, source, text) in [
        (&*JSON, JSON_SOURCE, JSON_TEXT),
        (&*LUA, LUA_SOURCE, LUA_TEXT),
        (&*LAYOUT, LAYOUT_SOURCE, LAYOUT_TEXT),
        (&*MODES, MODES_SOURCE, MODES_TEXT),
    ] {
        assert!(grammar.parse(text).errors().is_empty(), "{text}");
        let plain = unoptimized(source);
        let config = Config { cases: 1000, failure_persistence: None, ..Config::default() };
        let outcome = TestRunner::new(config).run(&broken(text), |text| {
            prop_assert_eq!(audited(grammar, &text), audited(&plain, &text));
            let errors = |it: &Event<&Grammar>| matches!(it, Event::Error(_));
            let skipping = grammar.events(&text).skip_trivia().filter(errors);
            prop_assert!(skipping.eq(grammar.events(&text).filter(errors)));
            let streamed = grammar.read_events(text.as_bytes()).map(Result::unwrap);
            prop_assert!(streamed.eq(grammar.events(&text)));
            let tree = grammar.parse(&text);
            let spelled: String = tree.root().tokens().map(|token| token.text()).collect();
            prop_assert_eq!(spelled, text.as_str());
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn long_runs_of_mistakes_come_to_an_end() {
    for piece in ["[", "]", "[1 ", "[1] ", "{\"a\" ", "@ ", "[:"] {
        let text = piece.repeat(5000);
        let events = audited(&JSON, &text);
        assert!(events.iter().any(|event| event.starts_with("Error")), "{piece}");
    }
}

#[test]
fn long_runs_of_mistakes_that_steer_the_lexer_come_to_an_end() {
    for piece in ["a = f(", "a = f(b\n", "a = \"b\n", "\"", "a = ) ", "a:\n a = f(\"\n"] {
        let events = audited(&MODES, &piece.repeat(3000));
        assert!(events.iter().any(|event| event.starts_with("Error")), "{piece}");
    }
}
