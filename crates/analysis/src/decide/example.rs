//! A shortest input that brings the parser from an entry rule to a conflict.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::contexts::{Follows, Reader};
use super::form::{InstanceId, PlaceId};
use super::graph::Place;
use super::sets::Sets;
use crate::grammar::TokenId;

/// An example shows this many tokens before the conflict, at most.
const MOST_TOKENS: usize = 24;

pub(super) struct Example {
    pub entry: InstanceId,
    pub tokens: Vec<TokenId>,
    /// Whether tokens are left out before these.
    pub is_cut: bool,
}

type Visit = (PlaceId, Follows);

/// The shortest input after which the parser is at `goal`, and both `starts` can read `next`.
pub(super) fn shortest_example(
    sets: &Sets,
    entries: &[InstanceId],
    goal: PlaceId,
    starts: [PlaceId; 2],
    next: TokenId,
) -> Option<Example> {
    let (graph, reader) = (&sets.graph, Reader::new(sets, &[next]));
    let mut came_from = FxHashMap::<Visit, Option<Visit>>::default();
    let mut heap = BinaryHeap::new();
    // Among equals, the earliest entry's example wins.
    for (order, &entry) in entries.iter().enumerate() {
        heap.push(Reverse((0u32, order, (graph.starts[entry], reader.at_entry()), None)));
    }
    while let Some(Reverse((length, order, visit, from))) = heap.pop() {
        if came_from.contains_key(&visit) {
            continue;
        }
        came_from.insert(visit, from);
        let (place, follows) = visit;
        if place == goal && starts.iter().all(|&start| reader.reads(start, follows)) {
            let tokens = retrace(sets, &came_from, visit);
            return Some(Example {
                entry: entries[order],
                is_cut: tokens.len() < length as usize,
                tokens,
            });
        }
        let mut go = |cost: u32, to: Visit| {
            heap.push(Reverse((length.saturating_add(cost), order, to, Some(visit))))
        };
        match graph.places[place] {
            Place::Token(_, next, _) => go(1, (next, follows)),
            Place::Call { callee, next, .. } => {
                go(0, (graph.starts[callee], reader.for_callee(next, follows)));
                go(sets.shortest.length(graph.starts[callee])?, (next, follows));
            }
            _ => graph.successors(place).iter().for_each(|&to| go(0, (to, follows))),
        }
    }
    None
}

/// The last tokens on the way to `visit`.
fn retrace(
    sets: &Sets,
    came_from: &FxHashMap<Visit, Option<Visit>>,
    mut visit: Visit,
) -> Vec<TokenId> {
    let mut tokens = Vec::new();
    while let Some(from) = came_from[&visit] {
        let passed = match sets.graph.places[from.0] {
            Place::Token(token, ..) => vec![token],
            Place::Call { callee, next, .. } if (next, from.1) == visit => {
                sets.shortest.tokens(&sets.graph, sets.graph.starts[callee], MOST_TOKENS + 1)
            }
            _ => Vec::new(),
        };
        if tokens.len() + passed.len() > MOST_TOKENS {
            break;
        }
        tokens.extend(passed.into_iter().rev());
        visit = from;
    }
    tokens.reverse();
    tokens
}
