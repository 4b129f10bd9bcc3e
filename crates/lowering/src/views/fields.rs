//! Gives each field of an automaton its type and the cheapest lookup that is always right.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Place};
use super::{Child, ChildKind, Field, Lookup, Shape, Shapes};

pub fn describe(Automaton { places, fields }: Automaton, shapes: &Shapes) -> Shape {
    let mut by_field = vec![Vec::new(); fields.len()];
    let mut by_kind: FxHashMap<ChildKind, Vec<&Place>> = FxHashMap::default();
    for (index, place) in (0..).zip(&places) {
        place.fields.iter().for_each(|&field| by_field[field].push(index));
        for &kind in place.edge.child.iter().flat_map(|child| shapes.kinds(child)) {
            by_kind.entry(kind).or_default().push(place);
        }
    }

    let describe = |(index, ((name, many), edges)): (usize, ((_, bool), Vec<u32>))| {
        let own = || edges.iter().map(|&edge| &places[edge as usize]);
        let children: Vec<Child> = own().filter_map(|place| place.edge.child).collect();
        let mut kinds: Vec<_> = children.iter().flat_map(|c| shapes.kinds(c)).copied().collect();
        kinds.sort_unstable();
        kinds.dedup();

        let alike = kinds.iter().flat_map(|kind| &by_kind[kind]);
        let mut rivals = alike.filter(|place| !place.fields.contains(&index)).peekable();
        let before = places[edges[0] as usize].before;
        let stands_apart = |rival: &&Place| {
            rival.before.least > before.least || rival.before.exact && rival.before != before
        };
        let lookup = if rivals.peek().is_none() {
            Lookup::ByKind
        } else if before.exact
            && own().all(|place| place.before == before)
            && rivals.all(stands_apart)
        {
            Lookup::At(before.least)
        } else {
            Lookup::Aligned
        };
        let child = children.into_iter().find(|child| shapes.kinds(child).len() == kinds.len());
        let is_punctuation = own().all(|place| place.is_punctuation);
        Field { name, many, edges, kinds, child, lookup, is_punctuation }
    };
    let mut fields: Vec<_> = fields.into_iter().zip(by_field).enumerate().map(describe).collect();
    fields.sort_by_key(|field| field.edges[0]);
    Shape { edges: places.iter().map(|place| place.edge).collect(), fields }
}
