//! Draws a shape's long runs of parallel edges together. A choice of hundreds of kinds then takes one
//! edge in generated code, and its accessors pick their own kinds from what that edge takes.

use rustc_hash::FxHashSet;

use super::{Child, FieldName, Shape, Shapes};

/// Shorter runs stay apart, so that their accessors need not look at kinds again.
const SHORTEST_BUNDLE: usize = 16;

/// An edge that takes any one of its children, or with none of them no child.
pub struct Bundle {
    pub from: u32,
    pub to: u32,
    pub children: Vec<Child>,
}

pub struct Bundled {
    pub bundles: Vec<Bundle>,
    /// For each edge of the shape.
    pub bundle_of: Vec<u32>,
}

impl Shapes {
    /// The edges of a bundle have the same labels and no kind in common, so a child's kind tells
    /// which of them it would have taken.
    pub fn bundled(&self, shape: &Shape) -> Bundled {
        let mut labels = vec![Vec::new(); shape.edges.len()];
        for (index, field) in shape.fields.iter().enumerate() {
            if matches!(field.name, FieldName::Label(_)) {
                field.edges.iter().for_each(|&edge| labels[edge as usize].push(index));
            }
        }
        let (mut bundles, mut bundle_of) = (Vec::new(), Vec::new());
        while let Some(first) = shape.edges.get(bundle_of.len()) {
            let (at, mut seen) = (bundle_of.len(), FxHashSet::default());
            // This spares most edges a look at each of their kinds.
            let last = shape.edges.get(at + SHORTEST_BUNDLE - 1);
            let may_be_long = last.is_some_and(|it| (it.from, it.to) == (first.from, first.to));
            let run = shape.edges[at..].iter().zip(&labels[at..]).take_while(|&(edge, own)| {
                let mut is_new = |child| self.kinds(&child).iter().all(|&kind| seen.insert(kind));
                may_be_long
                    && (edge.from, edge.to, own) == (first.from, first.to, &labels[at])
                    && edge.child.is_some_and(&mut is_new)
            });
            let length = Some(run.count()).filter(|&it| it >= SHORTEST_BUNDLE).unwrap_or(1);
            let children = shape.edges[at..][..length].iter().filter_map(|it| it.child).collect();
            bundle_of.resize(at + length, bundles.len() as u32);
            bundles.push(Bundle { from: first.from, to: first.to, children });
        }
        Bundled { bundles, bundle_of }
    }
}
