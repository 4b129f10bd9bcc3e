//! Hopcroft's algorithm: finds the states of a `Sparse` DFA that no input tells apart.
//!
//! States start in one block for each accept. A block then splits the others by the set of bytes
//! on which each state leads into it. Taking all bytes at once makes the cost O(m log n) in the
//! edges, whatever the size of the alphabet; the dead state's block never has to split any.

use crate::dfa::StateId;
use crate::sparse::{Incoming, Sparse};
use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::ops::Range;

define_index_type! {
    struct BlockId = u32;
}

/// Bit `n` stands for byte `n`.
type ByteSet = [u128; 2];

/// Maps each state to one that stands for all those equal to it. `useful` does so for the dead state.
pub fn stand_ins(
    dfa: &Sparse,
    incoming: &Incoming,
    useful: &IndexVec<StateId, StateId>,
) -> IndexVec<StateId, StateId> {
    let mut partition = Partition::by_accept(dfa, useful);
    let mut bytes_into: IndexVec<StateId, ByteSet> = index_vec![[0; 2]; dfa.state_count()];
    let mut sources = Vec::new();
    let mut keyed = Vec::new();
    while let Some(splitter) = partition.waiting.pop() {
        partition.is_waiting[splitter] = false;
        for &state in &partition.states[partition.blocks[splitter].clone()] {
            for edge in incoming.of(state) {
                let bytes = &mut bytes_into[edge.target];
                if *bytes == [0; 2] {
                    sources.push(edge.target);
                }
                insert_range(bytes, edge.low.into(), edge.high.into());
            }
        }
        keyed.clear();
        for state in sources.drain(..) {
            let (block, bytes) =
                (partition.block_of[state], std::mem::take(&mut bytes_into[state]));
            if partition.blocks[block].len() > 1 {
                keyed.push((block, bytes, state));
            }
        }
        keyed.sort_unstable();
        for touched in keyed.chunk_by(|one, other| one.0 == other.0) {
            let groups = touched.chunk_by(|one, other| one.1 == other.1);
            partition.split(touched[0].0, groups.map(|group| group.iter().map(|entry| entry.2)));
        }
    }
    let leader =
        |state: StateId| partition.states[partition.blocks[partition.block_of[state]].start];
    useful.iter().map(|&state| if state == StateId::DEAD { state } else { leader(state) }).collect()
}

fn insert_range(set: &mut ByteSet, low: u32, high: u32) {
    for (half, first) in set.iter_mut().zip([0, 128]) {
        if low < first + 128 && high >= first {
            *half |= (u128::MAX << low.saturating_sub(first))
                & (u128::MAX >> (first + 127).saturating_sub(high));
        }
    }
}

/// The useful states, with each block's next to each other.
struct Partition {
    states: Vec<StateId>,
    blocks: IndexVec<BlockId, Range<usize>>,
    block_of: IndexVec<StateId, BlockId>,
    /// Where each state is in `states`.
    slots: IndexVec<StateId, usize>,
    /// The blocks that have yet to split the others.
    waiting: Vec<BlockId>,
    is_waiting: IndexVec<BlockId, bool>,
}

impl Partition {
    fn by_accept(dfa: &Sparse, useful: &IndexVec<StateId, StateId>) -> Self {
        let mut groups: IndexMap<_, Vec<StateId>, FxBuildHasher> = IndexMap::default();
        for &state in useful.iter().filter(|&&state| state != StateId::DEAD) {
            groups.entry(&dfa.accepts[state]).or_default().push(state);
        }
        let mut partition = Partition {
            states: Vec::new(),
            blocks: IndexVec::new(),
            block_of: index_vec![BlockId::new(0); dfa.state_count()],
            slots: index_vec![0; dfa.state_count()],
            waiting: (0..groups.len()).map(BlockId::new).collect(),
            is_waiting: index_vec![true; groups.len()],
        };
        for group in groups.into_values() {
            let start = partition.states.len();
            let block = partition.blocks.push(start..start + group.len());
            for state in group {
                partition.block_of[state] = block;
                partition.slots[state] = partition.states.len();
                partition.states.push(state);
            }
        }
        partition
    }

    /// Makes a block of each group, all of whose states are in `block`.
    fn split<G>(&mut self, block: BlockId, groups: impl Iterator<Item = G>)
    where
        G: ExactSizeIterator<Item = StateId>,
    {
        let first_new = self.blocks.len();
        for group in groups {
            let end = self.blocks[block].end;
            if group.len() == self.blocks[block].len() {
                break;
            }
            let new = self.blocks.push(end - group.len()..end);
            self.is_waiting.push(false);
            for state in group {
                self.blocks[block].end -= 1;
                let (from, to) = (self.slots[state], self.blocks[block].end);
                self.states.swap(from, to);
                self.slots[self.states[from]] = from;
                self.slots[state] = to;
                self.block_of[state] = new;
            }
        }
        // Once the whole has split the others, its largest part could tell them nothing new.
        let parts = (first_new..self.blocks.len()).map(BlockId::new).chain([block]);
        let spared = match self.is_waiting[block] {
            true => Some(block),
            false => parts.clone().max_by_key(|&part| self.blocks[part].len()),
        };
        for part in parts.filter(|&part| Some(part) != spared) {
            self.is_waiting[part] = true;
            self.waiting.push(part);
        }
    }
}
