//! Tokens written as states: a `@states` block with its names resolved.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    State(NamedStateId),
    /// `^TOKEN`.
    Accept(u16),
}
