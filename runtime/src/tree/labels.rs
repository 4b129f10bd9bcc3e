//! Children by label. It finds what the accessors of typed views do, from a table in place of code.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::align::{fits, place, Edge};
use super::fields::wanted;
use super::store::{Slot, GAP, GARBAGE, TRIVIA};
use super::{Children, Element, Node};
use crate::kind::Kind;
use crate::language::Language;

/// How a field's children are found.
pub mod lookup {
    /// No other child has any of the field's kinds.
    pub const BY_KIND: u32 = 0;
    /// Only matching the children with the shape tells.
    pub const ALIGNED: u32 = 1;
    /// Plus the number of children before it, unless one of those is missing.
    pub const AT: u32 = 2;
}

/// The labels of a grammar. A label's id is its index in `names`.
#[derive(Clone, Debug, Default)]
pub struct LabelTables {
    /// Sorted.
    pub names: Cow<'static, [Cow<'static, str>]>,
    /// It begins with the offset of each node kind's record. All else is lists, each after its
    /// length, and equal ones are stored once.
    ///
    /// - A record is the offset of its edges, its number of labels, and four words a field: its
    ///   label, its [`lookup`], and the offsets of its kinds and of the numbers of its edges. Fields
    ///   past the number of labels have none, and serve the views of other targets.
    /// - An edge is three words: from, to, and the offset of its kinds.
    pub shapes: Cow<'static, [u32]>,
}

#[derive(Clone, Copy)]
struct Field<'a> {
    label: u32,
    lookup: u32,
    kinds: &'a [u32],
    edges: &'a [u32],
}

impl Field<'_> {
    fn takes(&self, child: &Placed) -> bool {
        self.edges.binary_search(&child.edge).is_ok() && fits(child.slot, self.kinds)
    }
}

/// A child, and the edge of the shape that takes it.
struct Placed {
    index: u32,
    slot: Slot,
    edge: u32,
}

impl LabelTables {
    /// The id of a label, if the grammar has it.
    pub fn id(&self, name: &str) -> Option<u32> {
        self.names.binary_search_by(|known| (**known).cmp(name)).ok().map(|id| id as u32)
    }

    /// The label with this id.
    pub fn name(&self, id: u32) -> &str {
        &self.names[id as usize]
    }

    /// The ids of the labels that children of this kind of node can have.
    pub fn of_kind(&self, kind: impl Kind) -> impl Iterator<Item = u32> + '_ {
        self.fields(kind.id()).map(|field| field.label)
    }

    #[inline]
    fn list(&self, offset: u32) -> &[u32] {
        &self.shapes[offset as usize + 1..][..self.shapes[offset as usize] as usize]
    }

    #[inline]
    fn fields(&self, kind: u16) -> impl Iterator<Item = Field<'_>> {
        // The root of a grammar without rules has no record.
        let record = self.shapes.get(usize::from(kind)).map_or(&[0, 0][..], |&at| self.list(at));
        record[2..].chunks_exact(4).take(record[1] as usize).map(move |words| Field {
            label: words[0],
            lookup: words[1],
            kinds: self.list(words[2]),
            edges: self.list(words[3]),
        })
    }

    fn place_children<L: Language>(&self, node: Node<'_, L>) -> Vec<Placed> {
        let record = self.list(self.shapes[usize::from(node.kind().id())]);
        let edges = self.list(record[0]).chunks_exact(3);
        let shape: Vec<Edge<'_, u32>> = edges.map(|it| (it[0], it[1], self.list(it[2]))).collect();
        let (indices, slots): (Vec<u32>, Vec<Slot>) = wanted(node).unzip();
        let mut placed = Vec::with_capacity(slots.len());
        place(&slots, &shape, &mut |child, edge| {
            placed.push(Placed { index: indices[child], slot: slots[child], edge });
        });
        placed
    }

    /// `placed` keeps the matching of the node's children for its next field.
    fn search<'a, L: Language>(
        &self,
        node: Node<'a, L>,
        field: Field<'a>,
        placed: &mut Option<Vec<Placed>>,
    ) -> Search<'a, L> {
        if field.lookup == lookup::BY_KIND {
            return Search::ByKind(node.children(), field.kinds);
        }
        if let Some(position) = field.lookup.checked_sub(lookup::AT) {
            let mut children = (0..).zip(wanted(node));
            match children.find(|&(count, (_, slot))| count == position || slot.tag == GAP) {
                Some((_, (_, slot))) if slot.tag == GAP => {}
                Some((_, (index, slot))) if fits(slot, field.kinds) => {
                    return Search::One(Some(index));
                }
                _ => return Search::One(None),
            }
        }
        let placed = placed.get_or_insert_with(|| self.place_children(node));
        let taken = placed.iter().filter(|child| field.takes(child));
        Search::Listed(taken.map(|child| child.index).collect::<Vec<_>>().into_iter())
    }
}

