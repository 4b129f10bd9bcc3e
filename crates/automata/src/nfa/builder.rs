//! What both constructions share: placing tokens and leaves within the limit on size.

use super::automaton::{Nfa, NfaStateId, State};
use crate::avoid;
use crate::graph::Graph;
use crate::next::NextSet;
use crate::pattern::{Pattern, PatternId, Patterns};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// NFA states for each element that the limit on size allows. A class is one element but may be
/// hundreds of states, and this bounds their memory.
const STATES_PER_ELEMENT: usize = 4;

/// Likewise, the targets of forks. Follow sets can hold the square of the positions.
pub(super) const FORKS_PER_ELEMENT: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenPattern {
    /// From 1 up to 32,767.
    pub token: u16,
    /// It must not match the empty string.
    pub pattern: PatternId,
    /// What has to follow.
    pub next: NextSet,
}

/// The graphs of classes and of `!"text"*`, kept from one mode to the next.
pub type Graphs = FxHashMap<PatternId, Graph>;

/// The limit on size is passed.
pub(super) struct TooLarge;

pub(super) struct Builder<'a> {
    pub(super) nfa: Nfa,
    pub(super) patterns: &'a Patterns,
    graphs: &'a mut Graphs,
    /// Where in the NFA's edges each graph's are.
    stored: FxHashMap<PatternId, u32>,
    pub(super) max_size: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(patterns: &'a Patterns, graphs: &'a mut Graphs, max_size: usize) -> Self {
        // Ids and ranges are 32 bits wide, however high the limit is set.
        let max_size = max_size.min(u32::MAX as usize / 2 / FORKS_PER_ELEMENT);
        Builder { nfa: Nfa::new(), patterns, graphs, stored: FxHashMap::default(), max_size }
    }

    /// Starts a token, and returns the state that accepts it.
    pub(super) fn begin(&mut self, token: &TokenPattern) -> NfaStateId {
        self.nfa.owners.push((self.nfa.states.next_idx(), token.token));
        self.nfa.accept(token.token, token.next)
    }

    pub(super) fn add_accepting_graph(&mut self, owner: u16, graph: &Graph) {
        self.nfa.owners.push((self.nfa.states.next_idx(), owner));
        let edges = self.nfa.store_edges(graph);
        let entry = self.nfa.place(graph, edges, None);
        self.nfa.starts.push(entry);
    }

    /// A state from which any match of `leaf` but an empty one leads to `exit`. The leaf is a
    /// literal that is not empty, a class of characters or bytes, or an `Avoid`.
    pub(super) fn leaf(
        &mut self,
        leaf: PatternId,
        exit: NfaStateId,
    ) -> Result<NfaStateId, TooLarge> {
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
            (Pattern::Bytes(ranges), Entry::Vacant(slot)) => slot.insert(Graph::bytes(ranges)),
            (Pattern::Avoid(text), Entry::Vacant(slot)) => {
                slot.insert(avoid::graph(text, allowed).ok_or(TooLarge)?)
            }
            _ => unreachable!("the constructions take every other pattern apart"),
        };
        let edges = *self.stored.entry(leaf).or_insert_with(|| self.nfa.store_edges(graph));
        Ok(self.nfa.place(graph, edges, Some(exit)))
    }
}
