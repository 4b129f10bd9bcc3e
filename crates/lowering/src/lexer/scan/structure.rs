//! A graph whose cycles have single entries in, nested blocks and loops out (Ramsey, "Beyond
//! Relooper").
//!
//! A node with one way in is placed at that edge. One with several follows a labelled block, which
//! its immediate dominator opens and the edges leave by `break`. The head of a cycle is a `loop`.
//! The state is then the program counter, and each node has branch history of its own.

use super::graph::{Graph, NON_ASCII, NodeId, Outcome, START, Step};
use super::loops::edges_within;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::NodeIndex;
use petgraph::visit::{DfsPostOrder, Walker};

/// Control never leaves a piece of code by its end.
#[derive(Clone, Debug)]
pub enum Code {
    Loop {
        label: Label,
        body: Box<Code>,
    },
    /// `Break(label)` in `body` goes on with `then`.
    Block {
        label: Label,
        body: Box<Code>,
        then: Box<Code>,
    },
    /// Passes a run, and then branches on the next byte. The last arm takes every other byte, and
    /// the end of input is a miss.
    Branch {
        run: Option<Run>,
        arms: Vec<Arm>,
    },
    /// Consumes `text`, or misses.
    Literal {
        text: Vec<u8>,
        then: Box<Code>,
    },
    Break(Label),
    Continue(Label),
    Return(Outcome),
}

#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub node: NodeId,
    /// A token that the node leads to.
    pub purpose: u16,
}

/// A self-loop.
#[derive(Clone, Debug)]
pub struct Run {
    pub members: u128,
    /// How many bytes to test one by one before turning to vectors.
    pub singly: usize,
    /// If it takes non-ASCII characters too: the lead bytes that it does not.
    pub text: Option<Vec<u8>>,
    pub purpose: u16,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub ascii: u128,
    pub non_ascii: bool,
    pub consumes: bool,
    /// Whether it leads straight to a self-loop.
    pub starts_run: bool,
    pub code: Code,
}

pub fn structure(graph: &Graph) -> Code {
    let edges = edges_within(graph, &graph.indices().collect::<Vec<_>>());
    let root = NodeIndex::new(START.index());
    let postorder: Vec<NodeId> = DfsPostOrder::new(&edges, root)
        .iter(&edges)
        .map(|node| NodeId::new(node.index()))
        .collect();
    let mut shape = Shape {
        graph,
        finished: index_vec![0; graph.len()],
        ways_in: index_vec![0; graph.len()],
        heads_cycle: index_vec![false; graph.len()],
        joins: index_vec![Vec::new(); graph.len()],
    };
    for (rank, &id) in postorder.iter().enumerate() {
        shape.finished[id] = rank;
    }
    for &id in &postorder {
        for target in shape.steps(id).keys().filter_map(|step| step.target()) {
            if shape.goes_back(id, target) {
                shape.heads_cycle[target] = true;
            } else {
                shape.ways_in[target] += 1;
            }
        }
    }
    let dominators = simple_fast(&edges, root);
    for &id in postorder.iter().filter(|&&id| shape.ways_in[id] > 1) {
        if let Some(dominator) = dominators.immediate_dominator(NodeIndex::new(id.index())) {
            shape.joins[dominator.index()].push(id);
        }
    }
    shape.node(START)
}

struct Shape<'a> {
    graph: &'a Graph,
    /// Each node's place in postorder.
    finished: IndexVec<NodeId, usize>,
    /// The arms that lead forward to each node.
    ways_in: IndexVec<NodeId, usize>,
    heads_cycle: IndexVec<NodeId, bool>,
    /// The nodes with several ways in that each node immediately dominates, the last one first.
    joins: IndexVec<NodeId, Vec<NodeId>>,
}

