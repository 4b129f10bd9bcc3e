//! One mode's DFA in, the control flow of its direct code out. The printer makes no decisions
//! about it.
//!
//! The code gives the DFA's longest match, a miss, or a restart in the table. Its size has a fixed
//! bound, whatever the DFA's.

mod graph;
mod keywords;
mod loops;
mod structure;

pub use graph::Outcome;
pub use keywords::KeywordHash;
pub use structure::{Arm, Code, Label, Run};

use ellkay_automata::Dfa;

/// The most states in code, nearest the start first. No shipped grammar comes close, since neither
/// keywords nor the last states of tokens count.
const MAX_NODES: usize = 128;

/// The most with those that are copied to give loops a single entry.
const MAX_NODES_WITH_COPIES: usize = 192;

pub struct Plan {
    pub code: Code,
    pub keywords: Option<KeywordHash>,
}

/// Tokens for which `is_unusual` holds are left to the general lexer.
pub fn plan(dfa: &Dfa, is_unusual: &dyn Fn(u16) -> bool) -> Plan {
    let mut graph = graph::build(dfa, is_unusual);
    let keywords = keywords::extract(&mut graph);
    graph::finish_at_leaves(&mut graph);
    let mut graph = graph::prune(&graph, MAX_NODES);
    loops::give_single_entries(&mut graph, MAX_NODES_WITH_COPIES);
    let code = structure::structure(&graph);
    let mut looks_up = false;
    code.walk(&mut |code| looks_up |= matches!(code, Code::Return(Outcome::Word { .. })));
    Plan { code, keywords: keywords.filter(|_| looks_up) }
}
