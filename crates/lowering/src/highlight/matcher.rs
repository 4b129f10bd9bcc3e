//! Runs a `Painter` over a node's children, following all paths in step as a Pike VM does.
//!
//! The explorer's `colours.ts` is a port of this file.

use std::collections::VecDeque;

use super::{Paint, PaintEdge, Painter};
use crate::views::ChildKind;

/// A state, and the last entry of the path to it.
type Thread = (usize, Option<usize>);

impl Painter {
    /// The paint of each child. Trivia and garbage must have been left out.
    ///
    /// In a broken node, a child that fits nowhere next goes to the nearest later place that it
    /// fits, or else gets no paint.
    pub fn paints(&self, children: &[ChildKind]) -> Vec<Option<Paint>> {
        // Each entry has a child's paint, and the entry of the child before it.
        let mut paths: Vec<(Option<Paint>, Option<usize>)> = Vec::new();
        let mut threads: Vec<Thread> = vec![(0, None)];
        for child in children {
            let fits = |(edge, _): &(&PaintEdge, _)| edge.kinds.binary_search(child).is_ok();
            let mut taken: Vec<_> = self.next_edges(&threads).0.into_iter().filter(fits).collect();
            if taken.is_empty() {
                taken.extend(self.later_edges(&threads).into_iter().filter(fits));
            }
            let mut extend = |state, paint, path| {
                paths.push((paint, path));
                (state, Some(paths.len() - 1))
            };
            threads = match taken.is_empty() {
                true => threads.iter().map(|&(state, path)| extend(state, None, path)).collect(),
                false => {
                    taken.iter().map(|(edge, path)| extend(edge.to, edge.paint, *path)).collect()
                }
            };
        }
        let (_, last) = self.next_edges(&threads).1.unwrap_or(threads[0]);
        let path = std::iter::successors(last, |&entry| paths[entry].1);
        let mut paints: Vec<_> = path.map(|entry| paths[entry].0).collect();
        paints.reverse();
        paints
    }

    /// The edges that can take the next child, the preferred first, and the first thread that can end.
    fn next_edges(&self, threads: &[Thread]) -> (Vec<(&PaintEdge, Option<usize>)>, Option<Thread>) {
        let (mut is_seen, mut edges, mut end) = (vec![false; self.states.len()], Vec::new(), None);
        for &(start, path) in threads {
            let (mut open, mut reached) = (Vec::new(), Some(start));
            loop {
                if let Some(state) = reached.take().filter(|&state| !is_seen[state]) {
                    is_seen[state] = true;
                    end = end.or((state == 1).then_some((state, path)));
                    open.extend(self.states[state].iter().rev());
                }
                match open.pop() {
                    Some(edge) if edge.kinds.is_empty() => reached = Some(edge.to),
                    Some(edge) => edges.push((edge, path)),
                    None => break,
                }
            }
        }
        (edges, end)
    }

    /// Every edge that lies ahead, the nearest first.
    fn later_edges(&self, threads: &[Thread]) -> Vec<(&PaintEdge, Option<usize>)> {
        let (mut is_seen, mut edges) = (vec![false; self.states.len()], Vec::new());
        let mut queue = VecDeque::from(threads.to_vec());
        while let Some((state, path)) = queue.pop_front() {
            if !std::mem::replace(&mut is_seen[state], true) {
                edges.extend(self.states[state].iter().map(|edge| (edge, path)));
                queue.extend(self.states[state].iter().map(|edge| (edge.to, path)));
            }
        }
        edges
    }
}
