//! Packs the sets that a parser reads as bits, overlapping where their words are zero.
//!
//! A set's *core* is its words from the first that is not zero to the last. Sets with one core share
//! it, each from its own offset, so all the sets of a single keyword take 32 cores together.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::parser::machine::{Machine, SetId};
use crate::parser::rows::word;

/// The zeros that a core's sets need before and after it.
#[derive(Default)]
struct Margins {
    before: usize,
    after: usize,
}

/// The words, and each referenced set's offset. Offset 0 is the empty set.
pub fn pack_sets(machine: &Machine) -> (Vec<u32>, IndexVec<SetId, u32>) {
    let width = machine.alphabet.size().div_ceil(32);
    let mut cores = IndexMap::<Vec<u32>, Margins, FxBuildHasher>::default();
    let place = |(id, &is_referenced): (SetId, &bool)| {
        let mut words = vec![0u32; width];
        for token in is_referenced.then(|| machine.sets[id].iter()).into_iter().flatten() {
            words[token.index() / 32] |= 1 << (token.index() % 32);
        }
        let first = words.iter().position(|&word| word != 0)?;
        let end = words.iter().rposition(|&word| word != 0)? + 1;
        let entry = cores.entry(words[first..end].to_vec());
        let (core, margins) = (entry.index(), entry.or_default());
        margins.before = margins.before.max(first);
        margins.after = margins.after.max(width - end);
        Some((core, first))
    };
    let places: Vec<_> = machine.sets.referenced.iter_enumerated().map(place).collect();

    let (mut words, mut starts, mut zeros) = (Vec::new(), Vec::new(), width);
    for (core, margins) in &cores {
        words.resize(words.len() + zeros.max(margins.before), 0);
        starts.push(words.len());
        words.extend(core);
        zeros = margins.after;
    }
    words.resize(words.len() + zeros, 0);
    let offset = |(core, first): (usize, usize)| word(starts[core] - first);
    (words, places.into_iter().map(|place| place.map_or(0, offset)).collect())
}
