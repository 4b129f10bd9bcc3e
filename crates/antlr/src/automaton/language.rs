//! A set of texts that are not empty, as a minimal DFA. Equal sets are equal values.

use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::alphabet::{Alphabet, ClassId};
use super::determinize::{Dfa, State, StateId};
use crate::chars::Chars;

const MOST_STEPS: usize = 200_000_000;

/// Numbered breadth first from the start. Every state leads to a match, unless the set is empty.
#[derive(Debug, PartialEq, Eq)]
pub struct Language {
    pub states: IndexVec<StateId, Row>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Row {
    pub accepts: bool,
    pub edges: Vec<(Chars, StateId)>,
}

impl Language {
    /// The texts that lead to a state for which `accepts` holds, unless that takes too long.
    pub fn new(dfa: &Dfa, alphabet: &Alphabet, accepts: impl Fn(&State) -> bool) -> Option<Self> {
        let accepts = |(id, state)| id != StateId::START && accepts(state);
        let accepts: IndexVec<StateId, bool> = dfa.states.iter_enumerated().map(accepts).collect();
        let is_useful = useful(dfa, &accepts);
        let edges = |id: StateId| dfa.states[id].edges.iter().filter(|edge| is_useful[edge.1]);

        // Moore's refinement. It takes a round for each character that it must look ahead.
        let mut blocks: IndexVec<StateId, usize> = accepts.iter().map(|&it| it.into()).collect();
        let (mut count, mut steps) = (0, MOST_STEPS);
        let edge_count: usize = dfa.states.iter().map(|state| state.edges.len()).sum();
        loop {
            steps = steps.checked_sub(edge_count)?;
            let mut signatures = IndexSet::<_, FxBuildHasher>::default();
            let refined = dfa.states.indices().map(|id| {
                let targets: Vec<_> = edges(id).map(|&(class, to)| (class, blocks[to])).collect();
                signatures.insert_full((blocks[id], targets)).0
            });
            blocks = refined.collect();
            if std::mem::replace(&mut count, signatures.len()) == count {
                break;
            }
        }

        let mut members = IndexMap::from([(blocks[StateId::START], StateId::START)]);
        let mut states = IndexVec::new();
        while let Some((_, &member)) = members.get_index(states.len()) {
            let mut classes: IndexMap<StateId, Vec<ClassId>> = IndexMap::new();
            for &(class, target) in edges(member) {
                let entry = members.entry(blocks[target]);
                classes.entry(StateId::new(entry.index())).or_default().push(class);
                entry.or_insert(target);
            }
            let edges = classes.iter().map(|(&to, classes)| (alphabet.chars_of(classes), to));
            states.push(Row { accepts: accepts[member], edges: edges.collect() });
        }
        Some(Language { states })
    }
}

/// The states that lead to one that accepts.
fn useful(dfa: &Dfa, accepts: &IndexVec<StateId, bool>) -> IndexVec<StateId, bool> {
    let mut sources: IndexVec<StateId, Vec<StateId>> = index_vec![Vec::new(); accepts.len()];
    for (id, state) in dfa.states.iter_enumerated() {
        state.edges.iter().for_each(|&(_, target)| sources[target].push(id));
    }
    let mut is_useful = index_vec![false; accepts.len()];
    let mut pending: Vec<_> = accepts.indices().filter(|&id| accepts[id]).collect();
    while let Some(id) = pending.pop() {
        is_useful[id] = true;
        pending.append(&mut sources[id]);
    }
    is_useful
}
