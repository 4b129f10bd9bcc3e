//! A DFA as lists of edges: the form between the subset construction and the finished `Dfa`.
//! Unicode classes leave most of a table dead, and edges keep the work to what is alive.

use crate::dfa::{Accept, StateId};
use crate::graph::{Edge, push_edge};
use index_vec::{IndexVec, index_vec};

/// State 0 is dead and state 1 the start. No edge leads to the dead state.
#[derive(Default)]
pub struct Sparse {
    pub accepts: IndexVec<StateId, Accept>,
    /// Where each state's edges end.
    ends: Vec<usize>,
    edges: Vec<Edge<StateId>>,
}

/// The edges into each state, turned round: their targets are the states they come from.
pub struct Incoming {
    starts: Vec<usize>,
    edges: Vec<Edge<StateId>>,
}

impl Incoming {
    pub fn of(&self, state: StateId) -> &[Edge<StateId>] {
        &self.edges[self.starts[state.index()]..self.starts[state.index() + 1]]
    }
}

impl Sparse {
    /// The DFA that matches nothing.
    pub fn empty() -> Self {
        Sparse { accepts: index_vec![Accept::None; 2], ends: vec![0; 2], edges: Vec::new() }
    }

    /// `edges` are ascending and disjoint.
    pub fn push(&mut self, accept: Accept, edges: &[Edge<StateId>]) {
        self.accepts.push(accept);
        self.edges.extend(edges);
        self.ends.push(self.edges.len());
    }

    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    pub fn edges(&self, state: StateId) -> &[Edge<StateId>] {
        let start = state.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start..self.ends[state.index()]]
    }

    pub fn incoming(&self) -> Incoming {
        let mut starts = vec![0; self.state_count() + 1];
        for edge in &self.edges {
            starts[edge.target.index()] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut edges = self.edges.clone();
        for source in self.accepts.indices() {
            for edge in self.edges(source) {
                let slot = &mut starts[edge.target.index()];
                *slot -= 1;
                edges[*slot] = Edge { target: source, ..*edge };
            }
        }
        Incoming { starts, edges }
    }

    /// Maps each state to itself, or to the dead state if no accept lies ahead of it.
    pub fn useful(&self, incoming: &Incoming) -> IndexVec<StateId, StateId> {
        let mut map = index_vec![StateId::DEAD; self.state_count()];
        let accepting = self.accepts.indices().filter(|&state| self.accepts[state] != Accept::None);
        let mut stack: Vec<StateId> = accepting.collect();
        for &state in &stack {
            map[state] = state;
        }
        while let Some(state) = stack.pop() {
            for &Edge { target: source, .. } in incoming.of(state) {
                if std::mem::replace(&mut map[source], source) == StateId::DEAD {
                    stack.push(source);
                }
            }
        }
        map
    }

    /// The DFA, numbered canonically, in which each state is replaced by `stand_in[state]`.
    pub fn canonical(&self, stand_in: &IndexVec<StateId, StateId>) -> Sparse {
        self.renumbered(stand_in, &[StateId::START]).0
    }

    /// Likewise for what any of `starts` leads to, with their new numbers.
    pub fn renumbered(
        &self,
        stand_in: &IndexVec<StateId, StateId>,
        starts: &[StateId],
    ) -> (Sparse, Vec<StateId>) {
        let mut numbers = index_vec![StateId::DEAD; self.state_count()];
        let mut order: IndexVec<StateId, StateId> = index_vec![StateId::DEAD];
        // A start is never the dead state, even if it matches nothing.
        let number = |&start: &StateId| match stand_in[start] {
            StateId::DEAD => order.push(StateId::DEAD),
            start if numbers[start] == StateId::DEAD => {
                numbers[start] = order.push(start);
                numbers[start]
            }
            start => numbers[start],
        };
        let starts = starts.iter().map(number).collect();
        let mut renumbered = Sparse::default();
        let mut edges = Vec::new();
        while let Some(&state) = order.get(renumbered.state_count()) {
            edges.clear();
            for edge in self.edges(state) {
                let target = stand_in[edge.target];
                if target != StateId::DEAD {
                    if numbers[target] == StateId::DEAD {
                        numbers[target] = order.push(target);
                    }
                    push_edge(&mut edges, Edge { target: numbers[target], ..*edge });
                }
            }
            renumbered.push(self.accepts[state].clone(), &edges);
        }
        (renumbered, starts)
    }
}
