//! Small byte automata that are built once and then placed in an NFA: a class spelled in UTF-8,
//! the trie of literals, `!"text"*` and a `@states` block.
//!
//! Paths are added in sorted order and share both prefixes and suffixes (Daciuk, Mihov, Watson and
//! Watson): once a later path has branched off above a node, that node is final, and gives way to
//! an equal one if there is one. This keeps a Unicode class to a few hundred nodes.

use crate::next::NextSet;
use index_vec::{IndexVec, define_index_type};
use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

define_index_type! {
    pub struct NodeId = u32;
}

/// The bytes from `low` to `high` lead to `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge<T> {
    pub low: u8,
    pub high: u8,
    pub target: T,
}

/// Appends an edge that lies above the others, joining it to the last if they touch and agree.
pub fn push_edge<T: PartialEq>(edges: &mut Vec<Edge<T>>, edge: Edge<T>) {
    match edges.last_mut() {
        Some(last) if last.target == edge.target && last.high + 1 == edge.low => {
            last.high = edge.high;
        }
        _ => edges.push(edge),
    }
}

/// What can happen at a node without reading a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// Go on with whatever follows the graph.
    Exit,
    Accept(u16, NextSet),
    Also(NodeId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Node {
    /// Ascending and disjoint.
    pub edges: Vec<Edge<NodeId>>,
    pub marks: Vec<Mark>,
}

/// It is entered at `Graph::ENTRY`.
#[derive(Clone, Debug)]
pub struct Graph {
    pub nodes: IndexVec<NodeId, Node>,
}

impl Graph {
    pub const ENTRY: NodeId = NodeId::from_raw_unchecked(0);

    /// One character out of `ranges`.
    pub fn class(ranges: &[(char, char)]) -> Graph {
        let mut builder = GraphBuilder::new();
        let exit = builder.node();
        builder.mark(exit, Mark::Exit);
        builder.spell(Graph::ENTRY, ranges.iter().map(|&(low, high)| (low, high, exit)));
        builder.finish()
    }

    /// One byte out of `ranges`, which ascend and are disjoint.
    pub fn bytes(ranges: &[(u8, u8)]) -> Graph {
        let target = Graph::ENTRY + 1;
        let edges = ranges.iter().map(|&(low, high)| Edge { low, high, target }).collect();
        let exit = Node { edges: Vec::new(), marks: vec![Mark::Exit] };
        Graph { nodes: IndexVec::from_vec(vec![Node { edges, marks: Vec::new() }, exit]) }
    }

    /// Accepts each text, none of which is empty, with its mark.
    pub fn trie(mut literals: Vec<(&str, Mark)>) -> Graph {
        literals.sort_by_key(|&(text, _)| text);
        let mut builder = GraphBuilder::new();
        for (text, mark) in literals {
            builder.extend_path(text.bytes().map(|byte| (byte, byte))).node.marks.push(mark);
        }
        builder.close_paths(Graph::ENTRY);
        builder.finish()
    }
}

/// A node on the latest path, which may still gain edges.
#[derive(Default)]
struct OpenNode {
    /// The bytes that lead here.
    bytes: (u8, u8),
    node: Node,
    /// The existing node that the path ends at, in place of `node`.
    stands_for: Option<NodeId>,
}

pub struct GraphBuilder {
    nodes: IndexVec<NodeId, Node>,
    finished: FxHashMap<Node, NodeId>,
    /// The root, then the latest path.
    path: Vec<OpenNode>,
}

impl GraphBuilder {
    /// A graph that has only its entry.
    pub fn new() -> Self {
        GraphBuilder {
            nodes: IndexVec::from_vec(vec![Node::default()]),
            finished: FxHashMap::default(),
            path: vec![OpenNode::default()],
        }
    }

    pub fn node(&mut self) -> NodeId {
        self.nodes.push(Node::default())
    }

    pub fn mark(&mut self, node: NodeId, mark: Mark) {
        self.nodes[node].marks.push(mark);
    }

    /// Gives `node` its edges, as ascending and disjoint ranges of characters.
    pub fn spell(&mut self, node: NodeId, edges: impl IntoIterator<Item = (char, char, NodeId)>) {
        for (low, high, target) in edges {
            for sequence in Utf8Sequences::new(low, high) {
                let bytes = sequence.as_slice().iter().map(|range| (range.start, range.end));
                self.extend_path(bytes).stands_for = Some(target);
            }
        }
        self.close_paths(node);
    }

    pub fn finish(self) -> Graph {
        Graph { nodes: self.nodes }
    }

    /// Adds a path that sorts after all earlier ones, and returns its end.
    fn extend_path(&mut self, bytes: impl Iterator<Item = (u8, u8)> + Clone) -> &mut OpenNode {
        let pairs = bytes.clone().zip(&self.path[1..]);
        let shared = pairs.take_while(|(bytes, open)| *bytes == open.bytes).count();
        self.finish_below(shared);
        self.path.extend(bytes.skip(shared).map(|bytes| OpenNode { bytes, ..OpenNode::default() }));
        self.path.last_mut().expect("the root stays")
    }

    fn close_paths(&mut self, root: NodeId) {
        self.finish_below(0);
        self.nodes[root].edges = std::mem::take(&mut self.path[0].node.edges);
    }

    fn finish_below(&mut self, depth: usize) {
        while self.path.len() > depth + 1 {
            let OpenNode { bytes: (low, high), node, stands_for } =
                self.path.pop().expect("it is not empty");
            let target = stands_for.unwrap_or_else(|| {
                *self.finished.entry(node).or_insert_with_key(|node| self.nodes.push(node.clone()))
            });
            let parent = self.path.last_mut().expect("the root stays");
            push_edge(&mut parent.node.edges, Edge { low, high, target });
        }
    }
}

/// Splits all characters into the fewest ranges, ascending, such that each of `ranges` is a union
/// of some.
pub fn atoms(ranges: impl Iterator<Item = (char, char)>) -> Vec<(char, char)> {
    let bounds = ranges.flat_map(|(low, high)| [Some(low), (high..=char::MAX).nth(1)]);
    let mut starts: Vec<char> = bounds.flatten().chain(['\0']).collect();
    starts.sort_unstable();
    starts.dedup();
    let ends = starts[1..].iter().filter_map(|&next| ('\0'..next).next_back());
    starts.iter().copied().zip(ends.chain([char::MAX])).collect()
}

/// Appends a range of characters that lies directly above the one before, or joins the two.
pub fn push_char_edge(edges: &mut Vec<(char, char, NodeId)>, edge: (char, char, NodeId)) {
    match edges.last_mut() {
        Some(last) if last.2 == edge.2 && (last.1..=edge.0).nth(1) == Some(edge.0) => {
            last.1 = edge.1;
        }
        _ => edges.push(edge),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_share_prefixes_and_suffixes() {
        let mark = Mark::Accept(1, NextSet::ANY);
        let trie = Graph::trie(vec![("output", mark), ("input", mark), ("inlet", mark)]);
        // The entry; i, in, inl; o, ou, out; and before "ut", before "t" and at the end.
        assert_eq!(trie.nodes.len(), 10);
    }

    #[test]
    fn literals_of_different_tokens_keep_their_ends_apart() {
        let accept = |token| Mark::Accept(token, NextSet::ANY);
        assert_eq!(Graph::trie(vec![("at", accept(1)), ("it", accept(2))]).nodes.len(), 5);
    }

    #[test]
    fn any_character_takes_the_nine_states_of_utf8() {
        assert_eq!(Graph::class(&[('\0', char::MAX)]).nodes.len(), 9);
    }
}
