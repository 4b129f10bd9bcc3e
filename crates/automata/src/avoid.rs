//! `!"text"*` as a graph.
//!
//! An Aho-Corasick automaton follows how much of any string the text ends in, and the text may not
//! step onto a whole one. A closer may be read from each state at which no closer would end sooner:
//! after `a]`, `]]` cannot close, since one already ends a byte earlier.

use crate::graph::{Graph, GraphBuilder, Mark, NodeId, atoms, push_char_edge};
use crate::pattern::Avoid;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The graph of the matches that are not empty, unless it would take more than `budget` steps.
pub fn graph(avoid: &Avoid, budget: usize) -> Option<Graph> {
    let letters = avoid.strings.iter().chain(&avoid.closers).flat_map(|text| text.chars());
    let ranges = letters.map(|letter| (letter, letter)).chain(avoid.chars.ranges().iter().copied());
    let atoms = atoms(ranges);
    let length = |texts: &[String]| texts.iter().map(String::len).sum::<usize>();
    let most_states = length(&avoid.strings) + length(&avoid.closers) + 1;
    if most_states.saturating_mul(atoms.len() + length(&avoid.closers)) > budget {
        return None;
    }
    let matcher = Matcher::new(avoid, &atoms);

    let mut builder = GraphBuilder::new();
    let nodes: Vec<NodeId> = matcher.states.iter().map(|_| builder.node()).collect();
    let closers: Vec<NodeId> = avoid.closers.iter().map(|text| chain(&mut builder, text)).collect();
    let allowed: Vec<bool> = atoms.iter().map(|&(low, _)| !avoid.chars.contains(low)).collect();
    // The entry is a copy of the root, so that it alone knows that the text is still empty.
    for (state, node) in [(0, Graph::ENTRY)].into_iter().chain(nodes.iter().copied().enumerate()) {
        if matcher.states[state].ends_string {
            continue;
        }
        let mut edges = Vec::new();
        for (atom, &(low, high)) in atoms.iter().enumerate() {
            let target = matcher.states[state].targets[atom];
            if allowed[atom] && !matcher.states[target].ends_string {
                push_char_edge(&mut edges, (low, high, nodes[target]));
            }
        }
        builder.spell(node, edges);
        if closers.is_empty() && node != Graph::ENTRY {
            builder.mark(node, Mark::Exit);
        }
        for (text, &closer) in avoid.closers.iter().zip(&closers) {
            if !(avoid.non_empty && node == Graph::ENTRY) && matcher.closes_first(state, text) {
                builder.mark(node, Mark::Also(closer));
            }
        }
    }
    Some(builder.finish())
}

/// A node from which `text` leads to the exit.
fn chain(builder: &mut GraphBuilder, text: &str) -> NodeId {
    let mut next = builder.node();
    builder.mark(next, Mark::Exit);
    for letter in text.chars().rev() {
        let node = builder.node();
        builder.spell(node, [(letter, letter, next)]);
        next = node;
    }
    next
}

/// The longest end of the text so far that begins a string or a closer.
#[derive(Clone, Default)]
struct State {
    /// By atom.
    targets: Vec<usize>,
    ends_string: bool,
    ends_closer: bool,
}

struct Matcher<'a> {
    atoms: &'a [(char, char)],
    states: Vec<State>,
}

impl<'a> Matcher<'a> {
    fn new(avoid: &Avoid, atoms: &'a [(char, char)]) -> Self {
        let mut states = vec![State::default()];
        let mut children = FxHashMap::default();
        let strings = avoid.strings.iter().map(|text| (text, false));
        for (text, is_closer) in strings.chain(avoid.closers.iter().map(|text| (text, true))) {
            let end = text.chars().fold(0, |state, letter| {
                *children.entry((state, letter)).or_insert_with(|| {
                    states.push(State::default());
                    states.len() - 1
                })
            });
            states[end].ends_string = true;
            states[end].ends_closer |= is_closer;
        }

        // Breadth first, so that a state's fallback, which is shorter, is complete before it.
        let mut queue = VecDeque::from([(0, None)]);
        while let Some((state, fallback)) = queue.pop_front() {
            let inherited: State = match fallback {
                Some(fallback) => State::clone(&states[fallback]),
                None => State { targets: vec![0; atoms.len()], ..State::default() },
            };
            let mut targets = inherited.targets;
            for (target, &(letter, _)) in targets.iter_mut().zip(atoms) {
                if let Some(&child) = children.get(&(state, letter)) {
                    queue.push_back((child, Some(*target)));
                    *target = child;
                }
            }
            let state = &mut states[state];
            state.targets = targets;
            state.ends_string |= inherited.ends_string;
            state.ends_closer |= inherited.ends_closer;
        }
        Matcher { atoms, states }
    }

    /// Whether no closer ends before `closer` does, when it is read from `state`.
    fn closes_first(&self, mut state: usize, closer: &str) -> bool {
        closer.chars().all(|letter| {
            let is_open = !self.states[state].ends_closer;
            let atom = self.atoms.partition_point(|&(_, high)| high < letter);
            state = self.states[state].targets[atom];
            is_open
        })
    }
}
