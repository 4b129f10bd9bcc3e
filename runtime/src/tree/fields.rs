//! Finds the children that a typed view's accessor stands for.
//!
//! A tree does not record labels, so they are worked out from the children's kinds: by kind alone
//! where that is enough, by position where that is fixed, and otherwise by aligning the children
//! with the node's shape. Gaps keep the later children of a broken node in their places.

use alloc::vec;
use alloc::vec::Vec;
use core::iter;

use super::align::{fits, place};
use super::store::{Slot, GAP, GARBAGE, TRIVIA};
use super::{Element, Node};
use crate::language::Language;

/// An edge of the automaton over a node's children, which runs from state 0 to state 1: its two
/// states, and the kinds of the child that it takes. With no kinds it takes no child.
pub type ShapeEdge = (u32, u32, &'static [u16]);

/// The children that the grammar asked for, and the gaps where some are missing.
#[inline]
pub(super) fn wanted<L: Language>(
    node: Node<'_, L>,
) -> impl Iterator<Item = (u32, Slot)> + Clone + '_ {
    let mut children = node.children();
    iter::from_fn(move || children.next_slot())
        .map(move |index| (index, node.tree.store.slot(index)))
        .filter(|(_, slot)| !matches!(slot.tag, TRIVIA | GARBAGE))
}

/// The children of the given kinds.
#[inline]
pub fn children_of<'a, L: Language>(
    node: Node<'a, L>,
    kinds: &'static [u16],
) -> impl Iterator<Item = Element<'a, L>> + Clone {
    let found = wanted(node).filter(move |&(_, slot)| fits(slot, kinds));
    found.map(move |(index, _)| Element::at(node.tree, index))
}

/// The child that one of `edges` takes, all of which come after exactly `position` children.
#[inline]
pub fn child_at<'a, L: Language>(
    node: Node<'a, L>,
    position: usize,
    shape: &[ShapeEdge],
    edges: &[u32],
) -> Option<Element<'a, L>> {
    for (count, (index, slot)) in wanted(node).enumerate() {
        if slot.tag == GAP {
            return children_on(node, shape, edges).next();
        }
        if count == position {
            let taken = edges.iter().any(|&edge| fits(slot, shape[edge as usize].2));
            return taken.then(|| Element::at(node.tree, index));
        }
    }
    None
}

/// The children that the sorted `edges` take.
pub fn children_on<'a, L: Language>(
    node: Node<'a, L>,
    shape: &[ShapeEdge],
    edges: &[u32],
) -> vec::IntoIter<Element<'a, L>> {
    let (indices, slots): (Vec<u32>, Vec<Slot>) = wanted(node).unzip();
    let mut found = Vec::new();
    let mut report = |child: usize, edge: u32| {
        if edges.binary_search(&edge).is_ok() {
            found.push(Element::at(node.tree, indices[child]));
        }
    };
    place(&slots, shape, &mut report);
    found.into_iter()
}
