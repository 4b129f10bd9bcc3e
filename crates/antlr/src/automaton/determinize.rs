//! The subset construction, with ANTLR's rule for non-greedy repeats.
//!
//! A state is a list of threads, most preferred first. When a thread reaches the end of its token,
//! the later threads of that token that have passed a non-greedy repeat are dropped.

use std::collections::BTreeMap;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::alphabet::{Alphabet, ClassId};
use super::nfa::{Nfa, Node, NodeId, RETURN};
use crate::chars::Chars;
use crate::pattern::LexerRuleId;

define_index_type! {
    pub struct StateId = u32;
}
define_index_type! {
    /// A stack of calls, named by its top frame.
    struct FrameId = u32;
}

impl StateId {
    /// No edge leads back to it.
    pub const START: StateId = StateId::from_raw_unchecked(0);
}

/// Somewhat more than `--max-dfa-states` allows by default.
const MOST_STATES: usize = 150_000;

#[derive(Clone, Copy)]
pub struct Limits {
    /// How often one rule may be on a stack. A call that ends its rule takes no room.
    depth: usize,
    states: usize,
    steps: usize,
}

impl Limits {
    /// A token cannot do without the first depth. Further ones get less.
    pub fn for_token(depth: usize) -> Self {
        let states = if depth == 1 { MOST_STATES } else { 5_000 };
        Limits { depth, states, steps: 400 * states }
    }

    pub fn for_mode(depth: usize) -> Self {
        Limits { depth, states: MOST_STATES, steps: 400 * MOST_STATES }
    }
}

#[derive(Default)]
pub struct State {
    /// By ascending class.
    pub edges: Vec<(ClassId, StateId)>,
    /// The entries that match here, by their ascending positions.
    pub accepts: Vec<usize>,
    /// Those that match by taking `EOF` here.
    pub accepts_at_end: Vec<usize>,
}

pub struct Dfa {
    pub states: IndexVec<StateId, State>,
    /// Whether the limit on depth ended any thread.
    pub is_cut_short: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Thread {
    entry: u32,
    node: NodeId,
    stack: Option<FrameId>,
    has_passed_lazy: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    callee: LexerRuleId,
    next: NodeId,
    below: Option<FrameId>,
}

struct Builder<'n, 'a> {
    nfa: &'n Nfa<'a>,
    limits: Limits,
    frames: IndexSet<Frame, FxBuildHasher>,
    is_cut_short: bool,
}

impl Nfa<'_> {
    /// Gives nothing past the limits.
    pub fn determinize(&self, entries: &[NodeId], limits: Limits) -> Option<Dfa> {
        let mut builder =
            Builder { nfa: self, limits, frames: IndexSet::default(), is_cut_short: false };
        let start = (0..).zip(entries);
        let start =
            start.map(|(entry, &node)| Thread { entry, node, stack: None, has_passed_lazy: false });
        // The flag keeps the start apart from any later state with the same threads.
        let mut lists = IndexSet::<_, FxBuildHasher>::default();
        lists.insert((true, builder.close(start.collect(), false)?));
        let mut states = IndexVec::new();
        while let Some((_, threads)) = lists.get_index(states.len()) {
            let mut moves: BTreeMap<ClassId, Vec<Thread>> = BTreeMap::new();
            let mut at_end = Vec::new();
            for &thread in threads {
                match self.nodes[thread.node] {
                    Node::Step(ref classes, node) => {
                        builder.spend(classes.len())?;
                        let moved = Thread { node, ..thread };
                        classes.iter().for_each(|&it| moves.entry(it).or_default().push(moved));
                    }
                    Node::Eof(node) => at_end.push(Thread { node, ..thread }),
                    _ => {}
                }
            }
            let accepts_at_end = finished(&builder.close(at_end, true)?);
            let mut state = State { accepts: finished(threads), accepts_at_end, edges: Vec::new() };
            let mut targets = FxHashMap::default();
            for (class, moved) in moves {
                if !targets.contains_key(&moved) {
                    let (index, _) =
                        lists.insert_full((false, builder.close(moved.clone(), false)?));
                    targets.insert(moved.clone(), StateId::new(index));
                }
                state.edges.push((class, targets[&moved]));
            }
            states.push(state);
            if lists.len() > limits.states {
                return None;
            }
        }
        Some(Dfa { states, is_cut_short: builder.is_cut_short })
    }
}

