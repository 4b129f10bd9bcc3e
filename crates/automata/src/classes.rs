//! Byte classes: a `Sparse` DFA to a table with one column for all the bytes that no state tells
//! apart.
//!
//! A class need not be a range: all the letters that are in no keyword share one. Classes are found
//! after minimizing, so they are the coarsest possible and the same for every construction.

use crate::dfa::{Dfa, StateId};
use crate::sparse::Sparse;

pub fn tabulate(sparse: Sparse) -> Dfa {
    // All bytes start in one class, which each state splits by its targets. A class is known by its
    // lowest byte, its leader.
    let mut leaders = [0u8; 256];
    let mut row = [StateId::DEAD; 256];
    for state in sparse.accepts.indices() {
        fill_row(&sparse, state, &mut row);
        let mut splits: Vec<(u8, StateId, u8)> = Vec::new();
        for byte in 0..256 {
            let (leader, target) = (leaders[byte], row[byte]);
            if target == row[usize::from(leader)] {
                continue;
            }
            let known = splits.iter().find(|split| (split.0, split.1) == (leader, target));
            leaders[byte] = known.map_or(byte as u8, |split| split.2);
            if known.is_none() {
                splits.push((leader, target, byte as u8));
            }
        }
    }

    let columns: Vec<usize> = (0..256).filter(|&byte| usize::from(leaders[byte]) == byte).collect();
    let classes =
        leaders.map(|leader| columns.partition_point(|&low| low < usize::from(leader)) as u8);
    let mut targets = Vec::with_capacity(sparse.state_count() * columns.len());
    for state in sparse.accepts.indices() {
        fill_row(&sparse, state, &mut row);
        targets.extend(columns.iter().map(|&byte| row[byte]));
    }
    Dfa { classes, class_count: columns.len(), targets, accepts: sparse.accepts }
}

fn fill_row(sparse: &Sparse, state: StateId, row: &mut [StateId; 256]) {
    *row = [StateId::DEAD; 256];
    for edge in sparse.edges(state) {
        row[usize::from(edge.low)..=usize::from(edge.high)].fill(edge.target);
    }
}
