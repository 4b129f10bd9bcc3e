//! Matches a node's children with its shape, an automaton that runs from state 0 to state 1.
//!
//! Kinds are given as sorted codes: a token's id, or a node's id plus [`NODE_CODE`].

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use super::store::{Slot, GAP};

/// What sets the codes of nodes apart from those of tokens.
pub const NODE_CODE: u16 = 0x8000;

/// Views hold codes in 16 bits, and the table of labels in 32.
pub(super) trait Code: Ord + From<u16> {}

impl Code for u16 {}
impl Code for u32 {}

/// Two states, and the kinds of the child between them. With no kinds it takes no child.
pub(super) type Edge<'a, C> = (u32, u32, &'a [C]);

#[inline]
pub(super) fn fits<C: Code>(slot: Slot, kinds: &[C]) -> bool {
    let code = if slot.is_node() { slot.kind | NODE_CODE } else { slot.kind };
    slot.tag != GAP && kinds.binary_search(&code.into()).is_ok()
}

/// Reports, in order, each child that has a place in `shape`, and the edge that takes it.
pub(super) fn place<C: Code>(
    children: &[Slot],
    shape: &[Edge<'_, C>],
    report: &mut dyn FnMut(usize, u32),
) {
    match first_path(children, shape) {
        Some(path) => path
            .into_iter()
            .filter(|&(edge, _)| !shape[edge as usize].2.is_empty())
            .for_each(|(edge, child)| report(child, edge)),
        None => align(children, shape, report),
    }
}

fn count_states<C>(shape: &[Edge<'_, C>]) -> usize {
    shape.iter().map(|&(from, to, _)| from.max(to)).fold(1, u32::max) as usize + 1
}

/// The edges of an intact node, each with the number of children before it. The search is depth-first
/// in the order of the edges, so of several paths it finds the one that the parser took.
fn first_path<C: Code>(children: &[Slot], shape: &[Edge<'_, C>]) -> Option<Vec<(u32, usize)>> {
    const NONE: u32 = u32::MAX;
    let states = count_states(shape);
    // The edges from each state, as a list.
    let (mut first, mut next) = (vec![NONE; states], vec![NONE; shape.len()]);
    for (edge, &(from, ..)) in shape.iter().enumerate().rev() {
        next[edge] = mem::replace(&mut first[from as usize], edge as u32);
    }
    let mut seen = vec![false; (children.len() + 1) * states];
    let (mut path, mut edge, mut position) = (Vec::new(), first[0], 0);
    loop {
        if let Some(&(_, to, kinds)) = shape.get(edge as usize) {
            let takes = children.get(position).is_some_and(|&child| fits(child, kinds));
            let after = position + usize::from(takes);
            if (takes || kinds.is_empty())
                && !mem::replace(&mut seen[after * states + to as usize], true)
            {
                path.push((edge, position));
                if to == 1 && after == children.len() {
                    return Some(path);
                }
                (edge, position) = (first[to as usize], after);
                continue;
            }
        } else {
            (edge, position) = path.pop()?;
        }
        edge = next[edge as usize];
    }
}

/// The cheapest way to go on from one state with some of the children left.
#[derive(Clone, Copy)]
enum Move {
    Stop,
    /// The edge takes the next child.
    Take(u32),
    /// The edge is followed without a child.
    Pass(u32),
    /// The next child has no place.
    Drop,
}

// An intact node aligns at no cost. A gap takes one edge for free, but may stand for more or none.
const UNUSED_GAP: u64 = 1;
const MISSING_CHILD: u64 = 2;
const STRAY_CHILD: u64 = 1 << 20;

/// Reports the edge that each child of a broken node takes on the cheapest path through `shape`
/// (Viterbi's algorithm, run backward so that among equals an earlier edge takes the child).
fn align<C: Code>(children: &[Slot], shape: &[Edge<'_, C>], report: &mut dyn FnMut(usize, u32)) {
    let states = count_states(shape);
    let mut moves = vec![Move::Stop; (children.len() + 1) * states];
    let mut later = vec![u64::MAX; states];
    let mut costs = later.clone();
    costs[1] = 0;
    for (position, row) in moves.chunks_exact_mut(states).enumerate().rev() {
        let mut offer = |costs: &mut [u64], state: u32, cost: u64, step: Move| {
            let better = cost < costs[state as usize];
            if better {
                (costs[state as usize], row[state as usize]) = (cost, step);
            }
            better
        };
        if let Some(&child) = children.get(position) {
            later.copy_from_slice(&costs);
            costs.fill(u64::MAX);
            let is_gap = child.tag == GAP;
            for (edge, &(from, to, kinds)) in (0..).zip(shape) {
                if fits(child, kinds) || is_gap && !kinds.is_empty() {
                    offer(&mut costs, from, later[to as usize], Move::Take(edge));
                }
            }
            let penalty = if is_gap { UNUSED_GAP } else { STRAY_CHILD };
            for (state, cost) in (0..).zip(&later) {
                offer(&mut costs, state, cost.saturating_add(penalty), Move::Drop);
            }
        }
        // Edges are in the grammar's order, so going backward settles all but loops at once.
        let mut changed = true;
        while changed {
            changed = false;
            for (edge, &(from, to, kinds)) in shape.iter().enumerate().rev() {
                let penalty = if kinds.is_empty() { 0 } else { MISSING_CHILD };
                let cost = costs[to as usize].saturating_add(penalty);
                changed |= offer(&mut costs, from, cost, Move::Pass(edge as u32));
            }
        }
    }

    let (mut position, mut state) = (0, 0);
    while position < children.len() {
        match moves[position * states + state] {
            Move::Stop => break,
            Move::Take(edge) => {
                if children[position].tag != GAP {
                    report(position, edge);
                }
                (position, state) = (position + 1, shape[edge as usize].1 as usize);
            }
            Move::Pass(edge) => state = shape[edge as usize].1 as usize,
            Move::Drop => position += 1,
        }
    }
}
