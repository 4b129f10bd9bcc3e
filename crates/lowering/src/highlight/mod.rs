//! The colour of each token, for the language server, the explorer and the tree-sitter export.
//!
//! Input: a resolved `Grammar` and its patterns. Output: a class for each kind of token, and for
//! each kind of node whose rule has `@highlight`, an automaton over its children that says which of
//! them take another class. A fragment leaves no trace in a tree, so only a child's place among its
//! siblings can tell which fragment matched it.

mod alphabets;
mod marks;
mod matcher;
mod tokens;

use ellkay_analysis::grammar::{Grammar, NodeKindId, TokenId};
pub use ellkay_analysis::highlight::Class;
use ellkay_analysis::resolve::TokenPattern;
use ellkay_automata::Patterns;
use index_vec::IndexVec;

use crate::views::ChildKind;

pub struct Highlights {
    pub tokens: IndexVec<TokenId, Look>,
    /// Nothing for a kind that gives no child a colour.
    pub nodes: IndexVec<NodeKindId, Option<Painter>>,
}

/// What a token is, where no rule says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Coloured(Class),
    Bracket,
    Separator,
    /// White space, or a token without text.
    Blank,
    /// Running text, or whatever else fits no class.
    Plain,
}

/// The class that a rule gives to a child. A node hands it on to those of its own that get none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Paint {
    pub class: Class,
    /// Whether only names take it.
    pub names_only: bool,
}

/// A nondeterministic automaton over a node's children, from state 0 to state 1.
pub struct Painter {
    /// The edges from each state. An earlier one is the choice that wins in an ambiguous rule.
    pub states: Vec<Vec<PaintEdge>>,
}

pub struct PaintEdge {
    pub to: usize,
    /// Sorted. With none, the edge takes no child.
    pub kinds: Vec<ChildKind>,
    pub paint: Option<Paint>,
    /// The labels that the grammar gives the child.
    pub labels: Vec<String>,
}

impl Look {
    pub const NAME: Look = Look::Coloured(Class::Variable);

    pub fn class(self) -> Option<Class> {
        if let Look::Coloured(class) = self { Some(class) } else { None }
    }

    /// The class of a token that has been given `paint`.
    pub fn painted(self, paint: Option<Paint>) -> Option<Class> {
        let paint = paint.filter(|paint| !paint.names_only || self == Look::NAME);
        paint.map(|paint| paint.class).or(self.class())
    }
}

impl Highlights {
    pub fn new(
        grammar: &Grammar,
        patterns: &Patterns,
        by_token: &IndexVec<TokenId, Option<TokenPattern>>,
    ) -> Highlights {
        let tokens = tokens::looks(grammar, patterns, by_token);
        Highlights { nodes: marks::painters(grammar, &tokens), tokens }
    }
}
