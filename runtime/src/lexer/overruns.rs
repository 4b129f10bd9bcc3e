//! Remembers how scans went on, which keeps longest match linear (Reps, "Maximal-munch
//! tokenization in linear time").
//!
//! With tokens `x` and `x+y`, each token of `xxxx…` scans to the end before it backs up. But a
//! scan that is in the same state at the same offset as an earlier one must end as that did, so it
//! can stop there. Two scans that meet stay together, so it is enough to compare them at every
//! [`STRIDE`]th offset. Short overruns are not recorded, and ordinary input leaves this empty.
//!
//! A token that may be scanned again for a shorter one is all overrun, so its match is kept too.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// The distance between checkpoints.
const STRIDE: usize = 16;

/// The longest overrun that is cheaper to repeat than to record.
pub(super) const SHORT_OVERRUN: usize = 2 * STRIDE;

/// The longest match that a scan still finds: its kind or `NO_TOKEN`, and how far off its end is.
pub(super) type Ending = (u16, usize);

/// How scans ended, by the offsets and states that they came through.
#[derive(Clone, Debug, Default)]
pub(super) struct Overruns {
    /// The offset of the first checkpoint.
    first: usize,
    /// The (mode, state) pairs at each checkpoint, sorted.
    checkpoints: VecDeque<Vec<((u16, u32), Ending)>>,
}

impl Overruns {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.checkpoints.is_empty()
    }

    /// The first checkpoint after `offset`, or `usize::MAX` if there is none.
    #[inline]
    pub fn next_checkpoint(&self, offset: usize) -> usize {
        let index = if offset < self.first { 0 } else { (offset - self.first) / STRIDE + 1 };
        if index < self.checkpoints.len() {
            self.first + index * STRIDE
        } else {
            usize::MAX
        }
    }

    /// How a scan went on from this state, at an offset that `next_checkpoint` gave.
    pub fn find(&self, checkpoint: usize, mode: u16, state: u32) -> Option<Ending> {
        let known = &self.checkpoints[(checkpoint - self.first) / STRIDE];
        known.binary_search_by_key(&(mode, state), |it| it.0).ok().map(|place| known[place].1)
    }

    /// Records how a scan goes on from `state` at `offset`, if that is a checkpoint.
    pub fn insert(&mut self, offset: usize, mode: u16, state: u32, ending: Ending) {
        if self.checkpoints.is_empty() {
            self.first = offset;
        }
        if !offset.abs_diff(self.first).is_multiple_of(STRIDE) {
            return;
        }
        // Recovery has taken the lexer back.
        while offset < self.first {
            self.checkpoints.push_front(Vec::new());
            self.first -= STRIDE;
        }
        let index = (offset - self.first) / STRIDE;
        while self.checkpoints.len() <= index {
            self.checkpoints.push_back(Vec::new());
        }
        let known = &mut self.checkpoints[index];
        if let Err(place) = known.binary_search_by_key(&(mode, state), |it| it.0) {
            known.insert(place, ((mode, state), ending));
        }
    }

    /// Drops the checkpoints that no scan from `offset` on can meet.
    #[inline]
    pub fn forget_through(&mut self, offset: usize) {
        while self.first <= offset && self.checkpoints.pop_front().is_some() {
            self.first += STRIDE;
        }
    }

    /// Follows a stream that dropped bytes from its front.
    pub fn rebase(&mut self, dropped: usize) {
        self.forget_through(dropped);
        self.first = self.first.saturating_sub(dropped);
    }
}
