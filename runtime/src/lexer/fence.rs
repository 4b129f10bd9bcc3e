//! Finds the closer of a fence, in time linear in the token (Knuth, Morris and Pratt).

use super::input::Source;
use super::tables::{Fence, LABEL};
use alloc::vec::Vec;

/// A search for one closer. Its buffers are kept from one fence to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct CloserSearch {
    /// Never empty: the compiler refuses a closer that could be.
    closer: Vec<u8>,
    /// For each prefix of `closer`, the length of its longest proper suffix that is a prefix too.
    borders: Vec<usize>,
}

impl CloserSearch {
    /// The end of the first closer after the opener `start..end`. If there is none, the source has
    /// been read to its end.
    pub fn find(
        &mut self,
        fence: &Fence,
        source: &mut dyn Source,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        self.prepare(fence, &source.bytes()[start + fence.before..end - fence.after]);
        let mut offset = end;
        let mut matched = 0;
        loop {
            for &byte in &source.bytes()[offset..] {
                offset += 1;
                matched = self.advance(matched, byte);
                if matched == self.closer.len() {
                    return Some(offset);
                }
            }
            if !source.refill() {
                return None;
            }
        }
    }

    fn prepare(&mut self, fence: &Fence, label: &[u8]) {
        self.closer.clear();
        for &part in fence.closer.iter() {
            if part == LABEL {
                self.closer.extend_from_slice(label);
            } else {
                self.closer.push(part as u8);
            }
        }
        self.borders.clear();
        self.borders.push(0);
        for index in 1..self.closer.len() {
            self.borders.push(self.advance(self.borders[index - 1], self.closer[index]));
        }
    }

    /// How much of the closer is matched after `byte`, given how much was before.
    #[inline]
    fn advance(&self, mut matched: usize, byte: u8) -> usize {
        while matched > 0 && self.closer[matched] != byte {
            matched = self.borders[matched - 1];
        }
        if self.closer[matched] == byte {
            matched + 1
        } else {
            0
        }
    }
}
