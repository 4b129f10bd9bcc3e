//! Looks for input that two choices of a decision can both read, in one and the same use of its rule.
//!
//! It is an A* search over pairs of walks that read the same tokens. Whether a grammar is ambiguous
//! cannot be decided, so the search has a budget, and finding nothing proves nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ellkay_syntax::Span;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::form::PlaceId;
use super::graph::{DecisionKind, Place, Site};
use super::recognizer;
use super::sets::Sets;
use super::survey::{Input, Piece, Survey};
use super::token_set::TokenSet;
use super::walk::{Move, StackId, TrailId, Walker};
use crate::grammar::TokenId;

/// The steps for confirming that the grammar derives an input.
const CONFIRMATION_WORK: usize = 50_000;

/// What the two walks must have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal<'a> {
    /// A shortest complete input.
    Ambiguity,
    /// A complete input in which a rule that both call at once has its shortest text. That leaves
    /// far fewer inputs to try, so the search gets further.
    PlainAmbiguity,
    /// This many tokens, or all up to the end of input.
    Length(usize),
    Tokens(&'a [TokenId]),
}

/// One complete input for each of two lanes. They are the same up to the decision, at least.
pub(super) struct Rivalry {
    pub lanes: [usize; 2],
    /// The alternatives, as they are written, that the inputs go through.
    pub spans: [Span; 2],
    pub inputs: [Input; 2],
    /// Whether they are one input.
    pub is_ambiguity: bool,
}

#[derive(Clone, Copy)]
struct Pair {
    lanes: [usize; 2],
    stacks: [StackId; 2],
    /// The tokens read, where the goal counts them.
    read: usize,
    /// The tokens that the input has so far, before the decision too.
    length: i64,
    trail: Option<TrailId>,
    /// The next tokens that pass the tests of both, as a place in `Search::passed`.
    passed: usize,
    /// Whether both have come to the end of input.
    has_ended: bool,
}

struct Search<'a> {
    walker: Walker<'a>,
    goal: Goal<'a>,
    pairs: Vec<Pair>,
    /// The first has every symbol.
    passed: IndexSet<TokenSet, FxBuildHasher>,
    /// Of pairs that promise as much, the latest comes first, so that one is followed to its end.
    queue: BinaryHeap<(Reverse<i64>, usize)>,
}

/// Tries each of `lanes` against each other.
pub(super) fn find_rivalry(
    sets: &Sets,
    survey: &Survey,
    site: &Site,
    lanes: &[usize],
    goal: Goal<'_>,
    work: &mut usize,
) -> Option<Rivalry> {
    // Half is kept for the search itself, since a wide choice has very many pairs.
    let most_pairs = *work / 2;
    let walker = Walker::new(sets, survey, work);
    let passed = IndexSet::from_iter([sets.alphabet.all()]);
    let mut search = Search { walker, goal, passed, pairs: Vec::new(), queue: BinaryHeap::new() };
    let pairs = (0..lanes.len()).flat_map(|b| (0..b).map(move |a| [lanes[a], lanes[b]]));
    for lanes in pairs.take(most_pairs).collect::<Vec<_>>().into_iter().rev() {
        if site.lanes[lanes[0]].choice != site.lanes[lanes[1]].choice {
            let stacks = lanes.map(|lane| search.walker.stack(site.lanes[lane].start, None));
            search.add(Pair {
                lanes,
                stacks,
                read: 0,
                length: 0,
                trail: None,
                passed: 0,
                has_ended: false,
            });
        }
    }
    let Pair { lanes, stacks, trail, .. } = search.run()?;
    let span = |side: usize| {
        let turns = search.walker.turns(side, trail, stacks[side]);
        written_span(sets, survey, site.lanes[lanes[side]].span, &turns)
    };
    let inputs = stacks.map(|stack| search.walker.input(site.place, trail, stack));
    // What is around the walks is only the shortest text, which may fail a test.
    let is_derived = |input: &Input| {
        let (any, mut work) = (|_, _| None, CONFIRMATION_WORK);
        let accepts =
            |all: Vec<_>| recognizer::accepts(sets, survey, (input.entry, &all), any, &mut work);
        input.whole().and_then(accepts) == Some(true)
    };
    if !sets.alphabet.conditions.is_empty() && !inputs.iter().all(is_derived) {
        return None;
    }
    let is_ambiguity = stacks[0] == stacks[1]
        || inputs[0].whole().is_some_and(|own| Some(own) == inputs[1].whole());
    Some(Rivalry { lanes, spans: [0, 1].map(span), inputs, is_ambiguity })
}