fn finished(threads: &[Thread]) -> Vec<usize> {
    threads.iter().filter(|it| it.node == RETURN).map(|it| it.entry as usize).collect()
}

impl Builder<'_, '_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.limits.steps = self.limits.steps.checked_sub(steps)?;
        Some(())
    }

    /// Takes the threads on until each must read a character, or has finished.
    fn close(&mut self, mut pending: Vec<Thread>, is_at_end: bool) -> Option<Vec<Thread>> {
        pending.reverse();
        let (mut closed, mut seen, mut last_finished) = (Vec::new(), FxHashSet::default(), None);
        while let Some(thread) = pending.pop() {
            self.spend(1)?;
            let has_finished = last_finished == Some(thread.entry);
            // An earlier thread at the same place that cannot be dropped does all that this one could.
            let is_redundant = seen.contains(&Thread { has_passed_lazy: false, ..thread });
            if has_finished && thread.has_passed_lazy || is_redundant || !seen.insert(thread) {
                continue;
            }
            match (&self.nfa.nodes[thread.node], thread.stack) {
                (Node::Return, None) if has_finished => {}
                (Node::Return, None) => {
                    last_finished = Some(thread.entry);
                    closed.push(Thread { has_passed_lazy: false, ..thread });
                }
                (Node::Return, Some(top)) => {
                    let Frame { next, below, .. } = self.frames[top.index()];
                    pending.push(Thread { node: next, stack: below, ..thread });
                }
                (&Node::Eof(node), _) if is_at_end => pending.push(Thread { node, ..thread }),
                (Node::Step(..) | Node::Eof(_), _) => closed.push(thread),
                (Node::Fork { targets, is_lazy }, _) => {
                    let thread =
                        Thread { has_passed_lazy: thread.has_passed_lazy | is_lazy, ..thread };
                    pending.extend(targets.iter().rev().map(|&node| Thread { node, ..thread }));
                }
                (&Node::Call(callee, RETURN), _) => {
                    pending.push(Thread { node: self.nfa.entries[callee], ..thread });
                }
                (&Node::Call(callee, next), below) => {
                    if self.depth_of(callee, below)? == self.limits.depth {
                        self.is_cut_short = true;
                        continue;
                    }
                    let (top, _) = self.frames.insert_full(Frame { callee, next, below });
                    let (node, stack) = (self.nfa.entries[callee], Some(FrameId::new(top)));
                    pending.push(Thread { node, stack, ..thread });
                }
            }
        }
        Some(closed)
    }

    fn depth_of(&mut self, rule: LexerRuleId, mut stack: Option<FrameId>) -> Option<usize> {
        let mut depth = 0;
        while let Some(top) = stack {
            self.spend(1)?;
            let frame = self.frames[top.index()];
            (depth, stack) = (depth + usize::from(frame.callee == rule), frame.below);
        }
        Some(depth)
    }
}

impl Dfa {
    /// The state after `text`.
    pub fn run(&self, text: &str, alphabet: &Alphabet) -> Option<StateId> {
        text.chars().try_fold(StateId::START, |state, letter| {
            let class = alphabet.classes_of(&Chars::one(letter))[0];
            self.states[state].edges.iter().find(|edge| edge.0 == class).map(|edge| edge.1)
        })
    }

    /// The states that one character or more lead to from `from`.
    pub fn beyond(&self, from: &[StateId]) -> impl Iterator<Item = &State> + use<'_> {
        let (mut pending, mut seen) = (from.to_vec(), FxHashSet::default());
        while let Some(state) = pending.pop() {
            let targets = self.states[state].edges.iter().map(|edge| edge.1);
            pending.extend(targets.filter(|&target| seen.insert(target)));
        }
        seen.into_iter().map(|state| &self.states[state])
    }
}
