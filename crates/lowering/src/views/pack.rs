//! Shapes to the arrays that `ellkay_runtime::machine::LabelTables` describes.
//!
//! Parallel edges are bundled and equal lists are stored once, so the table stays near linear where
//! hundreds of rules use one choice of hundreds of kinds.

use std::borrow::Cow;

use ellkay_analysis::grammar::NodeKindId;
use ellkay_runtime::machine::{LabelTables, NODE_CODE, lookup};
use rustc_hash::FxHashMap;

use super::{ChildKind, Field, FieldName, Lookup, Shape, Shapes};

/// The table of the labelled fields.
pub fn pack_labels(shapes: &Shapes) -> LabelTables {
    pack(shapes, |_, shape| shape.labelled())
}

/// Whether the record of any of the `kinds` of node has edges, since kinds alone do not tell.
pub fn has_automata(LabelTables { shapes, .. }: &LabelTables, kinds: usize) -> bool {
    shapes[..kinds].iter().any(|&record| shapes[shapes[record as usize + 1] as usize] != 0)
}

/// `chosen` gives the indices of the fields to pack, beginning with `Shape::labelled`.
pub(super) fn pack(
    shapes: &Shapes,
    chosen: impl Fn(NodeKindId, &Shape) -> Vec<usize>,
) -> LabelTables {
    let fields = shapes.nodes.iter().flatten().flat_map(|shape| &shape.fields);
    let mut names = Vec::from_iter(fields.filter_map(label));
    names.sort_unstable();
    names.dedup();

    let words = vec![0; shapes.nodes.len()];
    let mut packer = Packer { shapes, names, words, offsets: FxHashMap::default() };
    for (kind, shape) in shapes.nodes.iter_enumerated() {
        let record = match shape {
            Some(shape) => packer.record(shape, &chosen(kind, shape)),
            None => vec![0, 0],
        };
        packer.words[kind.index()] = packer.list(record);
    }
    let names = packer.names.iter().map(|&name| Cow::Owned(name.to_owned())).collect();
    LabelTables { names, shapes: packer.words.into() }
}

fn label(field: &Field) -> Option<&str> {
    match &field.name {
        FieldName::Label(label) => Some(label),
        FieldName::Child(_) => None,
    }
}

struct Packer<'a> {
    shapes: &'a Shapes,
    names: Vec<&'a str>,
    words: Vec<u32>,
    offsets: FxHashMap<Vec<u32>, u32>,
}

impl Packer<'_> {
    fn record(&mut self, shape: &Shape, chosen: &[usize]) -> Vec<u32> {
        let (shapes, fields) = (self.shapes, || chosen.iter().map(|&index| &shape.fields[index]));
        let is_read = fields().any(|field| field.lookup != Lookup::ByKind);
        let bundled = is_read.then(|| shapes.bundled(shape));

        let mut edges = Vec::new();
        for bundle in bundled.iter().flat_map(|bundled| &bundled.bundles) {
            let kinds = bundle.children.iter().flat_map(|child| shapes.kinds(child));
            edges.extend([bundle.from, bundle.to, self.kinds(kinds)]);
        }
        let mut record = vec![self.list(edges), fields().filter_map(label).count() as u32];
        for field in fields() {
            let mut own = Vec::new();
            if let Some(bundled) = bundled.as_ref().filter(|_| field.lookup != Lookup::ByKind) {
                own.extend(field.edges.iter().map(|&edge| bundled.bundle_of[edge as usize]));
                own.dedup();
            }
            let id = label(field).and_then(|name| self.names.binary_search(&name).ok());
            let lookup = match field.lookup {
                Lookup::ByKind => lookup::BY_KIND,
                Lookup::Aligned => lookup::ALIGNED,
                Lookup::At(position) => lookup::AT + position as u32,
            };
            let kinds = self.kinds(field.kinds.iter());
            record.extend([id.unwrap_or(0) as u32, lookup, kinds, self.list(own)]);
        }
        record
    }

    fn kinds<'k>(&mut self, kinds: impl Iterator<Item = &'k ChildKind>) -> u32 {
        let mut codes = Vec::from_iter(kinds.map(|kind| match kind {
            ChildKind::Token(id) => id.index() as u32,
            ChildKind::Node(id) => id.index() as u32 | u32::from(NODE_CODE),
        }));
        codes.sort_unstable();
        self.list(codes)
    }

    fn list(&mut self, items: Vec<u32>) -> u32 {
        *self.offsets.entry(items).or_insert_with_key(|items| {
            let offset = self.words.len() as u32;
            self.words.push(items.len() as u32);
            self.words.extend(items);
            offset
        })
    }
}
