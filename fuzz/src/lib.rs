//! What must hold of any parse.

use std::io::{self, Read};

use ellkay::Grammar;
use ellkay::runtime::Event;

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Panics unless the events are balanced, spell the input, and are the same from a stream and in a tree.
pub fn check_parse(grammar: &Grammar, input: &[u8]) {
    let events: Vec<_> = grammar.events(input).collect();
    let (mut open, mut offset, mut errors) = (Vec::new(), 0, 0);
    for (at, event) in events.iter().enumerate() {
        match event {
            Event::Enter(kind) => open.push(*kind),
            Event::Wrap(kind) => {
                assert!(matches!(events[at - 1], Event::Exit(_)));
                open.push(*kind);
            }
            Event::Exit(kind) => assert_eq!(open.pop(), Some(*kind)),
            Event::Token(token) | Event::Garbage(token) => {
                assert_eq!(std::mem::replace(&mut offset, token.span().end), token.span().start);
                assert!(errors > 0 || matches!(event, Event::Token(_)));
            }
            Event::Error(error) => {
                assert!(!error.to_string().contains('\n'));
                errors += 1;
            }
        }
    }
    assert_eq!((open.len(), offset), (0, input.len()));
    assert!(grammar.read_events(Trickle(input)).map(Result::unwrap).eq(events));

    let tree = grammar.parse(input);
    assert_eq!(tree.errors().len(), errors);
    assert!(tree.root().tokens().flat_map(|leaf| leaf.bytes()).eq(input));
}
