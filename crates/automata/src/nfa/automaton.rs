//! The NFA's states, and the steps that add to them.

use crate::graph::{Edge, Graph, Mark, NodeId};
use crate::next::NextSet;
use index_vec::{IndexVec, define_index_type};
use std::ops::Range;

define_index_type! {
    pub struct NfaStateId = u32;
}

#[derive(Clone, Debug)]
pub enum State {
    /// Reads a byte. Copies of a graph share their edges, so targets are relative to `base`.
    Read { edges: Range<u32>, base: NfaStateId },
    /// Goes to all of these at once, without reading.
    Fork(Range<u32>),
    /// An index into `Nfa::accepts`.
    Accept(u32),
}

pub struct Nfa {
    pub states: IndexVec<NfaStateId, State>,
    pub starts: Vec<NfaStateId>,
    pub accepts: Vec<(u16, NextSet)>,
    /// Where each token's states begin, ascending. One token stands for a trie or a block.
    pub owners: Vec<(NfaStateId, u16)>,
    pub(super) edges: Vec<Edge<NodeId>>,
    pub(super) forks: Vec<NfaStateId>,
}

impl Nfa {
    /// Ascending and disjoint; none unless the state reads.
    pub fn edges(&self, state: NfaStateId) -> impl Iterator<Item = Edge<NfaStateId>> + '_ {
        let (edges, base) = match &self.states[state] {
            State::Read { edges, base } => (slice(&self.edges, edges), *base),
            _ => (&[][..], state),
        };
        edges.iter().map(move |edge| Edge {
            low: edge.low,
            high: edge.high,
            target: base + edge.target.index(),
        })
    }

    pub fn fork(&self, targets: &Range<u32>) -> &[NfaStateId] {
        slice(&self.forks, targets)
    }
}

fn slice<'a, T>(pool: &'a [T], range: &Range<u32>) -> &'a [T] {
    &pool[range.start as usize..range.end as usize]
}

impl Nfa {
    pub(super) fn new() -> Self {
        // Edge `n` reads byte `n` and leads to the base: literals need no others.
        let single = |byte| Edge { low: byte, high: byte, target: Graph::ENTRY };
        Nfa {
            states: IndexVec::new(),
            starts: Vec::new(),
            accepts: Vec::new(),
            owners: Vec::new(),
            edges: (0..=u8::MAX).map(single).collect(),
            forks: Vec::new(),
        }
    }

    /// A state that leads nowhere until `link` is called on it.
    pub(super) fn reserve(&mut self) -> NfaStateId {
        self.states.push(State::Fork(0..0))
    }

    pub(super) fn link(
        &mut self,
        state: NfaStateId,
        targets: impl IntoIterator<Item = NfaStateId>,
    ) {
        let start = self.forks.len() as u32;
        self.forks.extend(targets);
        self.states[state] = State::Fork(start..self.forks.len() as u32);
    }

    pub(super) fn accept(&mut self, token: u16, next: NextSet) -> NfaStateId {
        self.accepts.push((token, next));
        self.states.push(State::Accept(self.accepts.len() as u32 - 1))
    }

    pub(super) fn store_edges(&mut self, graph: &Graph) -> u32 {
        let start = self.edges.len() as u32;
        self.edges.extend(graph.nodes.iter().flat_map(|node| &node.edges));
        start
    }

    /// Adds a copy of a graph whose edges are stored at `edges`, and returns its entry.
    pub(super) fn place(
        &mut self,
        graph: &Graph,
        mut edges: u32,
        exit: Option<NfaStateId>,
    ) -> NfaStateId {
        let base = self.states.next_idx();
        for node in &graph.nodes {
            let end = edges + node.edges.len() as u32;
            self.states.push(State::Read { edges: edges..end, base });
            edges = end;
        }
        for (id, node) in graph.nodes.iter_enumerated().filter(|(_, node)| !node.marks.is_empty()) {
            let state = base + id.index();
            let mut targets = Vec::new();
            if !node.edges.is_empty() {
                targets.push(self.states.push(self.states[state].clone()));
            }
            for mark in &node.marks {
                targets.extend(match *mark {
                    Mark::Exit => exit,
                    Mark::Accept(token, next) => Some(self.accept(token, next)),
                    Mark::Also(other) => Some(base + other.index()),
                });
            }
            self.link(state, targets);
        }
        base
    }
}
