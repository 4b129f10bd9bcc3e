//! A deterministic automaton over bytes: what every construction gives and every encoding reads.

use crate::next::NextSet;
use index_vec::{IndexVec, define_index_type};
use std::ops::RangeInclusive;

define_index_type! {
    /// A state of a `Dfa`.
    pub struct StateId = u32;
}

impl StateId {
    /// Accepts nothing and leads only to itself.
    pub const DEAD: StateId = StateId::from_raw_unchecked(0);
    /// Where every token begins.
    pub const START: StateId = StateId::from_raw_unchecked(1);
}

/// What a state matches. Tokens are numbers from 1 up, and the lowest wins.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Accept {
    None,
    Token(u16),
    /// The token whose set holds what comes next, or none. The sets are disjoint and not empty,
    /// and the tokens ascend.
    Conditional(Box<[(u16, NextSet)]>),
}

impl Accept {
    /// The token matched before `next`, which is `None` at the end of input.
    #[inline]
    pub fn before(&self, next: Option<u8>) -> Option<u16> {
        match self {
            Accept::None => None,
            Accept::Token(token) => Some(*token),
            Accept::Conditional(cases) => {
                cases.iter().find(|it| it.1.contains(next)).map(|it| it.0)
            }
        }
    }

    /// Each token that can be matched here, and before what.
    pub fn cases(&self) -> impl Iterator<Item = (u16, NextSet)> + '_ {
        let (always, sometimes) = match self {
            Accept::None => (None, &[][..]),
            Accept::Token(token) => (Some((*token, NextSet::ANY)), &[][..]),
            Accept::Conditional(cases) => (None, &cases[..]),
        };
        always.into_iter().chain(sometimes.iter().copied())
    }
}

/// States are numbered breadth first from the start, bytes ascending; classes are the coarsest
/// possible, numbered by their lowest byte. So two minimal DFAs for the same tokens are equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    pub(crate) classes: [u8; 256],
    pub(crate) class_count: usize,
    /// The target at `state * class_count + class`.
    pub(crate) targets: Vec<StateId>,
    pub(crate) accepts: IndexVec<StateId, Accept>,
}

impl Dfa {
    /// Each byte's class. No state tells two bytes of one class apart.
    pub fn classes(&self) -> &[u8; 256] {
        &self.classes
    }

    pub fn class_count(&self) -> usize {
        self.class_count
    }

    /// The dead state counts.
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    /// Every state, the dead one first.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    /// A state's targets, by class.
    #[inline]
    pub fn row(&self, state: StateId) -> &[StateId] {
        &self.targets[state.index() * self.class_count..][..self.class_count]
    }

    #[inline]
    pub fn step(&self, state: StateId, byte: u8) -> StateId {
        self.row(state)[usize::from(self.classes[usize::from(byte)])]
    }

    #[inline]
    pub fn accept(&self, state: StateId) -> &Accept {
        &self.accepts[state]
    }

    /// The longest runs of bytes that share a target other than the dead state, ascending.
    pub fn edges(&self, state: StateId) -> Vec<(RangeInclusive<u8>, StateId)> {
        let row = self.row(state);
        let mut edges: Vec<(RangeInclusive<u8>, StateId)> = Vec::new();
        for (byte, &class) in (0..=u8::MAX).zip(&self.classes) {
            let target = row[usize::from(class)];
            match edges.last_mut() {
                Some((run, last)) if *last == target && run.end() + 1 == byte => {
                    *run = *run.start()..=byte;
                }
                _ if target == StateId::DEAD => {}
                _ => edges.push((byte..=byte, target)),
            }
        }
        edges
    }

    /// The bytes on which a state stays where it is. A scanner can run over them without looking
    /// at the state, which is where it spends most of its time: in names, strings and comments.
    pub fn self_loop(&self, state: StateId) -> Vec<RangeInclusive<u8>> {
        let edges = self.edges(state).into_iter();
        edges.filter(|&(_, target)| target == state).map(|(run, _)| run).collect()
    }

    /// The share of transitions, by state and class, that lead to the dead state.
    pub fn dead_fraction(&self) -> f64 {
        let dead = self.targets.iter().filter(|&&target| target == StateId::DEAD).count();
        dead as f64 / self.targets.len() as f64
    }
}
