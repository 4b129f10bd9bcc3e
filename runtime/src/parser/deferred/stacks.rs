//! The stacks of all threads as one graph, in which a node has an edge to each of its callers.
//!
//! Threads that call a rule at the same token share one *fresh* node, which may gain edges until
//! that token is consumed. It is then *kept*. If it has one edge, it is no more than a place to
//! return to, and all such nodes with equal edges become one. So threads with the same future meet,
//! even if they entered their rules at different tokens. Without that, `s = x*; x = A+;` would gain
//! a thread at each token.

use alloc::vec;
use alloc::vec::Vec;

use super::log::{Log, NONE};
use super::tables::{step, Graph};

#[derive(Clone, Copy)]
pub(crate) struct Thread {
    pub step: u32,
    pub node: u32,
    pub cell: u32,
    /// See `Arm`.
    pub floor: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// Where the caller goes on.
    pub step: u32,
    /// The caller's node. `NONE` for a node of the machine's stack that no thread has left yet.
    pub parent: u32,
    /// The caller's cell. For a node of the machine's stack, how many frames are left of that.
    pub cell: u32,
    /// The node's next edge, in `Stacks::edges`.
    pub next: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub edge: Edge,
    /// Whether it is a frame of the log. Otherwise its choices just continue those of its caller.
    pub is_frame: bool,
    /// Whether one path leads from it to the machine's stack.
    pub is_single: bool,
    /// Whether it stands for a part of the machine's stack.
    pub is_real: bool,
    /// Its latest visit, if that one names it.
    visit: u32,
    /// Of a kept node: the list of the nodes whose only edge leads to it.
    child: u32,
    sibling: u32,
}

const UNUSED: Node = Node {
    edge: Edge { step: step::FAIL, parent: NONE, cell: 0, next: NONE },
    is_frame: false,
    is_single: false,
    is_real: false,
    visit: NONE,
    child: NONE,
    sibling: NONE,
};

/// What is known of a callee's fresh node.
#[derive(Clone, Copy, Default)]
struct Fresh {
    round: u32,
    kept: u32,
}

/// A thread that came to a step in this round.
#[derive(Clone, Copy)]
struct Visit {
    thread: Thread,
    /// In `Stacks::firsts` the round, and in `Stacks::visits` the node's visit before this one.
    link: u32,
}

pub(crate) struct Stacks {
    /// The fresh node of each callee, and then the kept nodes, each after its callers' unless real.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    fresh: Vec<Fresh>,
    /// Counts up whenever all visits are to be forgotten.
    round: u32,
    /// The first visit to each step. Most steps get one a round, so this spares a search.
    firsts: Vec<Visit>,
    /// All other visits, in a list for each node.
    visits: Vec<Visit>,
    /// The nodes that `keep` has yet to come back to, each with its next edge.
    waiting: Vec<(u32, u32)>,
}

