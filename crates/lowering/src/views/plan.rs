//! Shapes to the typed views of any target: which accessors a view has, what each gives, and how
//! the unions of views hold each other. A printer only spells the result.

use std::collections::VecDeque;

use ellkay_analysis::grammar::NodeKindId;
use ellkay_runtime::machine::LabelTables;
use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Child, ChildKind, ChoiceId, Field, FieldName, Shape, Shapes, pack};

/// A view with more unlabelled children than this has accessors for fewer. Otherwise each use of a
/// choice that is too large for a union would cost an accessor for each of its kinds.
const MOST_UNLABELLED: usize = 100;
/// A union converts to this many others at most, so that a chain of them is not quadratic.
const MOST_WIDER: usize = 64;
/// The edges that one shape may visit to tell which fields are required. The rest pass as optional.
const MOST_VISITS: usize = 4_000_000;

pub struct Views {
    pub nodes: IndexVec<NodeKindId, View>,
    /// Nothing for a choice of tokens alone.
    pub unions: IndexVec<ChoiceId, Option<Union>>,
}

#[derive(Default)]
pub struct View {
    /// In the order of the rule.
    pub accessors: Vec<Accessor>,
    /// The unions that hold this kind.
    pub unions: Vec<ChoiceId>,
}

pub struct Accessor {
    /// Its index in `Shape::fields`.
    pub field: usize,
    /// Its index in the node's record of `Views::pack`.
    pub slot: usize,
    pub count: Count,
    pub item: Item,
}

/// How many children an accessor finds in a tree without errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// What an accessor gives for each child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    View(NodeKindId),
    Union(ChoiceId),
    Token,
    /// Nodes of several kinds, which no union has alone.
    Node,
    /// Likewise, but some are tokens.
    Element,
}

pub struct Union {
    pub has_tokens: bool,
    /// The unions that hold all of its kinds, the smallest first.
    pub wider: Vec<ChoiceId>,
    /// Those of `wider` that it can inherit from. Of two equal unions only the later inherits.
    pub bases: Vec<ChoiceId>,
}

impl Item {
    pub fn of(field: &Field, shapes: &Shapes) -> Item {
        match field.child {
            Some(Child::Kind(ChildKind::Node(id))) => Item::View(id),
            Some(Child::Choice(id)) if shapes.choices[id].has_nodes() => Item::Union(id),
            _ if field.kinds.iter().all(ChildKind::is_node) => Item::Node,
            _ if field.kinds.iter().any(ChildKind::is_node) => Item::Element,
            _ => Item::Token,
        }
    }
}

impl Views {
    pub fn new(shapes: &Shapes) -> Views {
        let view = |shape: &Option<Shape>| View {
            accessors: shape.iter().flat_map(|shape| accessors(shape, shapes)).collect(),
            unions: Vec::new(),
        };
        let mut nodes: IndexVec<NodeKindId, View> = shapes.nodes.iter().map(view).collect();
        for (id, choice) in shapes.choices.iter_enumerated() {
            for kind in &choice.kinds {
                if let ChildKind::Node(kind) = *kind {
                    nodes[kind].unions.push(id);
                }
            }
        }
        Views { unions: unions(shapes, &nodes), nodes }
    }

    /// The table of labels, with the other fields that accessors read.
    pub fn pack(&self, shapes: &Shapes) -> LabelTables {
        pack::pack(shapes, |kind, _| {
            let mut accessors = Vec::from_iter(&self.nodes[kind].accessors);
            accessors.sort_by_key(|accessor| accessor.slot);
            accessors.iter().map(|accessor| accessor.field).collect()
        })
    }
}

