//! The children that each kind of node can have, for typed views.
//!
//! Input: a resolved `Grammar`. Output: for each node kind an automaton over its children, seen
//! through fragments, and the fields that a view offers, each with the cheapest way to find it.
//! Every valid node fits its automaton. The converse fails only for recursive fragments, whose
//! brackets are not counted.

mod automaton;
mod bundles;
mod choices;
mod fields;
mod pack;
mod plan;

use ellkay_analysis::grammar::{Grammar, NodeKindId, TokenId};
use index_vec::{IndexVec, define_index_type, index_vec};

pub use bundles::{Bundle, Bundled};
pub use pack::{has_automata, pack_labels};
pub use plan::{Accessor, Count, Item, Union, View, Views};

define_index_type! {
    /// A rule or a wildcard that always gives one child, of one of several kinds.
    pub struct ChoiceId = u32;
}

/// The steps spent on one shape, and on all together. Fragments that double would otherwise cost
/// exponential time for the sake of accessors that nobody could use.
const STEPS_FOR_ONE: usize = 20_000;
const STEPS_FOR_ALL: usize = 1_000_000;
/// What a shape may still spend when the others have used everything.
const STEPS_GRANTED: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shapes {
    /// Nothing for a kind whose rule is too large once its fragments are pasted in.
    pub nodes: IndexVec<NodeKindId, Option<Shape>>,
    pub choices: IndexVec<ChoiceId, Choice>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ChildKind {
    Token(TokenId),
    Node(NodeKindId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The rule's name, or the wildcard as it is written.
    pub name: String,
    pub is_wildcard: bool,
    pub doc: Option<String>,
    /// Two or more, in the grammar's order.
    pub kinds: Vec<ChildKind>,
}

/// One child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Child {
    Kind(ChildKind),
    Choice(ChoiceId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    /// A nondeterministic automaton from state 0 to state 1. Of two edges from one state, the
    /// earlier is the choice that wins in an ambiguous rule.
    pub edges: Vec<Edge>,
    pub fields: Vec<Field>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    /// Nothing if the edge takes no child.
    pub child: Option<Child>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: FieldName,
    /// Whether one node can have several such children.
    pub many: bool,
    /// The edges that take them, in order.
    pub edges: Vec<u32>,
    /// Their kinds, sorted.
    pub kinds: Vec<ChildKind>,
    /// The one kind or choice that covers `kinds`, if there is one.
    pub child: Option<Child>,
    pub lookup: Lookup,
    /// Whether it is always a fixed token beside other items, such as the comma of a list.
    pub is_punctuation: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FieldName {
    Label(String),
    /// Children without a label go by what they are.
    Child(Child),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    /// No other child has any of the field's kinds.
    ByKind,
    /// It comes after exactly this many children, where no other child of its kinds can stand.
    At(usize),
    /// Only running the automaton tells.
    Aligned,
}

impl Shapes {
    /// The kinds that a child may have.
    pub fn kinds<'a>(&'a self, child: &'a Child) -> &'a [ChildKind] {
        match child {
            Child::Kind(kind) => std::slice::from_ref(kind),
            Child::Choice(id) => &self.choices[*id].kinds,
        }
    }
}

impl ChildKind {
    pub fn is_node(&self) -> bool {
        matches!(self, ChildKind::Node(_))
    }
}

impl Shape {
    /// Indices of the fields that are labels. Where labels nest, the narrower comes first.
    pub fn labelled(&self) -> Vec<usize> {
        let is_label = |&index: &usize| matches!(self.fields[index].name, FieldName::Label(_));
        let mut labelled = Vec::from_iter((0..self.fields.len()).filter(is_label));
        labelled.sort_by_key(|&index| self.fields[index].edges.len());
        labelled
    }
}

impl Choice {
    pub fn has_nodes(&self) -> bool {
        self.kinds.iter().any(ChildKind::is_node)
    }
}

pub fn build(grammar: &Grammar) -> Shapes {
    let (choices, single) = choices::find(grammar);
    let mut shapes = Shapes { nodes: IndexVec::new(), choices };
    let mut bodies: IndexVec<NodeKindId, _> = index_vec![Vec::new(); grammar.node_kinds.len()];
    for top in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        if let Some(kind) = top.node {
            bodies[kind].push(&top.alternative.expr);
        }
    }
    let mut steps_left = STEPS_FOR_ALL;
    for bodies in bodies {
        let granted = steps_left.clamp(STEPS_GRANTED, STEPS_FOR_ONE);
        let mut steps = granted;
        let automaton = automaton::build(grammar, &single, &bodies, &mut steps);
        steps_left = steps_left.saturating_sub(granted - steps);
        let shape = automaton.map(|automaton| fields::describe(automaton, &shapes));
        shapes.nodes.push(shape);
    }
    shapes
}
