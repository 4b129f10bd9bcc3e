//! The `bitmap` encoding. Masks are 32 bits wide, which every target language can count.

use super::tally::Tally;
use super::widths::narrowest;
use crate::dfa::Dfa;
use ellkay_runtime::machine::encodings::Bitmap;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

const MASK_BITS: usize = 32;

pub fn encode(dfa: &Dfa, accepts: &[u16]) -> Bitmap {
    let mut tally = Tally::new(dfa);
    let (mut masks, mut starts, mut defaults) = (Vec::new(), Vec::new(), Vec::new());
    let mut targets: Vec<u32> = Vec::new();
    let mut known: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
    for state in dfa.states() {
        let default = tally.commonest(dfa.row(state).iter().copied());
        defaults.push(default.raw());
        for chunk in dfa.row(state).chunks(MASK_BITS) {
            let others = chunk.iter().enumerate().filter(|&(_, &target)| target != default);
            masks.push(others.clone().fold(0, |mask, (bit, _)| mask | 1 << bit));
            let run = others.map(|(_, target)| target.raw()).collect();
            starts.push(*known.entry(run).or_insert_with_key(|run| {
                targets.extend(run);
                (targets.len() - run.len()) as u32
            }));
        }
    }
    Bitmap {
        classes: Cow::Owned(*dfa.classes()),
        words: dfa.class_count().div_ceil(MASK_BITS),
        masks: narrowest(masks),
        starts: narrowest(starts),
        targets: narrowest(targets),
        defaults: narrowest(defaults),
        accepts: narrowest(accepts.iter().map(|&accept| accept.into())),
    }
}
