//! The mode stack.

use super::journal::{Before, Journal};
use super::lexeme::Opener;
use super::tables::Action;
use alloc::vec::Vec;

const DEFAULT_LIMIT: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Push {
    /// The mode to return to.
    below: u16,
    opener: Opener,
}

#[derive(Clone, Debug)]
pub(super) struct Modes {
    pub top: u16,
    /// The most entries, the bottom one included.
    pub limit: usize,
    pub pushes: Vec<Push>,
}

impl Modes {
    pub fn new() -> Self {
        Self { top: 0, limit: DEFAULT_LIMIT, pushes: Vec::new() }
    }

    /// The modes from the bottom to the top.
    pub fn entries(&self) -> impl Iterator<Item = u16> + '_ {
        self.pushes.iter().map(|push| push.below).chain([self.top])
    }

    /// The tokens that pushed the open modes, outermost first.
    pub fn openers(&self) -> impl DoubleEndedIterator<Item = Opener> + '_ {
        self.pushes.iter().map(|push| push.opener)
    }

    /// Runs a token's actions. False, with nothing changed, if they would pass the limit.
    #[inline]
    pub fn run(&mut self, actions: &[Action], opener: Opener, journal: &mut Journal) -> bool {
        match *actions {
            [action] if self.pushes.len() + 1 < self.limit => self.act(action, opener, journal),
            _ => return self.run_all(actions, opener, journal),
        }
        true
    }

    #[inline]
    fn act(&mut self, action: Action, opener: Opener, journal: &mut Journal) {
        let (top, length, last) = (self.top, self.pushes.len(), self.pushes.last().copied());
        journal.record(opener.start + 1, Before::Modes { top, length, last });
        match action {
            Action::Push(mode) => {
                self.pushes.push(Push { below: self.top, opener });
                self.top = mode;
            }
            Action::Pop => self.top = self.pushes.pop().map_or(self.top, |push| push.below),
            Action::Switch(mode) => self.top = mode,
        }
    }

    #[inline(never)]
    fn run_all(&mut self, actions: &[Action], opener: Opener, journal: &mut Journal) -> bool {
        let mut entries = self.pushes.len() + 1;
        for action in actions {
            match action {
                Action::Push(_) if entries >= self.limit => return false,
                Action::Push(_) => entries += 1,
                Action::Pop if entries > 1 => entries -= 1,
                Action::Pop | Action::Switch(_) => {}
            }
        }
        actions.iter().for_each(|&action| self.act(action, opener, journal));
        true
    }
}
