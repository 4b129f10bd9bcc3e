//! What queries must know of a grammar beyond its names: how tokens are written, and which children
//! each kind of node can have.

use ellkay_lowering::views::{ChildKind, FieldName, Shapes};
use ellkay_lowering::{NodeKindId, StateTable, Token, TokenId, TokenOrigin};
use ellkay_runtime::{Element, Kind, Leaf};
use index_vec::IndexVec;

use crate::Grammar;

#[derive(Clone)]
pub(crate) struct Vocabulary {
    pub(super) tokens: IndexVec<TokenId, TokenFacts>,
    shapes: Shapes,
}

#[derive(Clone)]
pub(super) struct TokenFacts {
    literal: Option<String>,
    ignores_case: bool,
    /// Rules write it as a literal.
    is_anonymous: bool,
    pub is_trivia: bool,
    /// The kind that `as` reports it as.
    pub alias: Option<TokenId>,
    /// Whether a tree can hold it.
    pub is_in_trees: bool,
}

/// How much a child counts for wildcards, anchors and repeats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// White space and garbage: only a pattern that asks for it sees it.
    Hidden,
    /// A literal: `_` matches it and it ends a repeat, but anchors pass over it.
    Anonymous,
    Named,
}

impl Vocabulary {
    pub fn new(table: &StateTable) -> Vocabulary {
        let facts = |token: &Token| TokenFacts {
            literal: token.literal.clone().or_else(|| token.caseless.clone()),
            ignores_case: token.caseless.is_some(),
            is_anonymous: token.is_quoted,
            is_trivia: token.trivia,
            alias: token.alias,
            is_in_trees: token.alias.is_none()
                && !token.is_more
                && token.origin != TokenOrigin::Eof,
        };
        let tokens = table.lexer.kinds.iter().map(facts).collect();
        Vocabulary { tokens, shapes: table.shapes.clone() }
    }

    #[inline]
    pub(super) fn standing(&self, element: Element<&Grammar>) -> Standing {
        match element {
            Element::Token(leaf) if leaf.is_garbage() || is_white_space(leaf) => Standing::Hidden,
            Element::Token(leaf) if self.tokens[usize::from(leaf.kind().id())].is_anonymous => {
                Standing::Anonymous
            }
            _ => Standing::Named,
        }
    }

    /// The tokens of trees that have one fixed text, each with it.
    pub(super) fn literals(&self) -> impl Iterator<Item = (TokenId, &str)> {
        let in_trees = self.tokens.iter_enumerated().filter(|(_, token)| token.is_in_trees);
        in_trees.filter_map(|(id, token)| Some((id, token.literal.as_deref()?)))
    }

    pub(super) fn tokens_spelt(&self, text: &str) -> impl Iterator<Item = TokenId> {
        let fits = move |&(id, literal): &(TokenId, &str)| {
            literal == text
                || self.tokens[id].ignores_case && literal.to_lowercase() == text.to_lowercase()
        };
        self.literals().filter(fits).map(|(id, _)| id)
    }

    /// The kinds that rules give the children of `parent`, or those with `label`. Nothing if its rule
    /// is too large to tell.
    pub(super) fn children(
        &self,
        parent: NodeKindId,
        label: Option<&str>,
    ) -> Option<Vec<ChildKind>> {
        let shape = self.shapes.nodes.get(parent)?.as_ref()?;
        let mut kinds: Vec<ChildKind> = match label {
            Some(label) => {
                let name = FieldName::Label(label.to_owned());
                shape.fields.iter().find(|field| field.name == name)?.kinds.clone()
            }
            None => {
                let children = shape.edges.iter().flat_map(|edge| &edge.child);
                children.flat_map(|child| self.shapes.kinds(child)).copied().collect()
            }
        };
        kinds.sort_unstable();
        kinds.dedup();
        Some(kinds)
    }
}

/// It goes by the text, since one kind of trivia may stand for both spaces and comments.
#[inline]
fn is_white_space(leaf: Leaf<&Grammar>) -> bool {
    !leaf.bytes().first().is_some_and(u8::is_ascii_graphic)
        && leaf.text().chars().all(|it| it.is_whitespace() || it == '\u{feff}')
}

#[inline]
pub(super) fn kind_of(element: Element<&Grammar>) -> ChildKind {
    match element {
        Element::Node(node) => ChildKind::Node(NodeKindId::from_raw_unchecked(node.kind().id())),
        Element::Token(leaf) => ChildKind::Token(TokenId::from_raw_unchecked(leaf.kind().id())),
    }
}
