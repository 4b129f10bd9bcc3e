//! The commonest target in a row, which an encoding stores once as the row's default.

use crate::dfa::{Dfa, StateId};

pub(super) struct Tally {
    /// By state; all zero between rows.
    counts: Vec<u16>,
}

impl Tally {
    pub(super) fn new(dfa: &Dfa) -> Self {
        Tally { counts: vec![0; dfa.state_count()] }
    }

    /// The dead state if there are no targets. Of equals, the first to reach its count.
    pub(super) fn commonest(&mut self, targets: impl Iterator<Item = StateId> + Clone) -> StateId {
        let mut best = (0, StateId::DEAD);
        for target in targets.clone() {
            let count = &mut self.counts[target.index()];
            *count += 1;
            if *count > best.0 {
                best = (*count, target);
            }
        }
        for target in targets {
            self.counts[target.index()] = 0;
        }
        best.1
    }
}
