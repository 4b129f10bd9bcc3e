//! What random grammars seldom reach: the lexer's forms under the parser, limits, and failing reads.

use std::io::{self, Read};

use ellkay::Grammar;
use ellkay::runtime::{ErrorKind, Event};

use crate::sameness::events_every_way;
use crate::support::{audit, lines};

fn errors(events: &[String]) -> Vec<&str> {
    events.iter().filter_map(|line| line.strip_prefix("error ")).collect()
}

#[test]
fn the_samples_of_the_shipped_grammars_parse_alike_every_way_when_cut_or_spliced() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars");
    let samples: Vec<_> = std::fs::read_dir(folder.join("samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!samples.is_empty());
    for path in samples {
        let name = path.extension().unwrap().to_str().unwrap().replace("py", "python");
        let (grammar, sample) = (
            Grammar::load(folder.join(format!("{name}.grammar"))).unwrap(),
            std::fs::read(&path).unwrap(),
        );
        assert_eq!(errors(&events_every_way(&grammar, &sample)), [""; 0], "{path:?}");
        for at in (0..sample.len()).step_by(sample.len() / 8 + 1) {
            events_every_way(&grammar, &sample[..at]);
            events_every_way(
                &grammar,
                &[&sample[..at], &sample[sample.len().min(at + 7)..]].concat(),
            );
        }
    }
}

#[test]
fn past_the_stack_limit_there_is_one_error_and_the_rest_is_garbage() {
    let grammar = Grammar::compile(r#"e = "(" e ")" | "1";"#).unwrap();
    let text = "(".repeat(300) + "1" + &")".repeat(300);
    assert_eq!(
        audit(&grammar.events(&text).max_depth(302).collect::<Vec<_>>(), text.len()),
        [0usize; 0]
    );

    let events: Vec<_> = grammar.events(&text).max_depth(100).collect();
    assert_eq!(audit(&events, text.len()), [101]);
    assert_eq!(events.iter().filter(|event| matches!(event, Event::Garbage(_))).count(), 500);
    assert!(
        events.iter().any(
            |event| matches!(event, Event::Error(error) if error.kind() == ErrorKind::TooDeep)
        )
    );
}

#[test]
fn past_the_mode_limit_there_is_one_error() {
    let grammar =
        Grammar::compile(r#"L = "{" -> push(default); R = "}" -> pop; s = L* R R;"#).unwrap();
    let events = lines(grammar.events("{{{{{{}}").max_depth(4));
    assert_eq!(errors(&events), ["3..3 nesting is deeper than the stack limit (max depth)"]);
}

#[test]
fn an_error_under_more_optional_rules_than_are_searched_is_still_found() {
    let grammar =
        Grammar::compile(r#"s = "[" e "]" "."; e = "-" e (@prefer "!")? | "1";"#).unwrap();
    let text = format!("[{}1.", "-".repeat(200));
    assert_eq!(errors(&events_every_way(&grammar, text.as_bytes())).len(), 1);
}

#[test]
fn a_failed_read_is_the_last_item_and_no_false_end_is_reported() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::ConnectionReset.into())
        }
    }
    let grammar = Grammar::compile(r#"N = /[0-9]+/; s = "[" N ("," N)* "]";"#).unwrap();
    let show = |item: io::Result<Event<_>>| {
        item.map_or_else(|error| format!("{:?}", error.kind()), |event| event.to_string())
    };
    let events = || grammar.read_events(b"[1,22,33".chain(Failing));
    let mut iterator = events();
    let shown: Vec<String> = std::iter::from_fn(|| iterator.next()).map(show).collect();
    assert_eq!(shown[shown.len() - 2..], ["token 5..6 \",\"", "ConnectionReset"]);
    assert_eq!(errors(&shown), [""; 0]);
    let mut folded = Vec::new();
    events().for_each(|item| folded.push(show(item)));
    assert_eq!(folded, shown);
}

#[test]
fn a_long_stream_has_each_tokens_text_and_the_offset_of_an_early_opener() {
    let grammar = Grammar::compile(r#"WS = " " -> skip; W = /\p{L}+/; s = "[" W* "]";"#).unwrap();
    let text = format!(" [{}{}", "naïve words ".repeat(30_000), "é".repeat(100_000));
    let (mut events, mut spelled, mut messages) =
        (grammar.read_events(text.as_bytes()), Vec::new(), Vec::new());
    while let Some(event) = events.next() {
        match event.unwrap() {
            Event::Token(token) => spelled.extend_from_slice(events.text(&token).unwrap()),
            Event::Error(error) => messages.push(error.to_string()),
            _ => {}
        }
    }
    assert!(spelled == text.as_bytes());
    assert_eq!(messages, ["missing `]` before end of input; `[` is not closed"]);
}

#[test]
fn iteration_can_change_its_manner_midway() {
    let grammar = Grammar::compile(r#"WS = " " -> skip; s = "a"*;"#).unwrap();
    let text = "a ".repeat(1000);
    let mut events = grammar.events(&text);
    assert_eq!(events.nth(2).unwrap().to_string(), "token 1..2 WS");
    assert_eq!(events.skip_trivia().count(), 999 + 1);
}
