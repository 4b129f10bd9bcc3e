//! What deferred decisions cost on one input, for `ellkay parse --profile` and `--trace`.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::log::{Log, Sighting};

/// The deferrals that began at one decision, with the decisions nested in them.
#[derive(Clone, Debug, Default)]
pub struct Cost {
    /// How many there were.
    pub times: u64,
    /// The steps that threads took in them.
    pub steps: u64,
    /// The tokens that they read.
    pub tokens: u64,
    /// The tokens of the longest.
    pub longest: usize,
    /// The offset at which the longest began.
    pub longest_at: usize,
}

impl Cost {
    /// Takes in other deferrals.
    pub fn add(&mut self, other: &Cost) {
        if other.longest > self.longest || self.times == 0 {
            (self.longest, self.longest_at) = (other.longest, other.longest_at);
        }
        self.times += other.times;
        self.steps += other.steps;
        self.tokens += other.tokens;
    }
}

/// Input that had several readings, of which one arm's won.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// How often that was so.
    pub times: u64,
    /// The bytes of the shortest such piece.
    pub span: Range<usize>,
}

impl Ambiguity {
    /// Takes in other pieces.
    pub fn add(&mut self, other: &Ambiguity) {
        self.times += other.times;
        if other.span.len() < self.span.len() {
            self.span = other.span.clone();
        }
    }
}

/// What the deferrals of a parse did.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// By the state that deferred.
    pub costs: BTreeMap<u32, Cost>,
    /// By the winning arm's number in `DeferralTables::arms`.
    pub ambiguities: BTreeMap<u32, Ambiguity>,
    /// How many cells the log had after each token of the open deferral.
    pub(crate) cells: Vec<usize>,
}

impl Profile {
    pub(crate) fn add_cost(&mut self, state: u32, steps: u64, at: usize) {
        let longest = self.cells.len();
        let cost = Cost { times: 1, steps, tokens: longest as u64, longest, longest_at: at };
        self.costs.entry(state).or_default().add(&cost);
    }

    /// Notes the ambiguities in the history that ends at `last`. `spans` are the deferral's tokens'.
    pub(crate) fn add_ambiguities(&mut self, log: &mut Log, last: u32, spans: &[Range<usize>]) {
        let (cells, ambiguities) = (&self.cells, &mut self.ambiguities);
        let token = |cell: u32| cells.partition_point(|&made| made <= cell as usize);
        let mut note = |arm: u32, first: usize, end: usize| {
            let Some(Range { start, .. }) = spans.get(first).or(spans.last()) else { return };
            // The end of the input has no text, and the trivia before it are no part of the piece.
            let last = spans.iter().take(end + 1).rfind(|span| !span.is_empty());
            let met = Ambiguity { times: 1, span: *start..last.map_or(0, |it| it.end).max(*start) };
            ambiguities.entry(arm).and_modify(|known| known.add(&met)).or_insert(met);
        };
        // Readings meet again in the reverse of the order in which they parted.
        let mut open: Vec<(u32, usize, usize)> = Vec::new();
        // That a soft keyword beats a name is what it is for, and no news.
        log.drop_dearer(last);
        log.walk(last, &mut Vec::new(), |sighting| match (sighting, open.last_mut()) {
            (Sighting::Parting { arm, rivals, cell }, _) => open.push((arm, token(cell), rivals)),
            (Sighting::Meeting { cell }, Some(&mut (arm, first, 1))) => {
                note(arm, first, token(cell));
                open.pop();
            }
            (Sighting::Meeting { .. }, Some((_, _, rivals))) => *rivals -= 1,
            (Sighting::Meeting { .. }, None) => {}
        });
        open.into_iter().for_each(|(arm, first, _)| note(arm, first, cells.len() - 1));
    }
}
