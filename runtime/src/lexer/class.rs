//! The self-loops of direct-coded scanners: each passes a run of bytes of one class.
//!
//! Generated code passes constants, so each call folds to a few instructions.

use crate::simd::{self, ByteRange, Mask, BLOCK};

/// The bytes on which a state loops. They are all ASCII.
#[derive(Clone, Debug)]
pub struct Class {
    /// The members or, if `negated`, all other bytes.
    ranges: &'static [ByteRange],
    negated: bool,
    members: [bool; 256],
}

impl Class {
    /// The bytes in these ranges.
    pub const fn of(ranges: &'static [ByteRange]) -> Self {
        Self::new(ranges, false)
    }

    /// The bytes outside these ranges, which must cover all non-ASCII bytes.
    pub const fn except(ranges: &'static [ByteRange]) -> Self {
        Self::new(ranges, true)
    }

    const fn new(ranges: &'static [ByteRange], negated: bool) -> Self {
        let mut members = [false; 256];
        let mut byte = 0;
        while byte < members.len() {
            members[byte] = simd::contains(ranges, byte as u8) != negated;
            byte += 1;
        }
        Self { ranges, negated, members }
    }

    /// Whether `byte` is a member.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains(&self, byte: u8) -> bool {
        self.members[usize::from(byte)]
    }

    /// The bytes of `block` that are no members.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stops(&self, block: &[u8; BLOCK]) -> Mask {
        let mask = simd::mask(self.ranges, block);
        if self.negated {
            mask
        } else {
            mask ^ simd::ALL
        }
    }

    /// The end of the run of members at `offset`.
    ///
    /// The first `SINGLY` bytes are tested one by one. Where such a branch is predicted, the next
    /// token can start at once; a vector's answer takes some 15 cycles, but is never mispredicted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip<const SINGLY: usize>(&self, input: &[u8], mut offset: usize) -> usize {
        for _ in 0..SINGLY {
            match input.get(offset) {
                Some(&byte) if self.contains(byte) => offset += 1,
                _ => return offset,
            }
        }
        while let Some(block) = block_at(input, offset) {
            let stops = self.stops(block);
            if stops != 0 {
                return offset + simd::first(stops);
            }
            unlikely();
            offset += block.len();
        }
        self.skip_last_bytes(input, offset)
    }

    #[cold]
    #[inline(never)]
    fn skip_last_bytes(&self, input: &[u8], mut offset: usize) -> usize {
        while input.get(offset).is_some_and(|&byte| self.contains(byte)) {
            offset += 1;
        }
        offset
    }

    /// Like `skip`, but passes non-ASCII characters too, apart from those that begin with one of
    /// `leads`. It stops at invalid UTF-8, which it does not look for if `utf8` rules it out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_text(&self, leads: &[u8], input: &[u8], offset: usize, utf8: bool) -> usize {
        let offset = self.skip::<0>(input, offset);
        if input.get(offset).is_none_or(u8::is_ascii) {
            offset
        } else {
            self.skip_mixed(leads, input, offset, utf8)
        }
    }

    /// The rest of `skip_text`, out of line since most runs are ASCII.
    #[cold]
    #[inline(never)]
    fn skip_mixed(&self, leads: &[u8], input: &[u8], mut offset: usize, utf8: bool) -> usize {
        if utf8 {
            while let Some(block) = block_at(input, offset) {
                let mut stops = self.stops(block) & simd::mask(&[(0, 0x7f)], block);
                for &lead in leads {
                    stops |= simd::mask(&[(lead, lead)], block);
                }
                if stops != 0 {
                    return offset + simd::first(stops);
                }
                offset += block.len();
            }
            // The last block may have ended inside a character.
            while matches!(input.get(offset), Some(0x80..=0xbf)) {
                offset += 1;
            }
        }
        loop {
            offset = match input[offset..] {
                [byte @ 0..=0x7f, ..] if self.contains(byte) => self.skip::<0>(input, offset + 1),
                [lead, ..] if leads.contains(&lead) => return offset,
                [0xc2..=0xdf, 0x80..=0xbf, ..] => offset + 2,
                [0xe1..=0xec | 0xee..=0xef, 0x80..=0xbf, 0x80..=0xbf, ..]
                | [0xe0, 0xa0..=0xbf, 0x80..=0xbf, ..]
                | [0xed, 0x80..=0x9f, 0x80..=0xbf, ..] => offset + 3,
                [0xf0, 0x90..=0xbf, 0x80..=0xbf, 0x80..=0xbf, ..]
                | [0xf1..=0xf3, 0x80..=0xbf, 0x80..=0xbf, 0x80..=0xbf, ..]
                | [0xf4, 0x80..=0x8f, 0x80..=0xbf, 0x80..=0xbf, ..] => offset + 4,
                _ => return offset,
            };
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn block_at(input: &[u8], offset: usize) -> Option<&[u8; BLOCK]> {
    input.get(offset..offset.checked_add(BLOCK)?)?.first_chunk()
}

/// Moves the path that calls it out of the way of the usual one.
#[cold]
#[inline(always)]
fn unlikely() {}
