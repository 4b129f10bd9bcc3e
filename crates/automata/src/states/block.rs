//! A `@states` block with its names resolved, and what can be wrong with one.
//!
//! `P` is a place in the grammar, which errors hand back.

use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// A state that a `@states` block names. The first is the start.
    pub struct NamedStateId = u32;
}

#[derive(Clone, Debug)]
pub struct StatesBlock<P> {
    /// Never empty. The definitions of one state are already added up.
    pub states: IndexVec<NamedStateId, NamedState<P>>,
}

#[derive(Clone, Debug)]
pub struct NamedState<P> {
    pub name: String,
    /// The name in its first definition.
    pub place: P,
    /// The token of `name ^TOKEN`.
    pub accept: Option<u16>,
    /// One for each matcher: `('a' | 'b') -> x` is two.
    pub transitions: Vec<Transition<P>>,
}

#[derive(Clone, Debug)]
pub struct Transition<P> {
    pub matcher: Matcher,
    /// The matcher's.
    pub place: P,
    /// `->` rather than `->>`.
    pub consumes: bool,
    pub target: Target,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Matcher {
    /// `'c'` or `"text"`; never empty.
    Literal(String),
    /// Inclusive, with the lower bound first.
    Range(char, char),
    /// `_`.
    Default,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    State(NamedStateId),
    /// `^TOKEN`.
    Accept(u16),
}

/// A transition of a block: the one at `index` in `state`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TransitionId {
    pub state: NamedStateId,
    pub index: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatesError {
    /// Two ranges of one state, in the order written, both hold `shared`.
    Overlap {
        first: TransitionId,
        second: TransitionId,
        shared: char,
    },
    /// One literal of a state begins with another, or repeats it.
    Prefix {
        shorter: TransitionId,
        longer: TransitionId,
    },
    TwoDefaults {
        first: TransitionId,
        second: TransitionId,
    },
    /// Before `text`, or at the end of input if it is empty, these `->>` go round for ever.
    Loop {
        cycle: Vec<TransitionId>,
        text: String,
    },
    /// `token` is accepted before anything is consumed.
    Empty {
        token: u16,
    },
    /// Whether `token` is accepted in `state` depends on more than the next ASCII character.
    Lookahead {
        state: NamedStateId,
        token: u16,
    },
    /// Compiling the block would pass the limit on size.
    TooLarge,
}

impl<P> std::ops::Index<TransitionId> for StatesBlock<P> {
    type Output = Transition<P>;

    fn index(&self, id: TransitionId) -> &Transition<P> {
        &self.states[id.state].transitions[id.index]
    }
}

impl<P> StatesBlock<P> {
    pub const START: NamedStateId = NamedStateId::from_raw_unchecked(0);

    /// Every token that an acceptor names, with repeats.
    pub fn tokens(&self) -> impl Iterator<Item = u16> + '_ {
        self.states.iter().flat_map(|state| {
            let inline =
                state.transitions.iter().filter_map(|transition| match transition.target {
                    Target::Accept(token) => Some(token),
                    Target::State(_) => None,
                });
            state.accept.into_iter().chain(inline)
        })
    }

    /// The states that no transitions lead to from the start.
    pub fn unreachable(&self) -> Vec<NamedStateId> {
        let mut reached = index_vec::index_vec![false; self.states.len()];
        let mut stack = vec![Self::START];
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut reached[state], true) {
                for transition in &self.states[state].transitions {
                    if let Target::State(target) = transition.target {
                        stack.push(target);
                    }
                }
            }
        }
        self.states.indices().filter(|&state| !reached[state]).collect()
    }
}