impl Stacks {
    pub fn new(graph: Graph<'_>) -> Self {
        let unvisited = Visit { thread: Thread { step: 0, node: 0, cell: 0, floor: 0 }, link: 0 };
        Stacks {
            nodes: vec![UNUSED; graph.callees],
            edges: Vec::new(),
            fresh: vec![Fresh::default(); graph.callees],
            round: 0,
            firsts: vec![unvisited; graph.steps.len()],
            visits: Vec::new(),
            waiting: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.nodes.truncate(self.fresh.len());
        self.edges.clear();
    }

    /// The number of the first kept node.
    pub fn first_kept(&self) -> usize {
        self.fresh.len()
    }

    /// Begins the work on a token.
    pub fn begin_token(&mut self) {
        if self.round > NONE / 2 {
            self.fresh.fill(Fresh::default());
            self.firsts.iter_mut().for_each(|visit| visit.link = 0);
            self.round = 0;
        }
        self.forget_visits();
    }

    #[inline(always)]
    pub fn forget_visits(&mut self) {
        self.round += 1;
        self.visits.clear();
    }

    /// A node for the lowest `depth` frames of the machine's stack.
    pub fn add_real(&mut self, depth: usize, child: u32) -> u32 {
        let edge = Edge { step: step::RETURN, parent: NONE, cell: depth as u32, next: NONE };
        self.nodes.push(Node { edge, is_single: true, is_real: true, child, ..UNUSED });
        self.nodes.len() as u32 - 1
    }

    /// Whether the thread is the first at its step and node. If not, the first takes it over.
    #[inline(always)]
    pub fn visit(&mut self, thread: Thread, log: &mut Log) -> bool {
        let first = &mut self.firsts[thread.step as usize];
        if first.link != self.round {
            *first = Visit { thread, link: self.round };
            true
        } else if (first.thread.node, first.thread.floor) == (thread.node, thread.floor) {
            log.merge(first.thread.cell, thread.cell);
            false
        } else {
            self.visit_node(thread, log)
        }
    }

    /// As `visit`, for a step that many nodes come to.
    #[inline(always)]
    pub fn visit_node(&mut self, thread: Thread, log: &mut Log) -> bool {
        let latest = self.latest_visit(thread.node);
        let mut at = latest;
        while let Some(&Visit { thread: earlier, link }) = self.visits.get(at as usize) {
            if (earlier.step, earlier.floor) == (thread.step, thread.floor) {
                log.merge(earlier.cell, thread.cell);
                return false;
            }
            at = link;
        }
        self.nodes[thread.node as usize].visit = self.visits.len() as u32;
        self.visits.push(Visit { thread, link: latest });
        true
    }

    #[inline(always)]
    fn latest_visit(&self, node: u32) -> u32 {
        let latest = self.nodes[node as usize].visit;
        match self.visits.get(latest as usize) {
            Some(visit) if visit.thread.node == node => latest,
            _ => NONE,
        }
    }

    /// Makes the callee's fresh node, with this edge. False if it has one already.
    #[inline(always)]
    pub fn open(&mut self, callee: u32, edge: Edge) -> bool {
        let fresh = &mut self.fresh[callee as usize];
        if fresh.round == self.round {
            return false;
        }
        *fresh = Fresh { round: self.round, kept: NONE };
        let node = &mut self.nodes[callee as usize];
        (node.edge, node.is_frame) = (edge, false);
        true
    }

    /// Adds a caller to a fresh node. If the callee has matched nothing already, it returns at once.
    #[inline(always)]
    pub fn join(&mut self, callee: u32, edge: Edge, log: &mut Log, threads: &mut Vec<Thread>) {
        let first = &mut self.nodes[callee as usize].edge;
        self.edges.push(Edge { next: first.next, ..edge });
        first.next = self.edges.len() as u32 - 1;
        let base = first.cell;
        let has_returned = self.nodes[callee as usize].is_frame;
        let mut at = if has_returned { self.latest_visit(callee) } else { NONE };
        while let Some(&Visit { thread, link }) = self.visits.get(at as usize) {
            if thread.step == step::RETURN {
                let cell = log.call(edge.cell, base, thread.cell);
                threads.push(Thread { step: edge.step, node: edge.parent, cell, ..thread });
            }
            at = link;
        }
    }

    /// The kept node for any node.
    #[inline(always)]
    fn kept(&self, node: u32) -> u32 {
        self.fresh.get(node as usize).map_or(node, |fresh| fresh.kept)
    }

    /// Keeps a node and its callers, once their token is consumed.
    #[inline(always)]
    pub fn keep(&mut self, node: u32, log: &mut Log) -> u32 {
        match self.kept(node) {
            NONE => self.keep_fresh(node, log),
            kept => kept,
        }
    }

    fn keep_fresh(&mut self, mut id: u32, log: &mut Log) -> u32 {
        let mut edge = self.nodes[id as usize].edge;
        loop {
            if self.kept(edge.parent) == NONE {
                self.waiting.push((id, edge.next));
                id = edge.parent;
                edge = self.nodes[id as usize].edge;
                continue;
            }
            let mut next = edge.next;
            while next == NONE {
                let kept = self.keep_one(id, log);
                self.fresh[id as usize].kept = kept;
                let Some(waiting) = self.waiting.pop() else { return kept };
                (id, next) = waiting;
            }
            edge = self.edges[next as usize];
        }
    }

    /// Keeps a node whose callers are kept.
    #[inline(always)]
    fn keep_one(&mut self, id: u32, log: &mut Log) -> u32 {
        let Node { mut edge, mut is_frame, .. } = self.nodes[id as usize];
        edge.parent = self.kept(edge.parent);
        if edge.next != NONE {
            edge.next = self.keep_edges(edge, is_frame, log);
            is_frame |= edge.next != NONE;
        }
        let (new, parent) = (self.nodes.len() as u32, edge.parent as usize);
        let mut sibling = NONE;
        if !is_frame {
            let mut twin = self.nodes[parent].child;
            while let Some(node) = self.nodes.get(twin as usize) {
                if node.edge.step == edge.step {
                    return twin;
                }
                twin = node.sibling;
            }
            sibling = core::mem::replace(&mut self.nodes[parent].child, new);
        }
        let is_single = edge.next == NONE && self.nodes[parent].is_single;
        self.nodes.push(Node { edge, is_frame, is_single, sibling, ..UNUSED });
        new
    }

    /// Leads the edges after `first` to kept nodes, and gives the list of those that differ. Once a
    /// node has returned, cells name its callers' cells, and those must stay as they are.
    fn keep_edges(&mut self, first: Edge, has_returned: bool, log: &mut Log) -> u32 {
        let caller =
            |edge: Edge| Thread { step: edge.step, node: edge.parent, cell: edge.cell, floor: 0 };
        self.forget_visits();
        self.visit(caller(first), log);
        let (mut at, mut list) = (first.next, NONE);
        while let Some(&edge) = self.edges.get(at as usize) {
            let kept = Edge { parent: self.kept(edge.parent), next: list, ..edge };
            if has_returned || self.visit(caller(kept), log) {
                (self.edges[at as usize], list) = (kept, at);
            }
            at = edge.next;
        }
        list
    }

    /// Visits each caller of a kept node, with the cell that it has if the node returns at `cell`.
    #[inline(always)]
    pub fn callers(&self, node: u32, cell: u32, log: &mut Log, mut visit: impl FnMut(Edge, u32)) {
        let Node { mut edge, is_frame, .. } = self.nodes[node as usize];
        let base = edge.cell;
        loop {
            visit(edge, if is_frame { log.call(edge.cell, base, cell) } else { cell });
            let Some(&next) = self.edges.get(edge.next as usize) else { return };
            edge = next;
        }
    }
}
