//! Iterators over a tree. None of them recurses.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::{Element, Leaf, Node, Tree};
use crate::language::Language;

/// A node's children, from [`Node::children`].
#[derive(Clone)]
pub struct Children<'a, L: Language> {
    tree: &'a Tree<'a, L>,
    next: u32,
    end: u32,
}

impl<'a, L: Language> Children<'a, L> {
    #[inline]
    pub(super) fn new(Node { tree, index }: Node<'a, L>) -> Self {
        Children { tree, next: index + 1, end: tree.store.after(index) }
    }

    /// The next child's slot, which may be a gap.
    #[inline]
    pub(super) fn next_slot(&mut self) -> Option<u32> {
        let index = self.next;
        (index < self.end).then(|| {
            self.next = self.tree.store.after(index);
            index
        })
    }
}

impl<'a, L: Language> Iterator for Children<'a, L> {
    type Item = Element<'a, L>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(child) = Element::visible(self.tree, self.next_slot()?) {
                return Some(child);
            }
        }
    }
}

impl<L: Language> FusedIterator for Children<'_, L> {}

impl<L: Language> Debug for Children<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// One step of [`Node::preorder`].
#[derive(Clone, Copy)]
pub enum Step<'a, L: Language> {
    /// The walk comes to a node.
    Enter(Node<'a, L>),
    /// The walk has been through all of a node's children.
    Exit(Node<'a, L>),
    /// The walk passes a token.
    Token(Leaf<'a, L>),
}

impl<L: Language> Debug for Step<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Step::Enter(node) => write!(f, "Enter({node:?})"),
            Step::Exit(node) => write!(f, "Exit({node:?})"),
            Step::Token(leaf) => write!(f, "Token({leaf:?})"),
        }
    }
}

/// A walk through a subtree, from [`Node::preorder`].
#[derive(Clone)]
pub struct Preorder<'a, L: Language> {
    tree: &'a Tree<'a, L>,
    next: u32,
    end: u32,
    /// Each node that was entered and not left, with the slot after it.
    open: Vec<(u32, u32)>,
}

impl<'a, L: Language> Preorder<'a, L> {
    pub(super) fn new(Node { tree, index }: Node<'a, L>) -> Self {
        Preorder { tree, next: index, end: tree.store.after(index), open: Vec::new() }
    }

    /// Passes over what is left of the innermost open node, so that its `Exit` comes next.
    pub fn skip_children(&mut self) {
        if let Some(&(_, end)) = self.open.last() {
            self.next = end;
        }
    }
}

impl<'a, L: Language> Iterator for Preorder<'a, L> {
    type Item = Step<'a, L>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let index = self.next;
            if let Some((index, _)) = self.open.pop_if(|(_, end)| *end == index) {
                return Some(Step::Exit(Node { tree: self.tree, index }));
            }
            if index == self.end {
                return None;
            }
            self.next += 1;
            match Element::visible(self.tree, index) {
                Some(Element::Node(node)) => {
                    self.open.push((index, self.tree.store.after(index)));
                    return Some(Step::Enter(node));
                }
                Some(Element::Token(leaf)) => return Some(Step::Token(leaf)),
                None => {}
            }
        }
    }
}

impl<L: Language> FusedIterator for Preorder<'_, L> {}

impl<L: Language> Debug for Preorder<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preorder").field("depth", &self.open.len()).finish_non_exhaustive()
    }
}
