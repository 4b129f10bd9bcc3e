//! Walks on from a decision, for the searches that look for an input with some property.
//!
//! A walk starts with an empty stack. When it comes to the end of the decision's rule it picks a
//! call to return from, so it fixes only as much of what is around the decision as it needs.

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use super::form::{InstanceId, PlaceId};
use super::graph::Place;
use super::sets::Sets;
use super::survey::{Input, Piece, Survey};
use super::token_set::TokenSet;
use crate::grammar::TokenId;

define_index_type! {
    /// A place, and the places to return to. Equal stacks have one id.
    pub struct StackId = u32;
}
define_index_type! {
    /// The moves that a walk has made.
    pub struct TrailId = u32;
}

struct Frame {
    place: PlaceId,
    under: Option<StackId>,
    /// The instance of the lowest frame.
    base: InstanceId,
    /// The fewest tokens that empty the stack.
    length: u32,
    next: TokenSet,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Read(Piece),
    /// One of the walks that share a trail leaves a fork for this place.
    Turn {
        side: usize,
        fork: PlaceId,
        to: PlaceId,
    },
    /// The lowest frame's rule is taken to be called here.
    ReturnFrom(PlaceId),
}

pub(super) struct Walker<'a> {
    pub sets: &'a Sets,
    pub survey: &'a Survey,
    /// The number of steps that may still be spent.
    pub work: &'a mut usize,
    frames: IndexVec<StackId, Frame>,
    ids: FxHashMap<(PlaceId, Option<StackId>), StackId>,
    trails: IndexVec<TrailId, (Move, Option<TrailId>)>,
}

impl<'a> Walker<'a> {
    pub fn new(sets: &'a Sets, survey: &'a Survey, work: &'a mut usize) -> Self {
        let (frames, ids, trails) = Default::default();
        Walker { sets, survey, work, frames, ids, trails }
    }

    pub fn spend(&mut self, steps: usize) {
        *self.work = self.work.saturating_sub(steps);
    }

    /// The stack that stands at `place`. Only the lowest frame ever stands at the end of its rule.
    pub fn stack(&mut self, place: PlaceId, under: Option<StackId>) -> StackId {
        let sets = self.sets;
        if let (Place::End, Some(under)) = (&sets.graph.places[place], under) {
            return under;
        }
        if let Some(&known) = self.ids.get(&(place, under)) {
            return known;
        }
        self.spend(1 + sets.alphabet.size() / 256);
        let below = under.map(|under| &self.frames[under]);
        let base = below.map_or(sets.graph.owner[place], |below| below.base);
        let length = sets.length(place).saturating_add(below.map_or(0, |below| below.length));
        let mut next = sets.first(place).clone();
        sets.passes(place).pass(below.map_or(&sets.follow[base], |below| &below.next), &mut next);
        let id = self.frames.push(Frame { place, under, base, length, next });
        self.ids.insert((place, under), id);
        id
    }

    pub fn place(&self, stack: StackId) -> PlaceId {
        self.frames[stack].place
    }

    pub fn base(&self, stack: StackId) -> InstanceId {
        self.frames[stack].base
    }

    /// The tokens that can be read next, in some use of the lowest frame's rule.
    pub fn next(&self, stack: StackId) -> &TokenSet {
        &self.frames[stack].next
    }

    /// The fewest tokens that make a complete input of a walk which has come to `stack`.
    pub fn owed(&self, stack: StackId) -> i64 {
        i64::from(self.frames[stack].length) + i64::from(self.survey.around(self.base(stack)))
    }

    /// `stack`, with its top frame moved on to `place`.
    pub fn go(&mut self, stack: StackId, place: PlaceId) -> StackId {
        self.stack(place, self.frames[stack].under)
    }

    /// The stacks after a fork, a test, a call or an operand, each with the place that it goes to.
    pub fn unread(&mut self, stack: StackId) -> Vec<(PlaceId, StackId)> {
        let (graph, place) = (&self.sets.graph, self.place(stack));
        if let Some((callee, next)) = graph.call(place) {
            let (start, caller) = (graph.starts[callee], self.go(stack, next));
            return vec![(start, self.stack(start, Some(caller)))];
        }
        graph.successors(place).iter().map(|&to| (to, self.go(stack, to))).collect()
    }

    /// `stack`, with the place after `call` put under it.
    pub fn called_from(&mut self, stack: StackId, call: PlaceId) -> StackId {
        let places = self.places(stack);
        self.spend(places.len());
        let caller = self.stack(self.sets.graph.successors(call)[0], None);
        places.into_iter().rev().fold(caller, |under, place| self.stack(place, Some(under)))
    }

    /// The place of each frame, from the top.
    fn places(&self, stack: StackId) -> Vec<PlaceId> {
        let stacks = std::iter::successors(Some(stack), |&stack| self.frames[stack].under);
        stacks.map(|stack| self.place(stack)).collect()
    }

    pub fn extend(&mut self, trail: Option<TrailId>, step: Move) -> Option<TrailId> {
        Some(self.trails.push((step, trail)))
    }

    pub fn read(&mut self, trail: Option<TrailId>, token: TokenId) -> Option<TrailId> {
        self.extend(trail, Move::Read(Piece::Token(token)))
    }

    fn moves(&self, trail: Option<TrailId>) -> Vec<Move> {
        let trails = std::iter::successors(trail, |&trail| self.trails[trail].1);
        let mut moves: Vec<Move> = trails.map(|trail| self.trails[trail].0).collect();
        moves.reverse();
        moves
    }

    /// The shortest input that comes to `start`, follows `trail` to `stack`, and then ends.
    pub fn input(&self, start: PlaceId, trail: Option<TrailId>, stack: StackId) -> Input {
        let (mut within, mut pieces) = (vec![start], Vec::new());
        for step in self.moves(trail) {
            match step {
                Move::Read(piece) => pieces.push(piece),
                Move::ReturnFrom(call) => within.push(call),
                Move::Turn { .. } => {}
            }
        }
        pieces.extend(self.places(stack).into_iter().map(Piece::Rest));
        self.survey.input(self.sets, within, pieces)
    }

    /// The forks that one side passes in that input, each with the place that it goes to.
    pub fn turns(
        &self,
        own_side: usize,
        trail: Option<TrailId>,
        stack: StackId,
    ) -> Vec<(PlaceId, PlaceId)> {
        let own = |step: Move| match step {
            Move::Turn { side, fork, to } if side == own_side => Some((fork, to)),
            _ => None,
        };
        let mut turns: Vec<_> = self.moves(trail).into_iter().filter_map(own).collect();
        for mut place in self.places(stack) {
            while let Some(to) = self.sets.shortest.step(&self.sets.graph, place) {
                turns.push((std::mem::replace(&mut place, to), to));
            }
        }
        turns
    }
}
