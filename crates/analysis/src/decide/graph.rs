//! Instances as one graph of places, which every question about lookahead is asked of.
//!
//! A rule with operators appears flat, as `operand (postfix | infix operand)*`: levels change the
//! tree and not the language, so what conflicts here is just what their order does not settle.

use ellkay_syntax::Span;
use index_vec::IndexVec;

use super::form::{Branch, DecisionId, Instance, InstanceId, Item, ItemKind, PlaceId};
use crate::grammar::{ConditionId, Repeat, TokenId};

#[derive(Clone, Debug)]
pub(super) enum Place {
    Token(TokenId, PlaceId, Span),
    Test(ConditionId, PlaceId, Span),
    Call {
        callee: InstanceId,
        next: PlaceId,
        span: Span,
    },
    Fork(Vec<PlaceId>),
    /// The last operand of an operator, which goes back to the start of its own rule.
    Operand(Span),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecisionKind {
    Alternatives,
    Repeat(Repeat),
    Operators,
}

/// One way to begin a choice. A repeat of a group has one for each of the group's alternatives,
/// since each may have its own `@prefer`.
#[derive(Clone, Debug)]
pub(super) struct Lane {
    pub choice: usize,
    pub prefer: Option<u8>,
    pub start: PlaceId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub kind: DecisionKind,
    pub span: Span,
    pub place: PlaceId,
    /// The place after the decision's whole item.
    pub after: PlaceId,
    pub lanes: Vec<Lane>,
}

impl Site {
    pub fn has_preference(&self) -> bool {
        self.lanes.iter().any(|lane| lane.prefer.is_some())
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub places: IndexVec<PlaceId, Place>,
    pub owner: IndexVec<PlaceId, InstanceId>,
    pub starts: IndexVec<InstanceId, PlaceId>,
    /// The calls that each instance makes.
    pub calls: IndexVec<InstanceId, Vec<PlaceId>>,
    pub sites: IndexVec<DecisionId, Site>,
    /// Where each non-associative operator begins.
    pub non_associative: Vec<PlaceId>,
}

impl Graph {
    /// Also writes the new ids of decisions and calls into the instances.
    pub fn new(instances: &mut IndexVec<InstanceId, Instance>) -> Self {
        let mut graph = Graph::default();
        for instance in instances {
            graph.calls.push(Vec::new());
            let mut next = graph.add(Place::End);
            if let Some(operators) = &mut instance.operators {
                let (end, head) = (next, graph.add(Place::Fork(Vec::new())));
                let span = operators.tails[0].item.span;
                let mut lanes = graph.lanes(&mut operators.tails, head);
                let tails = operators.tails.iter().zip(&lanes);
                let barred = tails.filter(|(tail, _)| operators.non_associative[tail.level]);
                graph.non_associative.extend(barred.map(|(_, lane)| lane.start));
                lanes.push(Lane { choice: lanes.len(), prefer: None, start: end, span });
                operators.decision = graph.decide(DecisionKind::Operators, span, head, end, lanes);
                next = head;
            }
            let start = graph.item(&mut instance.body, next);
            graph.starts.push(start);
        }
        graph
    }

    /// The places that come directly after this one in its own instance.
    pub fn successors(&self, place: PlaceId) -> &[PlaceId] {
        match &self.places[place] {
            Place::Token(_, next, _) | Place::Test(_, next, _) | Place::Call { next, .. } => {
                std::slice::from_ref(next)
            }
            Place::Fork(places) => places,
            Place::Operand(_) => std::slice::from_ref(&self.starts[self.owner[place]]),
            Place::End => &[],
        }
    }

    /// The callee of a call, and the place that it returns to.
    pub fn call(&self, place: PlaceId) -> Option<(InstanceId, PlaceId)> {
        match self.places[place] {
            Place::Call { callee, next, .. } => Some((callee, next)),
            _ => None,
        }
    }

    fn add(&mut self, place: Place) -> PlaceId {
        self.owner.push(self.starts.next_idx());
        self.places.push(place)
    }

    fn decide(
        &mut self,
        kind: DecisionKind,
        span: Span,
        place: PlaceId,
        after: PlaceId,
        lanes: Vec<Lane>,
    ) -> DecisionId {
        self.places[place] = Place::Fork(lanes.iter().map(|lane| lane.start).collect());
        self.sites.push(Site { kind, span, place, after, lanes })
    }

    fn lanes(&mut self, branches: &mut [Branch], next: PlaceId) -> Vec<Lane> {
        let lane = |(choice, branch): (usize, &mut Branch)| {
            let start = self.item(&mut branch.item, next);
            Lane { choice, prefer: branch.prefer, start, span: branch.item.span }
        };
        branches.iter_mut().enumerate().map(lane).collect()
    }

    /// Adds `item`, to be followed by `next`, and gives its first place.
    fn item(&mut self, item: &mut Item, next: PlaceId) -> PlaceId {
        let span = item.span;
        match &mut item.kind {
            ItemKind::Token(token) => self.add(Place::Token(*token, next, span)),
            ItemKind::Test(condition) => self.add(Place::Test(*condition, next, span)),
            ItemKind::Operand(_) => self.add(Place::Operand(span)),
            ItemKind::Node(_, _, inner) => self.item(inner, next),
            ItemKind::Sequence(items) => {
                items.iter_mut().rev().fold(next, |next, item| self.item(item, next))
            }
            ItemKind::Call(callee, place) => {
                *place = self.add(Place::Call { callee: *callee, next, span });
                self.calls[self.starts.next_idx()].push(*place);
                *place
            }
            ItemKind::Choice(id, branches) => {
                let lanes = self.lanes(branches, next);
                let place = self.add(Place::Fork(Vec::new()));
                *id = self.decide(DecisionKind::Alternatives, span, place, next, lanes);
                place
            }
            ItemKind::Repeat(id, repeat, inner) => {
                let head = self.add(Place::Fork(Vec::new()));
                let start = self.item(inner, if *repeat == Repeat::Optional { next } else { head });
                let mut lanes = self.entering_lanes(inner, start);
                lanes.push(Lane { choice: 1, prefer: None, start: next, span });
                *id = self.decide(DecisionKind::Repeat(*repeat), span, head, next, lanes);
                if *repeat == Repeat::Plus { start } else { head }
            }
        }
    }

    /// A `@prefer` at the start of a group speaks for the whole group; a later one for itself.
    fn entering_lanes(&self, body: &Item, start: PlaceId) -> Vec<Lane> {
        match &body.kind {
            ItemKind::Choice(id, branches)
                if branches.iter().any(|branch| branch.prefer.is_some()) =>
            {
                let lane = |lane: &Lane| Lane {
                    choice: 0,
                    prefer: lane.prefer.or(branches[0].prefer),
                    ..*lane
                };
                self.sites[*id].lanes.iter().map(lane).collect()
            }
            _ => vec![Lane { choice: 0, prefer: None, start, span: body.span }],
        }
    }
}