/// It gives the slots of a field's children.
#[derive(Clone)]
enum Search<'a, L: Language> {
    ByKind(Children<'a, L>, &'a [u32]),
    One(Option<u32>),
    Listed(vec::IntoIter<u32>),
}

/// The children that have one label, from [`Node::fields`].
#[derive(Clone)]
pub struct Fields<'a, L: Language> {
    node: Node<'a, L>,
    search: Search<'a, L>,
}

impl<'a, L: Language> Fields<'a, L> {
    #[inline]
    fn next_slot(&mut self) -> Option<u32> {
        match &mut self.search {
            Search::ByKind(children, kinds) => loop {
                let index = children.next_slot()?;
                let slot = self.node.tree.store.slot(index);
                if !matches!(slot.tag, TRIVIA | GARBAGE) && fits(slot, kinds) {
                    return Some(index);
                }
            },
            Search::One(index) => index.take(),
            Search::Listed(indices) => indices.next(),
        }
    }
}

impl<'a, L: Language> Iterator for Fields<'a, L> {
    type Item = Element<'a, L>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(Element::at(self.node.tree, self.next_slot()?))
    }
}

impl<L: Language> FusedIterator for Fields<'_, L> {}

impl<L: Language> Debug for Fields<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<'a, L: Language> Node<'a, L> {
    /// The first child with this label. There is none if the node's rule has no such label, if the
    /// child is optional and absent, or if recovery left it out.
    pub fn field(self, label: &str) -> Option<Element<'a, L>> {
        self.fields(label).next()
    }

    /// The children with this label, in order. A child that is missing moves no other to its label.
    pub fn fields(self, label: &str) -> Fields<'a, L> {
        self.find_fields(|tables, id| tables.name(id) == label)
    }

    /// As `fields`, for an id from the grammar's `LabelTables`.
    #[doc(hidden)]
    #[inline]
    pub fn fields_by_id(self, label: u32) -> Fields<'a, L> {
        self.find_fields(|_, id| id == label)
    }

    /// Fills `labels` with each labelled child and its label's id, in the order of the children. A
    /// child under several labels comes once for each, the narrowest label first.
    #[doc(hidden)]
    pub fn child_labels(self, labels: &mut Vec<(Element<'a, L>, u32)>) {
        labels.clear();
        let Some(tables) = self.tree.language.label_tables() else { return };
        let mut placed = None;
        for field in tables.fields(self.kind().id()) {
            let children = Fields { node: self, search: tables.search(self, field, &mut placed) };
            labels.extend(children.map(|child| (child, field.label)));
        }
        labels.sort_by_key(|&(child, _)| match child {
            Element::Node(node) => node.index,
            Element::Token(leaf) => leaf.index,
        });
    }

    #[inline]
    fn find_fields(self, is_wanted: impl Fn(&LabelTables, u32) -> bool) -> Fields<'a, L> {
        let search = self.tree.language.label_tables().and_then(|tables| {
            let field = tables.fields(self.kind().id()).find(|it| is_wanted(tables, it.label))?;
            Some(tables.search(self, field, &mut None))
        });
        Fields { node: self, search: search.unwrap_or(Search::One(None)) }
    }
}
