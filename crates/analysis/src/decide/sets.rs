//! FIRST and FOLLOW, one token deep. Anything deeper is worked out only where choices conflict.

use std::collections::VecDeque;
use std::sync::Arc;

use ellkay_syntax::Span;
use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::alphabet::Alphabet;
use super::emptiness::Empty;
use super::form::{InstanceId, PlaceId};
use super::graph::{Graph, Place};
use super::shortest::Shortest;
use super::soundness::{components, reachable, reaches_unread, unread_steps};
use super::token_set::TokenSet;
use crate::grammar::{Ending, Grammar, TokenId};

/// A sound graph with its sets.
pub(super) struct Sets {
    pub graph: Graph,
    pub shortest: Shortest,
    /// Every place, after those that it can come to without reading a token.
    pub order: Vec<PlaceId>,
    pub alphabet: Arc<Alphabet>,
    /// The symbols that only the first token can have, and the places where that may be the next.
    pub only_first: TokenSet,
    pub may_be_first: IndexVec<PlaceId, bool>,
    pub endings: IndexVec<TokenId, Option<Ending>>,
    /// Few places differ in FIRST, and a set for each would be the bulk of the memory.
    distinct: IndexSet<TokenSet, FxBuildHasher>,
    first: IndexVec<PlaceId, u32>,
    passes: IndexVec<PlaceId, Empty<u32>>,
    pub follow: IndexVec<InstanceId, TokenSet>,
    /// The places that each instance returns to, in instances that some entry reaches.
    pub returns: IndexVec<InstanceId, Vec<PlaceId>>,
    pub reached: IndexVec<InstanceId, bool>,
    pub is_entry: IndexVec<InstanceId, bool>,
    /// The places of the decisions that have a `@prefer`.
    pub preferring: FxHashSet<PlaceId>,
    /// The tokens that begin a non-associative operator. The parser may refuse one that the graph reads.
    pub non_associative: TokenSet,
}

impl Sets {
    pub fn new(
        grammar: &Grammar,
        alphabet: &Arc<Alphabet>,
        graph: Graph,
        entries: &[InstanceId],
    ) -> Self {
        let (shortest, empty) = (Shortest::new(&graph), alphabet.none());
        let order: Vec<PlaceId> =
            components(&graph, |place| unread_steps(&graph, &shortest, place)).concat();
        let mut distinct = IndexSet::<TokenSet, FxBuildHasher>::default();
        let mut first: IndexVec<PlaceId, u32> = graph.places.iter().map(|_| 0).collect();
        let mut passes: IndexVec<PlaceId, Empty<u32>> =
            first.iter().map(|_| Empty::Never).collect();
        for &place in &order {
            let first_of = |place: PlaceId| &distinct[first[place] as usize];
            let passes_of = |place: PlaceId| passes[place].map(|set| &distinct[set as usize]);
            let then = |mut set: TokenSet, item: Empty<&TokenSet>, next: PlaceId| {
                item.pass(first_of(next), &mut set);
                (set, item.then(passes_of(next)))
            };
            let (set, passing) = match graph.places[place] {
                Place::Token(token, ..) => (alphabet.accepts[token].clone(), Empty::Never),
                Place::Test(condition, next, _) => {
                    then(empty.clone(), Empty::Before(&alphabet.conditions[condition]), next)
                }
                Place::Call { callee, next, .. } => {
                    let start = graph.starts[callee];
                    then(first_of(start).clone(), passes_of(start), next)
                }
                Place::End => (empty.clone(), Empty::Always),
                Place::Fork(_) | Place::Operand(_) => {
                    let (mut set, mut passing) = (empty.clone(), Empty::Never);
                    for &to in graph.successors(place) {
                        set.add(first_of(to));
                        passing = passing.as_ref().or(passes_of(to));
                    }
                    (set, passing)
                }
            };
            first[place] = distinct.insert_full(set).0 as u32;
            passes[place] = passing.map(|set| distinct.insert_full(set).0 as u32);
        }
        let mut may_be_first: IndexVec<PlaceId, bool> = first.iter().map(|_| false).collect();
        entries.iter().for_each(|&entry| may_be_first[graph.starts[entry]] = true);
        for &place in order.iter().rev() {
            if may_be_first[place] {
                unread_steps(&graph, &shortest, place).for_each(|to| may_be_first[to] = true);
            }
        }
        let ending = |symbol| grammar.tokens[alphabet.kind(TokenId::new(symbol))].ending;
        let mut non_associative = empty.clone();
        for &place in &graph.non_associative {
            non_associative.add(&distinct[first[place] as usize]);
        }
        let mut sets = Sets {
            non_associative,
            follow: graph.starts.iter().map(|_| empty.clone()).collect(),
            returns: graph.starts.iter().map(|_| Vec::new()).collect(),
            is_entry: graph.starts.iter().map(|_| false).collect(),
            preferring: graph
                .sites
                .iter()
                .filter(|it| it.has_preference())
                .map(|it| it.place)
                .collect(),
            reached: reachable(&graph, entries),
            graph,
            shortest,
            order,
            endings: (0..alphabet.size()).map(ending).collect(),
            alphabet: alphabet.clone(),
            only_first: alphabet.only_first(),
            may_be_first,
            passes,
            distinct,
            first,
        };
        sets.find_follow(entries);
        sets
    }

