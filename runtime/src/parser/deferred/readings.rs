//! From live threads to choices for the machine. A *reading* is a thread with one path through the
//! graph of stacks, and its history is the one that it would have if every open rule ended now.

use alloc::vec;
use alloc::vec::Vec;

use super::log::NONE;
use super::tables::Graph;
use super::threads::Threads;

/// With more readings than this, no search is made for what they agree on.
const MOST_READINGS: usize = 32;

impl Threads {
    pub fn is_one_reading(&self) -> bool {
        matches!(self.live[..], [only] if self.stacks.nodes[only.node as usize].is_single)
    }

    /// The last cell of the only reading.
    pub fn only_history(&mut self) -> u32 {
        let (mut node, mut cell) = (self.live[0].node, self.live[0].cell);
        while !self.stacks.nodes[node as usize].is_real {
            self.stacks.callers(node, cell, &mut self.log, |edge, after| {
                (node, cell) = (edge.parent, after)
            });
        }
        cell
    }

    /// One cell for the histories of all readings.
    pub fn all_histories(&mut self) -> u32 {
        let (stacks, log) = (&self.stacks, &mut self.log);
        // By node. Real nodes share the first place, which is a fresh node's or their own.
        let mut cells = vec![NONE; stacks.nodes.len()];
        let mut arrivals: Vec<_> = self.live.iter().map(|it| (it.node, it.cell)).collect();
        for id in (0..stacks.nodes.len()).rev() {
            for (node, cell) in arrivals.drain(..) {
                let place = if stacks.nodes[node as usize].is_real { 0 } else { node as usize };
                cells[place] =
                    if cells[place] == NONE { cell } else { log.either(cells[place], cell) };
            }
            if id > 0 && cells[id] != NONE {
                stacks.callers(id as u32, cells[id], log, |edge, cell| {
                    arrivals.push((edge.parent, cell))
                });
            }
        }
        cells[0]
    }

    /// The first arms of every reading's best history, if they are at least half of the first
    /// one's. Whatever comes next, the winner begins with those.
    pub fn agreement(&mut self, graph: Graph<'_>) -> Option<Vec<u32>> {
        let mut todo: Vec<_> = self.live.iter().map(|it| (it.node, it.cell)).collect();
        let mut histories = Vec::new();
        while let Some((node, cell)) = todo.pop() {
            if self.stacks.nodes[node as usize].is_real {
                histories.push(cell);
            } else {
                self.stacks.callers(node, cell, &mut self.log, |edge, cell| {
                    todo.push((edge.parent, cell))
                });
            }
            if histories.len() + todo.len() > MOST_READINGS {
                return None;
            }
        }
        let (mut agreed, mut arms) = (Vec::new(), Vec::new());
        self.log.settle(histories[0], &mut agreed);
        let enough = agreed.len().div_ceil(2);
        for &history in &histories[1..] {
            self.log.settle(history, &mut arms);
            let shared = agreed.iter().zip(&arms).take_while(|(one, other)| one == other).count();
            agreed.truncate(shared);
            // A floor is not handed over, so the arm that raised it is not either.
            while agreed.last().is_some_and(|&arm| graph.arm(arm).floor != 0) {
                agreed.pop();
            }
            if agreed.len() < enough {
                return None;
            }
        }
        Some(agreed)
    }
}
