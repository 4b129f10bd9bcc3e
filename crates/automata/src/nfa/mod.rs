//! One mode's tokens as a nondeterministic automaton over UTF-8.
//!
//! The two constructions place the same leaves (literals, and the graphs of classes) and differ in
//! how they join them. Neither recurses, since fragments can nest a pattern to any depth.

mod followpos;
mod thompson;

use crate::compile::{Construction, Limit, Overflow, TokenPattern};
use crate::graph::{Edge, Graph, Mark, NodeId};
use crate::states::Machine;
use crate::{NextSet, Pattern, PatternId, Patterns, avoid};
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

define_index_type! {
    pub struct NfaStateId = u32;
}

/// NFA states for each element that the limit on size allows. A class is one element but may be
/// hundreds of states, and this bounds their memory.
const STATES_PER_ELEMENT: usize = 4;

/// Likewise, the targets of forks. Follow sets can hold the square of the positions.
const FORKS_PER_ELEMENT: usize = 20;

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
    edges: Vec<Edge<NodeId>>,
    forks: Vec<NfaStateId>,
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

/// The graphs of classes and of `!"text"*`, kept from one mode to the next.
pub type Graphs = FxHashMap<PatternId, Graph>;

pub fn build(
    patterns: &Patterns,
    graphs: &mut Graphs,
    tokens: &[TokenPattern],
    machines: &[&Machine],
    construction: Construction,
    max_size: usize,
) -> Result<Nfa, Overflow> {
    let size = |token: &TokenPattern| patterns.size(token.pattern);
    if tokens.iter().map(size).fold(0, u64::saturating_add) > max_size as u64
        && let Some(largest) = tokens.iter().rev().max_by_key(|token| size(token))
    {
        return Err(Overflow { limit: Limit::Size, culprits: vec![largest.token] });
    }
    let mut builder = Builder::new(patterns, graphs, max_size);
    let built = match construction {
        Construction::Thompson => thompson::add_tokens(&mut builder, tokens),
        Construction::Followpos => followpos::add_tokens(&mut builder, tokens),
    };
    if built.is_err() {
        let culprits = builder.nfa.owners.last().map(|&(_, token)| token).into_iter().collect();
        return Err(Overflow { limit: Limit::Size, culprits });
    }
    for machine in machines {
        if let Some(token) = machine.first_token {
            builder.add_accepting_graph(token, &machine.graph);
        }
    }
    Ok(builder.nfa)
}

/// The limit on size is passed.
struct TooLarge;

struct Builder<'a> {
    nfa: Nfa,
    patterns: &'a Patterns,
    graphs: &'a mut Graphs,
    /// Where in the NFA's edges each graph's are.
    stored: FxHashMap<PatternId, u32>,
    max_size: usize,
}

impl<'a> Builder<'a> {
    fn new(patterns: &'a Patterns, graphs: &'a mut Graphs, max_size: usize) -> Self {
        // Edge `n` reads byte `n` and leads to the base: literals need no others.
        let single = |byte| Edge { low: byte, high: byte, target: Graph::ENTRY };
        let nfa = Nfa {
            states: IndexVec::new(),
            starts: Vec::new(),
            accepts: Vec::new(),
            owners: Vec::new(),
            edges: (0..=u8::MAX).map(single).collect(),
            forks: Vec::new(),
        };
        // Ids and ranges are 32 bits wide, however high the limit is set.
        let max_size = max_size.min(u32::MAX as usize / 2 / FORKS_PER_ELEMENT);
        Builder { nfa, patterns, graphs, stored: FxHashMap::default(), max_size }
    }

    /// Starts a token, and returns the state that accepts it.
    fn begin(&mut self, token: &TokenPattern) -> NfaStateId {
        self.nfa.owners.push((self.nfa.states.next_idx(), token.token));
        self.nfa.accept(token.token, token.next)
    }

    fn add_accepting_graph(&mut self, owner: u16, graph: &Graph) {
        self.nfa.owners.push((self.nfa.states.next_idx(), owner));
        let edges = self.nfa.store_edges(graph);
        let entry = self.nfa.place(graph, edges, None);
        self.nfa.starts.push(entry);
    }

    /// A state from which any match of `leaf` but an empty one leads to `exit`. The leaf is a
    /// literal that is not empty, a class or an `Avoid`.
    fn leaf(&mut self, leaf: PatternId, exit: NfaStateId) -> Result<NfaStateId, TooLarge> {
        let allowed = self.max_size * STATES_PER_ELEMENT;
        if self.nfa.states.len() + self.nfa.edges.len() > allowed.max(1 << 20) {
            return Err(TooLarge);
        }
        let graph = match (&self.patterns[leaf], self.graphs.entry(leaf)) {
            (Pattern::Literal(text), _) => {
                return Ok(text.bytes().rev().fold(exit, |base, byte| {
                    let edges = u32::from(byte)..u32::from(byte) + 1;
                    self.nfa.states.push(State::Read { edges, base })
                }));
            }
            (_, Entry::Occupied(known)) => known.into_mut(),
            (Pattern::Class(set), Entry::Vacant(slot)) => slot.insert(Graph::class(set.ranges())),
            (Pattern::Avoid(text), Entry::Vacant(slot)) => {
                slot.insert(avoid::graph(text, allowed).ok_or(TooLarge)?)
            }
            _ => unreachable!("the constructions take every other pattern apart"),
        };
        let edges = *self.stored.entry(leaf).or_insert_with(|| self.nfa.store_edges(graph));
        Ok(self.nfa.place(graph, edges, Some(exit)))
    }
}

impl Nfa {
    /// A state that leads nowhere until `link` is called on it.
    fn reserve(&mut self) -> NfaStateId {
        self.states.push(State::Fork(0..0))
    }

    fn link(&mut self, state: NfaStateId, targets: impl IntoIterator<Item = NfaStateId>) {
        let start = self.forks.len() as u32;
        self.forks.extend(targets);
        self.states[state] = State::Fork(start..self.forks.len() as u32);
    }

    fn accept(&mut self, token: u16, next: NextSet) -> NfaStateId {
        self.accepts.push((token, next));
        self.states.push(State::Accept(self.accepts.len() as u32 - 1))
    }

    fn store_edges(&mut self, graph: &Graph) -> u32 {
        let start = self.edges.len() as u32;
        self.edges.extend(graph.nodes.iter().flat_map(|node| &node.edges));
        start
    }

    /// Adds a copy of a graph whose edges are stored at `edges`, and returns its entry.
    fn place(&mut self, graph: &Graph, mut edges: u32, exit: Option<NfaStateId>) -> NfaStateId {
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
