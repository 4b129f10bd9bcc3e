//! A DFA in, the graph that direct code follows out.
//!
//! The graph has ASCII edges only. A non-ASCII character either stays in a loop that takes all of
//! them, or restarts the token in the mode's table; so a Unicode class costs no code. Whatever the
//! graph leaves out goes to the table in the same way.

use ellkay_automata::{Accept, Dfa, StateId};
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::RangeInclusive;

define_index_type! {
    pub struct NodeId = u32;
}

pub const START: NodeId = NodeId::from_raw_unchecked(0);

/// The index in `Node::steps` that stands for every non-ASCII byte.
pub const NON_ASCII: usize = 128;

/// The most states to look at. Keywords fold into one node later, so this is far more than is printed.
const MAX_STATES: usize = 16_384;

/// The farthest that code backs up by itself. A bound keeps lexing linear.
const MAX_BACK_UP: u8 = 8;

/// The most lead bytes that a loop over text may leave to the table, as XML's does for U+FFFE.
const MAX_EXCLUDED_LEADS: usize = 2;

/// How a scan ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// A token that ends `back` bytes before the byte under examination.
    Token {
        kind: u16,
        back: u8,
    },
    /// A token that ends with the byte under examination.
    Last {
        kind: u16,
    },
    /// A keyword if the hash finds one, and otherwise `name`.
    Word {
        name: u16,
    },
    /// Start again in the table.
    Table,
    Miss,
}

/// What a node does with one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Consumes it.
    Goto(NodeId),
    /// Leaves a non-ASCII character to the target's loop.
    Enter(NodeId),
    Finish(Outcome),
}

impl Step {
    pub fn target(self) -> Option<NodeId> {
        match self {
            Step::Goto(target) | Step::Enter(target) => Some(target),
            Step::Finish(_) => None,
        }
    }

