//! One mode's DFA in, the control flow of its direct code out. The interpreter runs the
//! graph that the code is made from.
//!
//! The code gives the DFA's longest match, a miss, or a restart in the table. Its size has a fixed
//! bound, whatever the DFA's.

mod graph;
mod keywords;
mod loops;
mod structure;

pub use graph::{Graph, NON_ASCII, NodeId, Outcome, Step, ranges};
pub use keywords::KeywordHash;
pub use structure::{Arm, Code, Label, Run};

use crate::lexer::table::LexerTable;
use ellkay_automata::Dfa;

/// The most states in code, nearest the start first. Neither keywords nor the last states of
/// tokens count.
const MAX_NODES: usize = 128;

/// The most with those that are copied to give loops a single entry.
const MAX_NODES_WITH_COPIES: usize = 192;

pub struct Plan {
    pub code: Code,
    pub keywords: Option<KeywordHash>,
}

/// Which lexer has the `NEWLINE` of `@layout`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    Fast,
    General,
}

/// Only the general lexer can handle a fence.
fn build(table: &LexerTable, dfa: &Dfa, line_ends: LineEnds) -> Graph {
    let layout = table.layout.filter(|_| line_ends == LineEnds::General);
    let is_unusual = |kind: u16| {
        table.kinds[usize::from(kind)].fence.is_some()
            || layout.is_some_and(|layout| layout.newline.raw() == kind)
    };
    graph::build(dfa, &is_unusual)
}

/// The graph of one of the table's DFAs, with at most `limit` nodes and its keywords left in.
pub fn graph(table: &LexerTable, dfa: &Dfa, limit: usize) -> Graph {
    let mut graph = build(table, dfa, LineEnds::Fast);
    graph::finish_at_leaves(&mut graph);
    graph::prune(&graph, limit)
}

/// The code for one of the table's DFAs.
pub fn plan(table: &LexerTable, dfa: &Dfa, line_ends: LineEnds) -> Plan {
    let mut graph = build(table, dfa, line_ends);
    let keywords = keywords::extract(&mut graph);
    graph::finish_at_leaves(&mut graph);
    let mut graph = graph::prune(&graph, MAX_NODES);
    loops::give_single_entries(&mut graph, MAX_NODES_WITH_COPIES);
    let code = structure::structure(&graph);
    let mut looks_up = false;
    code.walk(&mut |code| looks_up |= matches!(code, Code::Return(Outcome::Word { .. })));
    Plan { code, keywords: keywords.filter(|_| looks_up) }
}