/// Narrows a lane's span to one alternative, if it is a group or several factored together. Either
/// holds a decision with the same span as itself.
fn written_span(sets: &Sets, survey: &Survey, span: Span, turns: &[(PlaceId, PlaceId)]) -> Span {
    turns.iter().fold(span, |span, &(fork, to)| {
        let site = survey.decisions[fork].map(|id| &sets.graph.sites[id]);
        let site = site.filter(|site| site.kind == DecisionKind::Alternatives && site.span == span);
        let lane = site.and_then(|site| site.lanes.iter().find(|lane| lane.start == to));
        lane.map_or(span, |lane| lane.span)
    })
}

impl Search<'_> {
    /// The number of tokens that the goal asks for, if it counts them.
    fn wanted(&self) -> Option<usize> {
        match self.goal {
            Goal::Ambiguity | Goal::PlainAmbiguity => None,
            Goal::Length(length) => Some(length),
            Goal::Tokens(tokens) => Some(tokens.len()),
        }
    }

    fn is_met(&self, pair: &Pair) -> bool {
        let have_met = pair.stacks[0] == pair.stacks[1] && (pair.passed == 0 || pair.has_ended);
        self.wanted().map_or(have_met, |wanted| pair.read == wanted)
    }

    fn add(&mut self, pair: Pair) {
        self.walker.spend(1);
        let [a, b] = pair.stacks.map(|stack| self.walker.next(stack));
        let may_go_on = self.is_met(&pair)
            || match self.goal {
                Goal::Tokens(tokens) => [a, b].iter().all(|next| next.contains(tokens[pair.read])),
                _ => a.intersects(b),
            };
        if may_go_on {
            let [a, b] = pair.stacks.map(|stack| self.walker.owed(stack));
            let promise = match self.wanted() {
                None => pair.length + a.max(b),
                // These need not be shortest, so each token that is read counts in a pair's favour.
                Some(_) => pair.length + a + b - 4 * pair.read as i64,
            };
            self.queue.push((Reverse(promise), self.pairs.len()));
            self.pairs.push(pair);
        }
    }

    fn run(&mut self) -> Option<Pair> {
        let mut seen = FxHashSet::default();
        while let Some((_, index)) = self.queue.pop().filter(|_| *self.walker.work > 0) {
            let pair = self.pairs[index];
            if self.is_met(&pair) {
                return Some(pair);
            }
            if seen.insert((pair.stacks, pair.read, pair.passed)) {
                self.expand(pair);
            }
        }
        None
    }

    fn expand(&mut self, pair: Pair) {
        let (graph, heights) = (&self.walker.sets.graph, &self.walker.survey.heights);
        let places = pair.stacks.map(|stack| self.walker.place(stack));
        let waits =
            |side: usize| matches!(graph.places[places[side]], Place::Token(..) | Place::End);
        // The higher goes first, so that both come to a rule that they share at the same time.
        let height = |&side: &usize| {
            let callee = graph.call(places[side]).map(|(callee, _)| graph.starts[callee]);
            (callee.is_none(), callee.map(|start| heights[start]))
        };
        if let Some(side) = (0..2).filter(|&side| !waits(side)).max_by_key(height) {
            if !(self.skip_shared_call(pair) && self.goal == Goal::PlainAmbiguity) {
                self.turn(pair, side);
            }
            return;
        }
        match places.map(|place| &graph.places[place]) {
            [&Place::Token(a, after_a, _), &Place::Token(b, after_b, _)] => {
                self.read(pair, [a, b], [after_a, after_b]);
            }
            _ => self.leave_rule(pair),
        }
    }

    fn turn(&mut self, mut pair: Pair, side: usize) {
        let (sets, fork) = (self.walker.sets, self.walker.place(pair.stacks[side]));
        if let Place::Test(condition, ..) = sets.graph.places[fork] {
            let left = self.passed[pair.passed].intersection(&sets.alphabet.conditions[condition]);
            pair.passed = self.passed.insert_full(left).0;
        }
        for (to, stack) in self.walker.unread(pair.stacks[side]).into_iter().rev() {
            let mut stacks = pair.stacks;
            stacks[side] = stack;
            let trail = self.walker.extend(pair.trail, Move::Turn { side, fork, to });
            self.add(Pair { stacks, trail, ..pair });
        }
    }

    /// If both call one rule, lets both read its shortest text.
    fn skip_shared_call(&mut self, pair: Pair) -> bool {
        let sets = self.walker.sets;
        let calls = pair.stacks.map(|stack| sets.graph.call(self.walker.place(stack)));
        let [Some((callee, a)), Some((other, b))] = calls else { return false };
        if callee != other || self.wanted().is_some() || pair.passed != 0 {
            return false;
        }
        let start = sets.graph.starts[callee];
        let stacks = [self.walker.go(pair.stacks[0], a), self.walker.go(pair.stacks[1], b)];
        let trail = self.walker.extend(pair.trail, Move::Read(Piece::Rest(start)));
        self.add(Pair {
            stacks,
            trail,
            length: pair.length + i64::from(sets.length(start)),
            ..pair
        });
        true
    }

    fn read(&mut self, pair: Pair, [a, b]: [TokenId; 2], after: [PlaceId; 2]) {
        let alphabet = &self.walker.sets.alphabet;
        let fits = |&token: &TokenId| {
            // A soft keyword that one reads as a name is no conflict, for the keyword wins.
            alphabet.reads_as_name(a, token) == alphabet.reads_as_name(b, token)
                && [&alphabet.accepts[a], &alphabet.accepts[b], &self.passed[pair.passed]]
                    .iter()
                    .all(|set| set.contains(token))
        };
        let token = match self.goal {
            Goal::Tokens(tokens) => Some(tokens[pair.read]).filter(fits),
            _ => alphabet.example(a, None).into_iter().chain(alphabet.accepts[a].iter()).find(fits),
        };
        let Some(token) = token else { return };
        let stacks = [0, 1].map(|side| self.walker.go(pair.stacks[side], after[side]));
        let read = pair.read + usize::from(self.wanted().is_some());
        let trail = self.walker.read(pair.trail, token);
        self.add(Pair { stacks, read, trail, length: pair.length + 1, passed: 0, ..pair });
    }

    /// One walk at least is at the end of the lowest frame's rule.
    fn leave_rule(&mut self, pair: Pair) {
        let (sets, survey) = (self.walker.sets, self.walker.survey);
        let base = self.walker.base(pair.stacks[0]);
        let may_end = match self.goal {
            Goal::Tokens(tokens) => sets.alphabet.is_end(tokens[pair.read]),
            _ => self.passed[pair.passed].contains(TokenId::EOF),
        };
        if may_end && pair.stacks[0] == pair.stacks[1] && sets.is_entry[base] {
            self.add(Pair { read: self.wanted().unwrap_or(0), has_ended: true, ..pair });
        }
        for &call in survey.callers[base].iter().rev().take(*self.walker.work) {
            let stacks = pair.stacks.map(|stack| self.walker.called_from(stack, call));
            let trail = self.walker.extend(pair.trail, Move::ReturnFrom(call));
            let length = pair.length + i64::from(survey.lead(call));
            self.add(Pair { stacks, trail, length, ..pair });
        }
    }
}