    /// The same kind of step to another node.
    pub fn to(self, target: NodeId) -> Step {
        match self {
            Step::Goto(_) => Step::Goto(target),
            Step::Enter(_) => Step::Enter(target),
            Step::Finish(_) => self,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    /// By ASCII byte, and then `NON_ASCII`. A `Goto` to the node itself is its self-loop.
    pub steps: [Step; 129],
    /// The ASCII bytes of the self-loop, as a bit set.
    pub members: u128,
    /// If the self-loop takes non-ASCII characters too: the lead bytes that it does not.
    pub text: Option<Vec<u8>>,
    /// The token that ends here whatever follows, unless the general lexer must handle it.
    pub kind: Option<u16>,
    /// The lowest token that can be reached from here, for naming.
    pub purpose: u16,
}

impl Node {
    /// How many bytes of the self-loop to test one by one before turning to vectors. Runs of a
    /// narrow class are often short and regular: a single space, a few digits. Testing those singly
    /// gains about a third on JSON. Names and text vary, and gain nothing.
    pub fn singly(&self) -> usize {
        const NARROW: u32 = 24;
        match self.members.count_ones() {
            NARROW.. => 0,
            _ if self.members >> b' ' & 1 == 1 => 1,
            _ => 3,
        }
    }
}

pub type Graph = IndexVec<NodeId, Node>;

/// The graph of `dfa`, numbered breadth first. Tokens for which `is_unusual` holds become misses.
pub fn build(dfa: &Dfa, is_unusual: &dyn Fn(u16) -> bool) -> Graph {
    let mut states = IndexSet::<_, FxBuildHasher>::from_iter([StateId::START]);
    let mut graph = Graph::new();
    while let Some(&state) = states.get_index(graph.len()) {
        let mut visit = |target: StateId| {
            (states.len() < MAX_STATES || states.contains(&target))
                .then(|| NodeId::new(states.insert_full(target).0))
        };
        let mut steps = [Step::Finish(Outcome::Miss); 129];
        for (byte, step) in (0..0x80).zip(&mut steps) {
            let target = dfa.step(state, byte);
            if target != StateId::DEAD {
                *step = visit(target).map_or(Step::Finish(Outcome::Table), Step::Goto);
            }
        }
        let looping = (0..0x80).filter(|&byte| dfa.step(state, byte) == state);
        let members = looping.fold(0, |set, byte| set | 1 << byte);
        let may_skip = |target| state != StateId::START || may_skip_from_start(dfa, target);
        let text = text_loop(dfa, state).filter(|_| may_skip(state));
        if (0x80..=0xff).any(|byte| dfa.step(state, byte) != StateId::DEAD) {
            steps[NON_ASCII] = text_entry(dfa, state)
                .filter(|&target| may_skip(target))
                .and_then(&mut visit)
                .map_or(Step::Finish(Outcome::Table), Step::Enter);
        }
        let accept = dfa.accept(state);
        let kind = match *accept {
            Accept::Token(kind) if !is_unusual(kind) => Some(kind),
            _ => None,
        };
        let purpose = accept.cases().next().map_or(u16::MAX, |(kind, _)| kind);
        graph.push(Node { steps, members, text, kind, purpose });
    }
    let accepts: IndexVec<NodeId, _> = states.iter().map(|&state| dfa.accept(state)).collect();
    fill_dead_ends(&mut graph, &accepts, is_unusual);
    spread_purposes(&mut graph);
    graph
}

/// The ranges of the bytes after `lead` in valid UTF-8.
fn continuations(lead: u8) -> impl Iterator<Item = RangeInclusive<u8>> {
    let second = match lead {
        0xe0 => 0xa0..=0xbf,
        0xed => 0x80..=0x9f,
        0xf0 => 0x90..=0xbf,
        0xf4 => 0x80..=0x8f,
        _ => 0x80..=0xbf,
    };
    let rest = lead.leading_ones() as usize - 2;
    [second].into_iter().chain(std::iter::repeat_n(0x80..=0xbf, rest))
}

const LEADS: RangeInclusive<u8> = 0xc2..=0xf4;

/// Where the characters that begin with `lead` go, if all take the same path.
fn after_lead(dfa: &Dfa, state: StateId, lead: u8) -> Option<StateId> {
    let mut state = dfa.step(state, lead);
    for bytes in continuations(lead) {
        let next = dfa.step(state, *bytes.start());
        let (row, classes) = (dfa.row(state), &dfa.classes()[usize::from(*bytes.start())..]);
        let mut classes = classes[..bytes.len()].iter();
        if next == StateId::DEAD || !classes.all(|&class| row[usize::from(class)] == next) {
            return None;
        }
        state = next;
    }
    Some(state)
}

/// If `state` loops on ASCII bytes and on nearly all other characters: the other lead bytes.
fn text_loop(dfa: &Dfa, state: StateId) -> Option<Vec<u8>> {
    (0..0x80).find(|&byte| dfa.step(state, byte) == state)?;
    let excluded = LEADS.filter(|&lead| after_lead(dfa, state, lead) != Some(state));
    let excluded: Vec<u8> = excluded.take(MAX_EXCLUDED_LEADS + 1).collect();
    (excluded.len() <= MAX_EXCLUDED_LEADS).then_some(excluded)
}

/// Another state's loop over text that may take over at a non-ASCII byte: every character that
/// the loop passes would have led into it. At any other it stops, and the token goes to the table.
fn text_entry(dfa: &Dfa, state: StateId) -> Option<StateId> {
    let target = LEADS.rev().find_map(|lead| after_lead(dfa, state, lead))?;
    let excluded = text_loop(dfa, target).filter(|_| target != state)?;
    let mut passed = LEADS.filter(|lead| !excluded.contains(lead));
    passed.all(|lead| after_lead(dfa, state, lead) == Some(target)).then_some(target)
}

/// Whether the loop over text of `target` may take a scan's first byte. After a piece with `more`,
/// that can lie inside a character, where a loop that trusts its input to be UTF-8 would pass it.
fn may_skip_from_start(dfa: &Dfa, target: StateId) -> bool {
    let all_lead = |from, to| (0x80..=0xbf).all(|byte| dfa.step(from, byte) == to);
    all_lead(StateId::START, StateId::DEAD)
        || all_lead(StateId::START, target) && all_lead(target, target)
}

/// Gives each byte that has no edge its token: the one that ends there, or else the one to back up
/// to, if that is the same on every path. After `1.` in `1.max(2)`, say, it is one byte back.
fn fill_dead_ends(
    graph: &mut Graph,
    accepts: &IndexVec<NodeId, &Accept>,
    is_unusual: &dyn Fn(u16) -> bool,
) {
    let ending = |node: NodeId, byte: usize, earlier: Outcome| {
        let kind = accepts[node].before(Some(byte as u8));
        kind.map_or(earlier, |kind| Outcome::Token { kind, back: 0 })
    };
    // Each entry changes at most twice: from unseen to a token, and from that to a miss.
    let mut earlier: IndexVec<NodeId, Option<Outcome>> = graph.iter().map(|_| None).collect();
    earlier[START] = Some(Outcome::Miss);
    let mut work = vec![START];
    while let Some(node) = work.pop() {
        let own = earlier[node].unwrap_or(Outcome::Miss);
        for (byte, &step) in graph[node].steps.iter().enumerate() {
            let Some(target) = step.target() else { continue };
            let mut outcome = match (step, ending(node, byte, own)) {
                (Step::Goto(_), Outcome::Token { kind, back })
                    if back < MAX_BACK_UP && graph[target].text.is_none() =>
                {
                    Outcome::Token { kind, back: back + 1 }
                }
                _ => Outcome::Miss,
            };
            if earlier[target].is_some_and(|known| known != outcome) {
                outcome = Outcome::Miss;
            }
            if earlier[target].replace(outcome) != Some(outcome) {
                work.push(target);
            }
        }
    }
    for (id, node) in graph.iter_mut_enumerated() {
        for (byte, step) in node.steps.iter_mut().enumerate() {
            if *step == Step::Finish(Outcome::Miss) {
                match ending(id, byte, earlier[id].unwrap_or(Outcome::Miss)) {
                    Outcome::Token { kind, .. } if is_unusual(kind) => {}
                    outcome => *step = Step::Finish(outcome),
                }
            }
        }
    }
}

/// Names each node that accepts nothing after a token that it leads to. A few passes are enough
/// for a name.
fn spread_purposes(graph: &mut Graph) {
    for _ in 0..4 {
        for id in graph.indices().rev() {
            if graph[id].purpose == u16::MAX {
                let purposes = successors(&graph[id]).map(|target| graph[target].purpose);
                graph[id].purpose = purposes.min().unwrap_or(u16::MAX);
            }
        }
    }
}

/// The targets of a node's steps, with repeats.
pub fn successors(node: &Node) -> impl Iterator<Item = NodeId> + '_ {
    node.steps.iter().filter_map(|step| step.target())
}

/// Ends each token that nothing can extend at its last byte, with no look at the next.
pub fn finish_at_leaves(graph: &mut Graph) {
    let leaves: IndexVec<NodeId, Option<Outcome>> = graph
        .iter()
        .map(|node| match node.steps[0] {
            first if node.steps.iter().any(|&step| step != first) => None,
            Step::Finish(Outcome::Token { kind, back: 0 }) if node.kind.is_some() => {
                Some(Outcome::Last { kind })
            }
            Step::Finish(Outcome::Miss) => Some(Outcome::Miss),
            _ => None,
        })
        .collect();
    for step in graph.iter_mut().flat_map(|node| &mut node.steps) {
        if let Some(outcome) = step.target().and_then(|target| leaves[target]) {
            *step = Step::Finish(outcome);
        }
    }
}

/// Keeps the first `limit` nodes that the start reaches, breadth first, and sends the steps to any
/// others to the table.
pub fn prune(graph: &Graph, limit: usize) -> Graph {
    let mut kept = IndexSet::<_, FxBuildHasher>::from_iter([START]);
    let mut pruned = Graph::new();
    while let Some(&id) = kept.get_index(pruned.len()) {
        let mut node = graph[id].clone();
        for step in &mut node.steps {
            *step = match step.target() {
                None => continue,
                Some(target) if kept.len() < limit || kept.contains(&target) => {
                    step.to(NodeId::new(kept.insert_full(target).0))
                }
                Some(_) => Step::Finish(Outcome::Table),
            };
        }
        pruned.push(node);
    }
    pruned
}

/// The longest runs in a set of ASCII bytes, with or without all others, as (first, last).
pub fn ranges(ascii: u128, non_ascii: bool) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in
        (0..=u8::MAX).filter(|&byte| if byte < 0x80 { ascii >> byte & 1 == 1 } else { non_ascii })
    {
        match ranges.last_mut() {
            Some((_, last)) if *last + 1 == byte => *last = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}
