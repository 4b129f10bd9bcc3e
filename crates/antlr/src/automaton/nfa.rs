//! Patterns as a graph whose forks are ordered, and in which a rule's name is a call.

use std::rc::Rc;

use index_vec::{IndexVec, define_index_type, index_vec};
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, ClassId};
use crate::chars::Chars;
use crate::g4::ast::{Repeat, Suffix};
use crate::pattern::{Form, LexerRuleId, Pattern, Patterns};

define_index_type! {
    pub struct NodeId = u32;
}

/// The end of every rule.
pub(super) const RETURN: NodeId = NodeId::from_raw_unchecked(0);

pub(super) enum Node {
    Return,
    Step(Rc<[ClassId]>, NodeId),
    Eof(NodeId),
    Call(LexerRuleId, NodeId),
    /// The first target is the preferred one.
    Fork {
        targets: Vec<NodeId>,
        is_lazy: bool,
    },
}

pub struct Nfa<'a> {
    pub(super) alphabet: &'a Alphabet,
    pub(super) nodes: IndexVec<NodeId, Node>,
    pub(super) entries: IndexVec<LexerRuleId, NodeId>,
    classes: FxHashMap<Chars, Rc<[ClassId]>>,
}

impl<'a> Nfa<'a> {
    /// Every set in the rules, and in patterns added later, must be a union of the alphabet's classes.
    pub fn new(rules: &Patterns, alphabet: &'a Alphabet) -> Self {
        let (nodes, classes) = (index_vec![Node::Return], FxHashMap::default());
        let mut nfa = Nfa { alphabet, nodes, entries: IndexVec::new(), classes };
        nfa.entries = rules.iter().map(|pattern| nfa.add(pattern)).collect();
        nfa
    }

    pub fn entry(&self, rule: LexerRuleId) -> NodeId {
        self.entries[rule]
    }

    pub fn add(&mut self, pattern: &Pattern) -> NodeId {
        self.before(pattern, RETURN)
    }

    /// A node from which `pattern` leads to `next`.
    fn before(&mut self, pattern: &Pattern, next: NodeId) -> NodeId {
        match &pattern.form {
            Form::Literal(text) => text.sets().rev().fold(next, |next, set| self.step(set, next)),
            Form::Set(chars, _) => self.step(chars.clone(), next),
            Form::Rule(rule) => self.nodes.push(Node::Call(*rule, next)),
            Form::Eof => self.nodes.push(Node::Eof(next)),
            Form::Sequence(parts) => {
                parts.iter().rev().fold(next, |next, it| self.before(it, next))
            }
            Form::Choice(parts) => {
                let targets = parts.iter().map(|part| self.before(part, next)).collect();
                self.nodes.push(Node::Fork { targets, is_lazy: false })
            }
            &Form::Repeat(ref body, Suffix { repeat, is_lazy }) => {
                let fork = self.nodes.push(Node::Return);
                let body = self.before(body, if repeat == Repeat::Optional { next } else { fork });
                let targets = if is_lazy { vec![next, body] } else { vec![body, next] };
                self.nodes[fork] = Node::Fork { targets, is_lazy };
                if repeat == Repeat::Plus { body } else { fork }
            }
            Form::Until(text, closers) => {
                let text = Pattern::set(text.clone()).greedy(Repeat::Star);
                let closers = closers.iter().map(|it| Form::Literal(it.clone()).into());
                let entry = self.add(&Pattern::sequence([text, Pattern::choice(closers)]));
                self.up_to_first_match(entry, next)
            }
        }
    }

    fn step(&mut self, chars: Chars, next: NodeId) -> NodeId {
        let classes = self.classes.entry(chars);
        let classes = classes.or_insert_with_key(|chars| self.alphabet.classes_of(chars).into());
        self.nodes.push(Node::Step(Rc::clone(classes), next))
    }

    /// A node that matches what `entry` does, but never goes on past a match.
    fn up_to_first_match(&mut self, entry: NodeId, next: NodeId) -> NodeId {
        let fork = |targets| Node::Fork { targets, is_lazy: false };
        let Some(dfa) = self.determinize(&[entry], super::Limits::for_token(1)) else {
            return self.nodes.push(fork(Vec::new()));
        };
        let first = self.nodes.next_idx();
        dfa.states.iter().for_each(|_| _ = self.nodes.push(fork(vec![next])));
        for (id, state) in dfa.states.iter_enumerated().filter(|(_, it)| it.accepts.is_empty()) {
            let steps = state.edges.iter().map(|&(class, target)| {
                self.nodes.push(Node::Step(Rc::new([class]), first + target.index()))
            });
            self.nodes[first + id.index()] = fork(steps.collect());
        }
        first
    }
}
