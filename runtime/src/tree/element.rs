//! Handles to a tree's nodes and tokens: a reference and an index, free to copy.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt::{self, Debug, Display, Formatter, Write};
use core::hash::{Hash, Hasher};
use core::ops::Range;
use core::ptr;

use super::store::{GAP, GARBAGE, TRIVIA};
use super::walk::{Children, Preorder, Step};
use super::Tree;
use crate::kind::Kind;
use crate::language::Language;

/// A node of a [`Tree`].
///
/// It displays as an S-expression without trivia: `(call "f" "(" ")")`.
pub struct Node<'a, L: Language> {
    pub(super) tree: &'a Tree<'a, L>,
    pub(super) index: u32,
}

/// A token in a [`Tree`].
pub struct Leaf<'a, L: Language> {
    pub(super) tree: &'a Tree<'a, L>,
    pub(super) index: u32,
}

/// A node or a token.
pub enum Element<'a, L: Language> {
    /// A node.
    Node(Node<'a, L>),
    /// A token, which may be trivia or garbage.
    Token(Leaf<'a, L>),
}

/// What the three handles share, given `place()`. Deriving would ask the same traits of `L`.
macro_rules! handle {
    ($name:ident) => {
        impl<'a, L: Language> $name<'a, L> {
            /// The byte offsets in the input.
            #[inline]
            pub fn span(self) -> Range<usize> {
                let (tree, index) = self.place();
                let end = tree.store.slot(tree.store.after(index)).start;
                tree.store.slot(index).start as usize..end as usize
            }

            /// The input's bytes within [`span`](Self::span).
            #[inline]
            pub fn bytes(self) -> &'a [u8] {
                &self.place().0.input[self.span()]
            }

            /// The input within [`span`](Self::span). It is borrowed unless it is invalid UTF-8,
            /// which becomes U+FFFD.
            pub fn text(self) -> Cow<'a, str> {
                String::from_utf8_lossy(self.bytes())
            }

            /// The node that holds this directly. Only the root has none.
            pub fn parent(self) -> Option<Node<'a, L>> {
                let (tree, index) = self.place();
                Some(Node { tree, index: tree.store.parent(index)? })
            }

            /// The parent's next child.
            pub fn next_sibling(self) -> Option<Element<'a, L>> {
                let (tree, index) = self.place();
                Some(Element::at(tree, tree.store.next_sibling(index)?))
            }

            /// The parent's previous child.
            pub fn previous_sibling(self) -> Option<Element<'a, L>> {
                let (tree, index) = self.place();
                Some(Element::at(tree, tree.store.previous_sibling(index)?))
            }
        }

        impl<L: Language> Clone for $name<'_, L> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<L: Language> Copy for $name<'_, L> {}

        /// Handles are equal if they name the same place in the same tree.
        impl<L: Language> PartialEq for $name<'_, L> {
            fn eq(&self, other: &Self) -> bool {
                let ((tree, index), (other_tree, other_index)) = (self.place(), other.place());
                ptr::eq(tree, other_tree) && index == other_index
            }
        }

        impl<L: Language> Eq for $name<'_, L> {}

        impl<L: Language> Hash for $name<'_, L> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.place().1.hash(state);
            }
        }
    };
}

handle!(Node);
handle!(Leaf);
handle!(Element);

impl<'a, L: Language> Node<'a, L> {
    #[inline]
    fn place(self) -> (&'a Tree<'a, L>, u32) {
        (self.tree, self.index)
    }

    /// The node's kind.
    #[inline]
    pub fn kind(self) -> L::Node {
        self.tree.language.node_kind(self.tree.store.slot(self.index).kind)
    }

    /// The nodes and tokens directly below, trivia and garbage too.
    #[inline]
    pub fn children(self) -> Children<'a, L> {
        Children::new(self)
    }

    /// Every step of a walk through this subtree, from entering this node to leaving it.
    pub fn preorder(self) -> Preorder<'a, L> {
        Preorder::new(self)
    }

    /// This node and every node below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a, L>> + Clone {
        self.subtree().filter_map(Element::node)
    }

    /// Every token below this node, in order. Together they spell its text.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Leaf<'a, L>> + Clone {
        self.subtree().filter_map(Element::token)
    }

    /// The places of this node and of all below it, in the tree's preorder.
    #[doc(hidden)]
    #[inline]
    pub fn slots(self) -> Range<u32> {
        self.index..self.tree.store.after(self.index)
    }

    /// What is in one of those places. Nothing is, where recovery left out a child.
    #[doc(hidden)]
    #[inline]
    pub fn element_in(self, slot: u32) -> Option<Element<'a, L>> {
        Element::visible(self.tree, slot)
    }

    fn subtree(self) -> impl DoubleEndedIterator<Item = Element<'a, L>> + Clone {
        self.slots().filter_map(move |slot| self.element_in(slot))
    }
}

