//! Where events go.

use alloc::boxed::Box;

use crate::error::RawError;

/// Receives events as ids and offsets. The fast machine inlines these calls.
///
/// Offsets count from the start of the bytes at hand, which in a stream is not the input's start.
pub trait Sink {
    /// If false, the machine does not hold trivia back, and `trivia` is never called.
    const TRIVIA: bool;

    /// Whether the sink can hold trivia back by itself, and more cheaply than the fast machine.
    /// If so, it gets `hold` as soon as trivia is scanned, and `take_held` when that machine stops.
    const HOLDS: bool = false;

    /// A node opens at offset `at`.
    fn enter(&mut self, kind: u16, at: usize);
    /// A node opens around the one that has just closed.
    fn wrap(&mut self, kind: u16);
    /// The innermost node closes.
    fn exit(&mut self, kind: u16);
    /// The grammar consumed a token.
    fn token(&mut self, kind: u16, start: usize, end: usize);
    /// A token that rules do not see.
    fn trivia(&mut self, kind: u16, start: usize, end: usize);
    /// Recovery passed over a token.
    fn garbage(&mut self, kind: u16, start: usize, end: usize);
    /// A syntax error.
    fn error(&mut self, error: Box<RawError>);

    /// Recovery left out one required item of a rule here: a token, a node, a fragment or a group.
    #[inline]
    fn gap(&mut self) {}

    /// Trivia that belongs just before the next `enter` or `token`. False if `most` are held already.
    #[inline]
    fn hold(&mut self, _kind: u16, _start: usize, _most: usize) -> bool {
        false
    }

    /// Forgets the last trivia that is held, and gives its kind and start.
    #[inline]
    fn take_held(&mut self) -> Option<(u16, usize)> {
        None
    }

    /// Asks the machine to pause. Up to `MOST_EVENTS` more may arrive before it does.
    #[inline]
    fn is_full(&self) -> bool {
        false
    }
}
