//! The subset construction: an `Nfa` to a `Sparse` DFA, numbered breadth first.
//!
//! A DFA state is the set of NFA states that read or accept. Its transitions are worked out for each
//! atomic range, a run of bytes on which all those states agree, rather than for each byte.

use crate::dfa::{Accept, StateId};
use crate::graph::{Edge, push_edge};
use crate::next::NextSet;
use crate::nfa::{Nfa, NfaStateId, State};
use crate::overflow::{Limit, Overflow};
use crate::sparse::Sparse;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::hash::BuildHasher;

/// Steps allowed for each state that the limit allows. Few states can still be huge sets, as in
/// `a{1,20000}a{1,20000}`, and this bounds their time and memory.
const STEPS_PER_STATE: usize = 1_000;

/// Lowering the limit on states below this does not lower the steps allowed.
const FEWEST_STATES_FOR_STEPS: usize = 100_000;

/// What sorting, hashing and keeping one member of a set, or one edge, costs in steps.
const STEPS_TO_KEEP: usize = 4;

type Set = Box<[NfaStateId]>;

pub struct Subsets {
    pub dfa: Sparse,
    /// Each token that matches in a state but loses there, whatever follows. States ascend.
    pub losers: Vec<(StateId, u16)>,
}

pub fn determinize(nfa: &Nfa, max_states: usize) -> Result<Subsets, Overflow> {
    let mut builder = Builder {
        nfa,
        sets: IndexSet::from_iter([Set::default()]),
        by_lone_target: index_vec![None; nfa.states.len()],
        by_targets: FxHashMap::default(),
        visited: index_vec![0; nfa.states.len()],
        visit: 0,
        stack: Vec::new(),
        steps: 0,
        max_steps: max_states.max(FEWEST_STATES_FOR_STEPS).saturating_mul(STEPS_PER_STATE),
        max_states,
    };
    builder.run().map_err(|limit| Overflow { limit, culprits: builder.culprits() })
}

struct Builder<'a> {
    nfa: &'a Nfa,
    /// By DFA state; each is sorted.
    sets: IndexSet<Set, FxBuildHasher>,
    /// The state that the targets of some edges close to, so that each closure is searched once.
    by_lone_target: IndexVec<NfaStateId, Option<StateId>>,
    by_targets: FxHashMap<Set, StateId>,
    /// The latest search that came by.
    visited: IndexVec<NfaStateId, u32>,
    visit: u32,
    stack: Vec<NfaStateId>,
    steps: usize,
    max_steps: usize,
    max_states: usize,
}