impl Shape<'_> {
    /// A node's distinct steps apart from its self-loop, each with its ASCII bytes.
    fn steps(&self, id: NodeId) -> IndexMap<Step, u128> {
        let mut steps = IndexMap::<Step, u128>::new();
        for (byte, &step) in self.graph[id].steps.iter().enumerate() {
            if step != Step::Goto(id) {
                *steps.entry(step).or_default() |= if byte < NON_ASCII { 1 << byte } else { 0 };
            }
        }
        steps
    }

    fn goes_back(&self, from: NodeId, to: NodeId) -> bool {
        self.finished[to] >= self.finished[from]
    }

    fn label(&self, node: NodeId) -> Label {
        Label { node, purpose: self.graph[node].purpose }
    }

    fn node(&self, id: NodeId) -> Code {
        let mut code = self.literal(id).unwrap_or_else(|| self.branch(id));
        for &join in self.joins[id].iter().rev() {
            let then = Box::new(self.node(join));
            code = Code::Block { label: self.label(join), body: Box::new(code), then };
        }
        if self.heads_cycle[id] {
            code = Code::Loop { label: self.label(id), body: Box::new(code) };
        }
        code
    }

    fn follow(&self, from: NodeId, step: Step) -> Code {
        match step {
            Step::Finish(outcome) => Code::Return(outcome),
            Step::Goto(to) | Step::Enter(to) => {
                if self.goes_back(from, to) {
                    Code::Continue(self.label(to))
                } else if self.ways_in[to] > 1 {
                    Code::Break(self.label(to))
                } else {
                    self.node(to)
                }
            }
        }
    }

    fn branch(&self, id: NodeId) -> Code {
        let node = &self.graph[id];
        let members = self.graph[id].members;
        let run = (members != 0).then(|| Run {
            members,
            singly: node.singly(),
            text: node.text.clone(),
            purpose: node.purpose,
        });
        let arm = |(step, ascii): (Step, u128)| Arm {
            ascii,
            non_ascii: node.steps[NON_ASCII] == step,
            consumes: matches!(step, Step::Goto(_)),
            starts_run: matches!(step, Step::Goto(to) if self.graph[to].members != 0),
            code: self.follow(id, step),
        };
        let mut arms: Vec<Arm> = self.steps(id).into_iter().map(arm).collect();
        // The arm whose pattern would be longest needs none.
        let ranges =
            |arm: &Arm| (arm.ascii & !(arm.ascii << 1)).count_ones() + u32::from(arm.non_ascii);
        let rank = |arm: &Arm| (matches!(arm.code, Code::Return(Outcome::Miss)), ranges(arm));
        if let Some(last) = (0..arms.len()).max_by_key(|&index| rank(&arms[index])) {
            arms[last..].rotate_left(1);
        }
        Code::Branch { run, arms }
    }

    /// The one byte that a node does not miss on, if it consumes it.
    fn only_step(&self, id: NodeId) -> Option<(u8, Step)> {
        let steps = (0..).zip(self.graph[id].steps);
        let mut steps = steps.filter(|&(_, step)| step != Step::Finish(Outcome::Miss));
        let (byte, step) = steps.next().filter(|_| steps.next().is_none())?;
        let consumes = matches!(step, Step::Goto(_) | Step::Finish(Outcome::Last { .. }));
        (consumes && step != Step::Goto(id)).then_some((byte, step))
    }

    /// Compares a chain of such nodes at once.
    fn literal(&self, id: NodeId) -> Option<Code> {
        let (byte, mut step) = self.only_step(id)?;
        let (mut last, mut text) = (id, vec![byte]);
        while let Step::Goto(next) = step
            && self.ways_in[next] == 1
            && !self.heads_cycle[next]
            && let Some((byte, after)) = self.only_step(next)
        {
            text.push(byte);
            (last, step) = (next, after);
        }
        if let Step::Finish(Outcome::Last { kind }) = step {
            step = Step::Finish(Outcome::Token { kind, back: 0 });
        }
        (text.len() > 1).then(|| Code::Literal { text, then: Box::new(self.follow(last, step)) })
    }
}

impl Code {
    /// Calls `visit` on this code and all that it holds.
    pub fn walk(&self, visit: &mut dyn FnMut(&Code)) {
        visit(self);
        match self {
            Code::Loop { body: inner, .. } | Code::Literal { then: inner, .. } => inner.walk(visit),
            Code::Block { body, then, .. } => {
                body.walk(visit);
                then.walk(visit);
            }
            Code::Branch { arms, .. } => arms.iter().for_each(|arm| arm.code.walk(visit)),
            Code::Break(_) | Code::Continue(_) | Code::Return(_) => {}
        }
    }
}
