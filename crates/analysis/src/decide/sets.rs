//! FIRST and FOLLOW, one token deep. Anything deeper is worked out only where choices conflict.

use std::collections::VecDeque;

use ellkay_syntax::Span;
use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::form::{InstanceId, PlaceId};
use super::graph::{Graph, Place};
use super::shortest::Shortest;
use super::soundness::{components, reachable, unread_steps};
use super::token_set::TokenSet;
use crate::grammar::{Ending, Grammar, TokenId};

/// A sound graph with its sets.
pub(super) struct Sets {
    pub graph: Graph,
    pub shortest: Shortest,
    /// Every place, after those that it can come to without reading a token.
    pub order: Vec<PlaceId>,
    /// Each token, with the soft keywords that may stand in for it.
    pub accepts: IndexVec<TokenId, TokenSet>,
    pub endings: IndexVec<TokenId, Option<Ending>>,
    /// Few places differ in FIRST, and a set for each would be the bulk of the memory.
    distinct: IndexSet<TokenSet, FxBuildHasher>,
    first: IndexVec<PlaceId, u32>,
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

/// Each token, with the soft keywords that may stand in for it.
pub fn accepted_as(grammar: &Grammar) -> IndexVec<TokenId, TokenSet> {
    let kinds = grammar.tokens.len();
    let mut accepts: IndexVec<TokenId, TokenSet> =
        grammar.tokens.indices().map(|id| TokenSet::of(kinds, [id])).collect();
    for (id, token) in grammar.tokens.iter_enumerated() {
        token.soft.into_iter().for_each(|name| accepts[name].insert(id));
    }
    accepts
}

impl Sets {
    pub fn new(grammar: &Grammar, graph: Graph, entries: &[InstanceId]) -> Self {
        let (shortest, empty) = (Shortest::new(&graph), TokenSet::new(grammar.tokens.len()));
        let order: Vec<PlaceId> =
            components(&graph, |place| unread_steps(&graph, &shortest, place)).concat();
        let accepts = accepted_as(grammar);
        let mut distinct = IndexSet::<TokenSet, FxBuildHasher>::default();
        let mut first: IndexVec<PlaceId, u32> = graph.places.iter().map(|_| 0).collect();
        for &place in &order {
            let mut set = match graph.places[place] {
                Place::Token(token, ..) => accepts[token].clone(),
                _ => empty.clone(),
            };
            unread_steps(&graph, &shortest, place)
                .for_each(|to| _ = set.add(&distinct[first[to] as usize]));
            first[place] = distinct.insert_full(set).0 as u32;
        }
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
            accepts,
            endings: grammar.tokens.iter().map(|token| token.ending).collect(),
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

    /// The tokens that can be read next at `place`, in some use of its rule.
    pub fn next(&self, place: PlaceId) -> TokenSet {
        let mut tokens = self.first(place).clone();
        if self.shortest.may_be_empty(place) {
            tokens.add(&self.follow[self.graph.owner[place]]);
        }
        tokens
    }

    /// The fewest tokens from `place` to the end of its rule, which a sound graph always comes to.
    pub fn length(&self, place: PlaceId) -> u32 {
        self.shortest.length(place).unwrap_or(u32::MAX)
    }

    /// The nearest item after `from`, in its rule or a caller, that can begin with `token`.
    pub fn reader_of(&self, from: PlaceId, token: TokenId) -> Option<Span> {
        let graph = &self.graph;
        let (mut todo, mut seen) = (VecDeque::from([from]), FxHashSet::default());
        while let Some(place) = todo.pop_front() {
            match graph.places[place] {
                _ if !seen.insert(place) => {}
                Place::Token(wanted, _, span) if self.accepts[wanted].contains(token) => {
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
            self.follow[entry].insert(TokenId::EOF);
            self.is_entry[entry] = true;
        }
        let mut heirs: IndexVec<InstanceId, Vec<InstanceId>> =
            self.follow.iter().map(|_| Vec::new()).collect();
        for (caller, calls) in
            self.graph.calls.iter_enumerated().filter(|&(caller, _)| self.reached[caller])
        {
            for (callee, next) in calls.iter().filter_map(|&call| self.graph.call(call)) {
                self.returns[callee].push(next);
                self.follow[callee].add(&self.distinct[self.first[next] as usize]);
                if self.shortest.may_be_empty(next) {
                    heirs[caller].push(callee);
                }
            }
        }
        let mut todo: Vec<InstanceId> = self.follow.indices().rev().collect();
        while let Some(caller) = todo.pop() {
            let follow = self.follow[caller].clone();
            todo.extend(heirs[caller].iter().filter(|&&heir| self.follow[heir].add(&follow)));
        }
    }
}
