//! Ellkay's side of each comparison, through its public API and for any grammar.

use crate::checksum::Checksum;
use ellkay_runtime::{Event, Kind, Language, Token, Tree};

#[inline(never)]
pub fn tokens<K: Kind>(tokens: impl Iterator<Item = Token<K>>) -> Checksum {
    let mut sum = Checksum::default();
    for token in tokens {
        sum = sum.token(token.kind().id(), token.span());
    }
    sum
}

/// An error spoils the sum, so that it agrees with no peer's.
#[inline(always)]
pub fn add_event<L: Language>(sum: Checksum, event: Event<L>) -> Checksum {
    match event {
        Event::Enter(kind) | Event::Wrap(kind) => sum.enter(kind.id()),
        Event::Exit(_) => sum.exit(),
        Event::Token(token) => sum.token(token.kind().id(), token.span()),
        Event::Garbage(_) | Event::Error(_) => sum.node(u16::MAX),
    }
}

#[inline(always)]
pub fn for_each<L: Language>(events: impl Iterator<Item = Event<L>>) -> Checksum {
    let mut sum = Checksum::default();
    events.for_each(|event| sum = add_event(sum, event));
    sum
}

#[inline(always)]
pub fn by_next<L: Language>(events: impl Iterator<Item = Event<L>>) -> Checksum {
    let mut sum = Checksum::default();
    for event in events {
        sum = add_event(sum, event);
    }
    sum
}

/// The checksum of a tree's nodes, and of the tokens to which `kind_of` gives a kind. Nothing, if
/// the tree has errors.
pub fn tree<L: Language>(
    tree: &Tree<L>,
    kind_of: impl Fn(L::Token) -> Option<u16>,
) -> Option<Checksum> {
    let nodes = tree.root().descendants();
    let sum = nodes.fold(Checksum::default(), |sum, node| sum.node(node.kind().id()));
    let sum = tree.root().tokens().fold(sum, |sum, token| {
        kind_of(token.kind()).map_or(sum, |kind| sum.token(kind, token.span()))
    });
    tree.errors().is_empty().then_some(sum)
}