impl Builder<'_> {
    fn run(&mut self) -> Result<Subsets, Limit> {
        let start = self.closure(&self.nfa.starts);
        if !self.sets.insert(start) {
            return Ok(Subsets { dfa: Sparse::empty(), losers: Vec::new() });
        }
        let mut result = Subsets { dfa: Sparse::default(), losers: Vec::new() };
        let mut moves = Vec::new();
        let mut edges = Vec::new();
        let mut buckets = vec![Vec::new(); 256];
        while let Some(set) = self.sets.get_index(result.dfa.state_count()) {
            let state = StateId::new(result.dfa.state_count());
            let accept = self.accept(set, |token| result.losers.push((state, token)));
            moves.clear();
            for &member in set {
                moves.extend(self.nfa.edges(member));
            }
            edges.clear();
            self.split(&moves, &mut buckets, &mut edges)?;
            self.spend(edges.len() * STEPS_TO_KEEP)?;
            result.dfa.push(accept, &edges);
        }
        Ok(result)
    }

    /// Cuts overlapping NFA edges into atomic ranges, and finds the DFA state after each.
    fn split(
        &mut self,
        moves: &[Edge<NfaStateId>],
        buckets: &mut [Vec<NfaStateId>],
        edges: &mut Vec<Edge<StateId>>,
    ) -> Result<(), Limit> {
        // A set bit begins an atomic range.
        let mut starts = [0u64; 5];
        for edge in moves {
            for bound in [usize::from(edge.low), usize::from(edge.high) + 1] {
                starts[bound / 64] |= 1 << (bound % 64);
            }
        }
        let next_start = |after: usize| {
            let mut word = (after + 1) / 64;
            let mut bits = starts[word] & (u64::MAX << ((after + 1) % 64));
            while bits == 0 && word < 4 {
                word += 1;
                bits = starts[word];
            }
            (word * 64 + bits.trailing_zeros() as usize).min(256)
        };
        for edge in moves {
            let mut low = usize::from(edge.low);
            while low <= usize::from(edge.high) {
                buckets[low].push(edge.target);
                low = next_start(low);
                self.spend(1)?;
            }
        }
        let mut low = 0;
        while low < 256 {
            let end = next_start(low);
            let target = self.state_after(&buckets[low])?;
            if target != StateId::DEAD {
                push_edge(edges, Edge { low: low as u8, high: (end - 1) as u8, target });
            }
            buckets[low].clear();
            low = end;
        }
        Ok(())
    }

    fn state_after(&mut self, targets: &[NfaStateId]) -> Result<StateId, Limit> {
        let known = match *targets {
            [] => Some(StateId::DEAD),
            [only] => self.by_lone_target[only],
            _ => self.by_targets.get(targets).copied(),
        };
        if let Some(state) = known {
            return Ok(state);
        }
        let set = self.closure(targets);
        self.spend((set.len() + targets.len()) * STEPS_TO_KEEP)?;
        let state = StateId::new(self.sets.insert_full(set).0);
        if self.sets.len() > self.max_states {
            return Err(Limit::States);
        }
        match *targets {
            [only] => self.by_lone_target[only] = Some(state),
            _ => drop(self.by_targets.insert(targets.into(), state)),
        }
        Ok(state)
    }

    fn closure(&mut self, from: &[NfaStateId]) -> Set {
        self.visit += 1;
        let mut set = Vec::new();
        self.stack.extend(from);
        while let Some(state) = self.stack.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[state], self.visit) != self.visit {
                match &self.nfa.states[state] {
                    State::Fork(targets) => self.stack.extend(self.nfa.fork(targets)),
                    State::Read { .. } | State::Accept(_) => set.push(state),
                }
            }
        }
        set.sort_unstable();
        set.into()
    }

    /// Gives each thing that may come next to the lowest token that matches before it.
    fn accept(&self, set: &[NfaStateId], mut lose: impl FnMut(u16)) -> Accept {
        let matches = set.iter().filter_map(|&member| match self.nfa.states[member] {
            State::Accept(index) => Some(self.nfa.accepts[index as usize]),
            _ => None,
        });
        let mut matches: Vec<(u16, NextSet)> = matches.collect();
        matches.sort_unstable_by_key(|&(token, _)| token);
        let mut open = NextSet::ANY;
        let mut cases = Vec::new();
        for same in matches.chunk_by(|one, other| one.0 == other.0) {
            let wanted = same.iter().fold(NextSet::NONE, |all, &(_, next)| all.union(next));
            match wanted.intersection(open) {
                NextSet::NONE if wanted == NextSet::NONE => {}
                NextSet::NONE => lose(same[0].0),
                won => cases.push((same[0].0, won)),
            }
            open = open.intersection(wanted.complement());
        }
        match *cases {
            [] => Accept::None,
            [(token, NextSet::ANY)] => Accept::Token(token),
            _ => Accept::Conditional(cases.into()),
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps;
        if self.steps > self.max_steps { Err(Limit::Work) } else { Ok(()) }
    }

    /// The tokens that would have needed the most by themselves, the worst first. A token that
    /// merely keeps pace with another shows the same few subsets again and again.
    fn culprits(&self) -> Vec<u16> {
        let owners = &self.nfa.owners;
        let mut seen = FxHashSet::default();
        let mut weights = vec![0; owners.len()];
        for set in &self.sets {
            let mut rest = &set[..];
            while let Some(&first) = rest.first() {
                let owner = owners.partition_point(|&(start, _)| start <= first) - 1;
                let end = owners.get(owner + 1).map(|&(start, _)| start);
                let own;
                (own, rest) =
                    rest.split_at(rest.partition_point(|&state| end.is_none_or(|end| state < end)));
                if seen.insert(FxBuildHasher.hash_one(own)) {
                    weights[owner] += own.len();
                }
            }
        }
        let mut ranked: Vec<_> = weights.into_iter().zip(owners).collect();
        ranked.sort_by_key(|&(weight, &(_, token))| (Reverse(weight), token));
        let worst = ranked.first().map_or(0, |&(weight, _)| weight);
        let close = ranked.into_iter().take_while(|&(weight, _)| weight * 4 >= worst);
        close.map(|(_, &(_, token))| token).collect()
    }
}