fn accessors(shape: &Shape, shapes: &Shapes) -> Vec<Accessor> {
    let required = required_fields(shape);
    let count = |field: usize| match shape.fields[field].many {
        true => Count::Many,
        false if required.contains(&field) => Count::One,
        false => Count::Optional,
    };
    // Punctuation tells nothing, unless it is optional.
    let mut unlabelled = Vec::from_iter((0..shape.fields.len()).filter(|&index| {
        let field = &shape.fields[index];
        matches!(field.name, FieldName::Child(_))
            && (!field.is_punctuation || count(index) == Count::Optional)
    }));
    if unlabelled.len() > MOST_UNLABELLED {
        unlabelled.retain(|&field| !shape.fields[field].is_punctuation);
    }
    if unlabelled.len() > MOST_UNLABELLED {
        unlabelled.clear();
    }
    let slots = shape.labelled().into_iter().chain(unlabelled).enumerate();
    let mut accessors = Vec::from_iter(slots.map(|(slot, field)| {
        let item = Item::of(&shape.fields[field], shapes);
        Accessor { field, slot, count: count(field), item }
    }));
    accessors.sort_by_key(|accessor| accessor.field);
    accessors
}

/// The fields that no path through the shape avoids. Only those on a shortest path can be such.
fn required_fields(shape: &Shape) -> FxHashSet<usize> {
    let states = shape.edges.iter().map(|edge| edge.from.max(edge.to)).fold(1, u32::max);
    let mut leaving = vec![Vec::new(); states as usize + 1];
    (0..).zip(&shape.edges).for_each(|(index, edge)| leaving[edge.from as usize].push(index));
    let path_without = |avoided: &[u32]| -> Option<FxHashSet<u32>> {
        let mut reached_by = vec![None; leaving.len()];
        let mut waiting = VecDeque::from([0]);
        while let Some(state) = waiting.pop_front() {
            for &edge in leaving[state].iter().filter(|it| avoided.binary_search(it).is_err()) {
                let to = shape.edges[edge as usize].to as usize;
                if to != 0 && reached_by[to].is_none() {
                    reached_by[to] = Some(edge);
                    waiting.push_back(to);
                }
            }
        }
        let before = |&edge: &u32| reached_by[shape.edges[edge as usize].from as usize];
        Some(std::iter::successors(Some(reached_by[1]?), before).collect())
    };
    let path = path_without(&[]).unwrap_or_default();
    let fields = shape.fields.iter().enumerate();
    let on_path = fields.filter(|(_, it)| !it.many && it.edges.iter().any(|it| path.contains(it)));
    let tried = on_path.take(MOST_VISITS / shape.edges.len().max(1));
    tried.filter(|(_, field)| path_without(&field.edges).is_none()).map(|it| it.0).collect()
}

fn unions(
    shapes: &Shapes,
    nodes: &IndexVec<NodeKindId, View>,
) -> IndexVec<ChoiceId, Option<Union>> {
    let size = |id: ChoiceId| shapes.choices[id].kinds.len();
    let mut sets: FxHashMap<ChoiceId, FxHashSet<ChildKind>> = FxHashMap::default();
    let mut unions = index_vec![];
    for (id, choice) in shapes.choices.iter_enumerated() {
        let holders = choice.kinds.iter().filter_map(|kind| match *kind {
            ChildKind::Node(kind) => Some(&nodes[kind].unions),
            ChildKind::Token(_) => None,
        });
        // Whatever is wider holds its rarest node.
        unions.push(holders.min_by_key(|holders| holders.len()).map(|holders| {
            let mut others = holders.clone();
            others.retain(|&other| other != id && size(other) >= size(id));
            others.sort_by_key(|&other| size(other));
            let holds_all = |other: &ChoiceId| {
                let kinds = || shapes.choices[*other].kinds.iter().copied().collect();
                let set = sets.entry(*other).or_insert_with(kinds);
                choice.kinds.iter().all(|kind| set.contains(kind))
            };
            let wider = Vec::from_iter(others.into_iter().filter(holds_all).take(MOST_WIDER));
            let bases = wider.iter().copied().filter(|&it| size(it) > size(id) || it < id);
            let has_tokens = !choice.kinds.iter().all(ChildKind::is_node);
            Union { has_tokens, bases: bases.collect(), wider }
        }));
    }
    unions
}