    /// The tokens that the rest of the rule can begin with.
    pub fn first(&self, place: PlaceId) -> &TokenSet {
        &self.distinct[self.first[place] as usize]
    }

    /// Before which tokens the rest of the rule may be empty.
    pub fn passes(&self, place: PlaceId) -> Empty<&TokenSet> {
        self.passes[place].map(|set| &self.distinct[set as usize])
    }

    /// Whether `to` comes after `from`, in their own instance, with no token and no test between.
    pub fn always_reaches(&self, from: PlaceId, to: PlaceId) -> bool {
        let is_open = |place: PlaceId| match self.graph.places[place] {
            Place::Test(..) => false,
            Place::Call { callee, .. } => self.passes(self.graph.starts[callee]) == Empty::Always,
            _ => true,
        };
        reaches_unread(&self.graph, &self.shortest, from, to, is_open)
    }

    /// The tokens that can be read next at `place`, in some use of its rule.
    pub fn next(&self, place: PlaceId) -> TokenSet {
        let mut tokens = self.first(place).clone();
        self.passes(place).pass(&self.follow[self.graph.owner[place]], &mut tokens);
        tokens
    }

    /// The fewest tokens from `place` to the end of its rule, which a sound graph always comes to.
    pub fn length(&self, place: PlaceId) -> u32 {
        self.shortest.length(place).unwrap_or(u32::MAX)
    }

    /// The first `most` tokens of the shortest way from `place`. Where that has a test which its
    /// next token cannot pass, they are derived by nothing.
    pub fn shortest_tokens(&self, place: PlaceId, most: usize) -> Vec<TokenId> {
        let (mut tokens, mut todo, mut allowed) = (Vec::new(), vec![place], None);
        while let Some(place) = todo.pop().filter(|_| tokens.len() < most) {
            match self.graph.places[place] {
                _ if self.shortest.may_be_empty(place) => {}
                Place::Token(wanted, next, _) => {
                    let example = |allowed| self.alphabet.example(wanted, allowed);
                    tokens.extend(example(allowed.take()).or_else(|| example(None)));
                    todo.push(next);
                }
                Place::Test(condition, next, _) => {
                    allowed = Some(&self.alphabet.conditions[condition]);
                    todo.push(next);
                }
                Place::Call { callee, next, .. } => todo.extend([next, self.graph.starts[callee]]),
                _ => todo.extend(self.shortest.step(&self.graph, place)),
            }
        }
        tokens
    }

    /// The nearest item after `from`, in its rule or a caller, that can begin with `token`.
    pub fn reader_of(&self, from: PlaceId, token: TokenId) -> Option<Span> {
        let graph = &self.graph;
        let (mut todo, mut seen) = (VecDeque::from([from]), FxHashSet::default());
        while let Some(place) = todo.pop_front() {
            match graph.places[place] {
                _ if !seen.insert(place) => {}
                Place::Token(wanted, _, span) if self.alphabet.accepts[wanted].contains(token) => {
                    return Some(span);
                }
                Place::Call { callee, span, .. }
                    if self.first(graph.starts[callee]).contains(token) =>
                {
                    return Some(span);
                }
                Place::End => todo.extend(&self.returns[graph.owner[place]]),
                _ => todo.extend(
                    unread_steps(graph, &self.shortest, place)
                        .skip(usize::from(graph.call(place).is_some())),
                ),
            }
        }
        None
    }

    fn find_follow(&mut self, entries: &[InstanceId]) {
        for &entry in entries {
            self.follow[entry].add(&self.alphabet.accepts[TokenId::EOF]);
            self.is_entry[entry] = true;
        }
        let mut heirs: IndexVec<InstanceId, Vec<(InstanceId, PlaceId)>> =
            self.follow.iter().map(|_| Vec::new()).collect();
        for (caller, calls) in
            self.graph.calls.iter_enumerated().filter(|&(caller, _)| self.reached[caller])
        {
            for (callee, next) in calls.iter().filter_map(|&call| self.graph.call(call)) {
                self.returns[callee].push(next);
                self.follow[callee].add(&self.distinct[self.first[next] as usize]);
                if self.shortest.may_be_empty(next) {
                    heirs[caller].push((callee, next));
                }
            }
        }
        let mut todo: Vec<InstanceId> = self.follow.indices().rev().collect();
        while let Some(caller) = todo.pop() {
            let follow = self.follow[caller].clone();
            for &(heir, next) in &heirs[caller] {
                let passes = self.passes[next].map(|set| &self.distinct[set as usize]);
                todo.extend(passes.pass(&follow, &mut self.follow[heir]).then_some(heir));
            }
        }
    }
}
