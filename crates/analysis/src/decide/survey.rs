//! The shortest way to each place from an entry, and the complete inputs that it gives.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;

use super::form::{DecisionId, InstanceId, PlaceId};
use super::graph::Place;
use super::sets::Sets;
use crate::grammar::TokenId;

/// An input holds this many tokens on each side of its decision, at most.
const MOST_TOKENS: usize = 128;

/// Tokens that an entry derives, parted where the parser comes to a decision.
#[derive(Clone)]
pub(super) struct Input {
    pub entry: InstanceId,
    pub before: Vec<TokenId>,
    pub after: Vec<TokenId>,
    /// Whether tokens are left out at the start, and at the end.
    pub is_cut: [bool; 2],
}

impl Input {
    /// All its tokens, unless some are left out.
    pub fn whole(&self) -> Option<Vec<TokenId>> {
        (self.is_cut == [false; 2]).then(|| [&self.before[..], &self.after].concat())
    }
}

/// A part of an input.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Token(TokenId),
    /// The fewest tokens from this place to the end of its rule.
    Rest(PlaceId),
}

/// The fewest tokens, and the place that they come through.
type Way = (u32, Option<PlaceId>);

pub(super) struct Survey {
    /// From the start of each place's rule, through the place before it.
    leads: IndexVec<PlaceId, Way>,
    /// Before and after each instance in a complete input, through a call of it.
    around: IndexVec<InstanceId, Way>,
    /// The calls of each instance, in instances that some entry reaches.
    pub callers: IndexVec<InstanceId, Vec<PlaceId>>,
    /// Greater than that of any place which this one can come to without reading a token.
    pub heights: IndexVec<PlaceId, usize>,
    pub decisions: IndexVec<PlaceId, Option<DecisionId>>,
}

impl Survey {
    pub fn new(sets: &Sets) -> Self {
        let graph = &sets.graph;
        let mut survey = Survey {
            leads: leads(sets),
            around: graph.starts.iter().map(|_| (u32::MAX, None)).collect(),
            callers: graph.starts.iter().map(|_| Vec::new()).collect(),
            heights: graph.places.iter().map(|_| 0).collect(),
            decisions: graph.places.iter().map(|_| None).collect(),
        };
        for (height, &place) in sets.order.iter().enumerate() {
            survey.heights[place] = height;
        }
        for (id, site) in graph.sites.iter_enumerated() {
            survey.decisions[site.place] = Some(id);
        }
        survey.find_around(sets);
        survey
    }

    fn find_around(&mut self, sets: &Sets) {
        let graph = &sets.graph;
        let entries = graph.starts.indices().filter(|&instance| sets.is_entry[instance]);
        let mut heap: BinaryHeap<_> = entries.map(|entry| Reverse((0u32, None, entry))).collect();
        let mut is_done: IndexVec<InstanceId, bool> = graph.starts.iter().map(|_| false).collect();
        while let Some(Reverse((length, through, instance))) = heap.pop() {
            if std::mem::replace(&mut is_done[instance], true) {
                continue;
            }
            self.around[instance] = (length, through);
            for &call in &graph.calls[instance] {
                let Some((callee, next)) = graph.call(call) else { continue };
                self.callers[callee].push(call);
                let beside = self.lead(call).saturating_add(sets.length(next));
                heap.push(Reverse((length.saturating_add(beside), Some(call), callee)));
            }
        }
    }

    /// The fewest tokens from the start of a place's rule to that place.
    pub fn lead(&self, place: PlaceId) -> u32 {
        self.leads[place].0
    }

    /// The fewest tokens that a complete input has outside one use of this instance.
    pub fn around(&self, instance: InstanceId) -> u32 {
        self.around[instance].0
    }

    /// The shortest input that comes to the first of `within` and goes on with `pieces`. The rest
    /// of `within` are the calls around that place, from the innermost, as far as `pieces` reach.
    pub fn input(&self, sets: &Sets, mut within: Vec<PlaceId>, mut pieces: Vec<Piece>) -> Input {
        let graph = &sets.graph;
        let mut entry = graph.owner[within[within.len() - 1]];
        while let Some(call) = self.around[entry].1 {
            within.push(call);
            pieces.extend(graph.call(call).map(|(_, next)| Piece::Rest(next)));
            entry = graph.owner[call];
        }
        let earlier = |&place: &PlaceId| self.leads[place].1;
        let passed = within.iter().flat_map(|place| std::iter::successors(earlier(place), earlier));
        let (mut before, cuts_start) = fit(sets, passed.filter_map(|place| piece(sets, place)));
        before.reverse();
        let (after, cuts_end) = fit(sets, pieces.into_iter());
        let is_cut = [cuts_start, cuts_end];
        Input { entry, before: before.concat(), after: after.concat(), is_cut }
    }
}

/// What is read at `place`, if anything.
fn piece(sets: &Sets, place: PlaceId) -> Option<Piece> {
    match sets.graph.places[place] {
        Place::Token(wanted, ..) => sets.alphabet.example(wanted, None).map(Piece::Token),
        Place::Call { callee, .. } => Some(Piece::Rest(sets.graph.starts[callee])),
        _ => None,
    }
}

/// The tokens of as many pieces as an input can hold, and whether any piece is left out.
fn fit(sets: &Sets, pieces: impl Iterator<Item = Piece>) -> (Vec<Vec<TokenId>>, bool) {
    let (mut parts, mut room) = (Vec::new(), MOST_TOKENS);
    for piece in pieces {
        let tokens = match piece {
            Piece::Token(token) => vec![token],
            Piece::Rest(place) => sets.shortest_tokens(place, room + 1),
        };
        let Some(left) = room.checked_sub(tokens.len()) else { return (parts, true) };
        room = left;
        parts.push(tokens);
    }
    (parts, false)
}

fn leads(sets: &Sets) -> IndexVec<PlaceId, Way> {
    let graph = &sets.graph;
    let mut leads: IndexVec<PlaceId, Option<Way>> = graph.places.iter().map(|_| None).collect();
    let mut heap: BinaryHeap<_> =
        graph.starts.iter().map(|&start| Reverse((0u32, None, start))).collect();
    while let Some(Reverse((length, through, place))) = heap.pop() {
        if leads[place].is_some() {
            continue;
        }
        leads[place] = Some((length, through));
        let length = length.saturating_add(match piece(sets, place) {
            Some(Piece::Token(_)) => 1,
            Some(Piece::Rest(start)) => sets.length(start),
            None => 0,
        });
        heap.extend(graph.successors(place).iter().map(|&to| Reverse((length, Some(place), to))));
    }
    // A group's own decision is passed over where a repeat has a lane for each of its alternatives.
    for site in &graph.sites {
        if let (None, Some((length, through))) = (leads[site.place], leads[site.lanes[0].start]) {
            leads[site.place] = Some((length, through));
        }
    }
    leads.into_iter().map(|way| way.unwrap_or((u32::MAX, None))).collect()
}
