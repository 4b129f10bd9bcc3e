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

/// Whether only the general lexer can handle a token: it is a fence, or ends a line under layout.
fn is_unusual(table: &LexerTable, kind: u16) -> bool {
    table.kinds[usize::from(kind)].fence.is_some()
        || table.layout.is_some_and(|layout| layout.newline.raw() == kind)
}

/// The graph of one of the table's DFAs, with at most `limit` nodes and its keywords left in.
pub fn graph(table: &LexerTable, dfa: &Dfa, limit: usize) -> Graph {
    let mut graph = graph::build(dfa, &|kind| is_unusual(table, kind));
    graph::finish_at_leaves(&mut graph);
    graph::prune(&graph, limit)
}

/// The code for one of the table's DFAs.
pub fn plan(table: &LexerTable, dfa: &Dfa) -> Plan {
    let mut graph = graph::build(dfa, &|kind| is_unusual(table, kind));
    let keywords = keywords::extract(&mut graph);
    graph::finish_at_leaves(&mut graph);
    let mut graph = graph::prune(&graph, MAX_NODES);
    loops::give_single_entries(&mut graph, MAX_NODES_WITH_COPIES);
    let code = structure::structure(&graph);
    let mut looks_up = false;
    code.walk(&mut |code| looks_up |= matches!(code, Code::Return(Outcome::Word { .. })));
    Plan { code, keywords: keywords.filter(|_| looks_up) }
}
