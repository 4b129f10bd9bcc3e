//! The shortest way from each place to the end of its rule.
//!
//! It answers three questions at once: length 0 is "may be empty", no length is "never ends", and
//! the way itself gives the examples in diagnostics. This is Knuth's generalization of Dijkstra's
//! algorithm: a call is settled when both its callee and what follows it are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;

use super::form::PlaceId;
use super::graph::{Graph, Place};

pub(super) struct Shortest {
    /// In tokens, saturating, since fragments that double reach any number.
    lengths: IndexVec<PlaceId, Option<u32>>,
    /// For a fork, the place that the shortest way goes through.
    ways: IndexVec<PlaceId, PlaceId>,
}

impl Shortest {
    pub fn new(graph: &Graph) -> Self {
        let mut waiting: IndexVec<PlaceId, Vec<PlaceId>> =
            graph.places.iter().map(|_| Vec::new()).collect();
        let mut heap = BinaryHeap::new();
        for (id, place) in graph.places.iter_enumerated() {
            let callee = graph.call(id).map(|(callee, _)| graph.starts[callee]);
            graph
                .successors(id)
                .iter()
                .copied()
                .chain(callee)
                .for_each(|needed| waiting[needed].push(id));
            if matches!(place, Place::End) {
                heap.push(Reverse((0u32, id, id)));
            }
        }
        let mut lengths: IndexVec<PlaceId, Option<u32>> =
            graph.places.iter().map(|_| None).collect();
        let mut ways: IndexVec<PlaceId, PlaceId> = graph.places.indices().collect();
        while let Some(Reverse((length, id, way))) = heap.pop() {
            if lengths[id].is_some() {
                continue;
            }
            (lengths[id], ways[id]) = (Some(length), way);
            for &earlier in &waiting[id] {
                let total = match graph.places[earlier] {
                    Place::Token(..) => Some(length.saturating_add(1)),
                    Place::Call { callee, next, .. } => lengths[graph.starts[callee]]
                        .zip(lengths[next])
                        .map(|(a, b)| a.saturating_add(b)),
                    _ => Some(length),
                };
                heap.extend(total.map(|total| Reverse((total, earlier, id))));
            }
        }
        Shortest { lengths, ways }
    }

    pub fn length(&self, place: PlaceId) -> Option<u32> {
        self.lengths[place]
    }

    pub fn may_be_empty(&self, place: PlaceId) -> bool {
        self.lengths[place] == Some(0)
    }

    /// The place after this one on the shortest way, in its own instance.
    pub fn step(&self, graph: &Graph, place: PlaceId) -> Option<PlaceId> {
        match graph.places[place] {
            Place::Fork(_) => Some(self.ways[place]),
            _ => graph.successors(place).first().copied(),
        }
    }
}
