//! A compiled query.
//!
//! Each list of siblings is a position automaton (Glushkov's): a *step* for each place in the list at
//! which a child is taken, and links that say which step may come next and what may lie between.

use ellkay_lowering::views::ChildKind;
use ellkay_lowering::{NodeKindId, TokenId};
use index_vec::{IndexVec, define_index_type};

use super::predicate::{CaptureId, Predicate};

define_index_type! {
    /// A step of one `Sequence`.
    pub(super) struct StepId = u32;
}
define_index_type! {
    pub(super) struct PatternId = u32;
}

#[derive(Clone)]
pub(super) struct Program {
    pub patterns: IndexVec<PatternId, Pattern>,
    pub capture_names: IndexVec<CaptureId, String>,
    /// The patterns that are worth trying at a node of each kind.
    pub by_node: IndexVec<NodeKindId, Vec<PatternId>>,
    pub by_token: IndexVec<TokenId, Vec<PatternId>>,
}

#[derive(Clone)]
pub(super) struct Pattern {
    pub sequence: Sequence,
    /// Whether it takes one node or token, whatever stands around that. Any other pattern is tried on
    /// the children of each node.
    pub is_rooted: bool,
    pub predicates: Vec<Predicate>,
}

#[derive(Clone, Default)]
pub(super) struct Sequence {
    pub steps: IndexVec<StepId, Step>,
    pub start: Vec<Link>,
    /// The ids of the labels that its steps ask for.
    pub labels: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub test: Test,
    /// The labels that the child must have, as indices into `Sequence::labels`.
    pub labels: Vec<usize>,
    /// The ids of the labels that none of the child's own children may have.
    pub negated: Vec<u32>,
    pub children: Option<Sequence>,
    /// Ascending.
    pub captures: Vec<CaptureId>,
    /// Whether it captures anything, at any depth.
    pub has_captures: bool,
    pub next: Vec<Link>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Test {
    /// `_`
    Any,
    /// `(_)`
    Named,
    /// `(ERROR)`
    Garbage,
    /// A literal may be several tokens, in different modes.
    Kinds(Vec<ChildKind>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    /// Nothing for the end of the list.
    pub to: Option<StepId>,
    pub between: Between,
}

/// What may lie between two children that a pattern takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Between {
    Anything,
    /// At an anchor.
    Literals,
    /// Between the rounds of a repeat, and at an anchor after `_`.
    Nothing,
}
