//! What must hold of any parse.

use std::io::{self, Read};

use ellkay::Entry;
use ellkay::runtime::machine::{DEFAULT_MAX_DEPTH, DEFAULT_MAX_WORK};
use ellkay::runtime::{ErrorKind, Event};

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Panics unless the events are balanced, spell the input, and are the same from a stream and in a tree.
pub fn check_parse(entry: Entry<'_>, input: &[u8]) {
    // Half of all inputs get a limit on work that they may well pass.
    let max_work =
        [DEFAULT_MAX_WORK, 1, DEFAULT_MAX_WORK, 5, DEFAULT_MAX_WORK, 30][input.len() % 6];
    let events: Vec<_> = entry.events(input).max_work(max_work).collect();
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
    assert!(entry.read_events(Trickle(input)).max_work(max_work).map(Result::unwrap).eq(events));

    let tree = entry.parse_with_limits(input, DEFAULT_MAX_DEPTH, max_work);
    assert!(tree.errors().iter().filter(|it| it.kind() == ErrorKind::TooAmbiguous).count() <= 1);
    assert_eq!(tree.errors().len(), errors);
    assert!(tree.root().tokens().flat_map(|leaf| leaf.bytes()).eq(input));
}