impl<'a, L: Language> Leaf<'a, L> {
    #[inline]
    fn place(self) -> (&'a Tree<'a, L>, u32) {
        (self.tree, self.index)
    }

    /// The token's kind.
    #[inline]
    pub fn kind(self) -> L::Token {
        self.tree.language.token_kind(self.tree.store.slot(self.index).kind)
    }

    /// Whether rules never see this token.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.tree.store.slot(self.index).tag == TRIVIA
    }

    /// Whether recovery passed over this token.
    #[inline]
    pub fn is_garbage(self) -> bool {
        self.tree.store.slot(self.index).tag == GARBAGE
    }
}

impl<'a, L: Language> Element<'a, L> {
    /// The element in a slot that is known to be no gap.
    #[inline]
    pub(super) fn at(tree: &'a Tree<'a, L>, index: u32) -> Self {
        if tree.store.slot(index).is_node() {
            Element::Node(Node { tree, index })
        } else {
            Element::Token(Leaf { tree, index })
        }
    }

    #[inline]
    pub(super) fn visible(tree: &'a Tree<'a, L>, index: u32) -> Option<Self> {
        (tree.store.slot(index).tag != GAP).then(|| Element::at(tree, index))
    }

    #[inline]
    fn place(self) -> (&'a Tree<'a, L>, u32) {
        match self {
            Element::Node(node) => node.place(),
            Element::Token(leaf) => leaf.place(),
        }
    }

    /// Whether the whole tree is free of errors, so that no node lacks a child.
    #[doc(hidden)]
    #[inline]
    pub fn is_in_valid_tree(self) -> bool {
        self.place().0.errors.is_empty()
    }

    /// Its place in the tree's preorder.
    #[doc(hidden)]
    #[inline]
    pub fn slot(self) -> u32 {
        self.place().1
    }

    /// The node, if this is one.
    #[inline]
    pub fn node(self) -> Option<Node<'a, L>> {
        match self {
            Element::Node(node) => Some(node),
            Element::Token(_) => None,
        }
    }

    /// The token, if this is one.
    #[inline]
    pub fn token(self) -> Option<Leaf<'a, L>> {
        match self {
            Element::Node(_) => None,
            Element::Token(leaf) => Some(leaf),
        }
    }
}

impl<'a, L: Language> From<Node<'a, L>> for Element<'a, L> {
    #[inline]
    fn from(node: Node<'a, L>) -> Self {
        Element::Node(node)
    }
}

impl<'a, L: Language> From<Leaf<'a, L>> for Element<'a, L> {
    #[inline]
    fn from(leaf: Leaf<'a, L>) -> Self {
        Element::Token(leaf)
    }
}

impl<L: Language> Debug for Node<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.kind().name(), self.span())
    }
}

impl<L: Language> Debug for Leaf<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?} {self}", self.kind().name(), self.span())
    }
}

impl<L: Language> Debug for Element<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Element::Node(node) => Debug::fmt(node, f),
            Element::Token(leaf) => Debug::fmt(leaf, f),
        }
    }
}

impl<L: Language> Display for Node<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for step in self.preorder() {
            match step {
                Step::Enter(node) => {
                    f.write_str(if node == *self { "(" } else { " (" })?;
                    f.write_str(node.kind().name())?;
                }
                Step::Exit(_) => f.write_char(')')?,
                Step::Token(leaf) if leaf.is_trivia() => {}
                Step::Token(leaf) => write!(f, " {leaf}")?,
            }
        }
        Ok(())
    }
}

/// The token's text as a JSON string.
impl<L: Language> Display for Leaf<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = self.text();
        let mut rest = &*text;
        f.write_char('"')?;
        while let Some(at) = rest.bytes().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
            f.write_str(&rest[..at])?;
            match rest.as_bytes()[at] {
                b'"' => f.write_str("\\\""),
                b'\\' => f.write_str("\\\\"),
                b'\n' => f.write_str("\\n"),
                b'\r' => f.write_str("\\r"),
                b'\t' => f.write_str("\\t"),
                0x08 => f.write_str("\\b"),
                0x0c => f.write_str("\\f"),
                control => write!(f, "\\u{control:04x}"),
            }?;
            rest = &rest[at + 1..];
        }
        f.write_str(rest)?;
        f.write_char('"')
    }
}
