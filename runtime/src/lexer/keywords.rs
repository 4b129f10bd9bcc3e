//! Tells keywords from names after the identifier loop, by a perfect hash and without a branch.

use super::scanner::miss;
use core::hint::select_unpredictable;

/// The most 8-byte words in a keyword.
pub const MAX_KEYWORD_WORDS: usize = 4;
const MAX_LENGTH: usize = 8 * MAX_KEYWORD_WORDS;

/// Ones and then zeros. A window on it masks off whatever follows a name.
const MASKS: [u8; 2 * MAX_LENGTH] = {
    let mut masks = [0; 2 * MAX_LENGTH];
    let mut index = 0;
    while index < MAX_LENGTH {
        masks[index] = 0xff;
        index += 1;
    }
    masks
};

/// A keyword's bytes as little-endian words, padded with zeros.
pub const fn keyword_words<const WORDS: usize>(text: &[u8]) -> [u64; WORDS] {
    let mut words = [0; WORDS];
    let mut index = 0;
    while index < text.len() {
        words[index / 8] |= (text[index] as u64) << (index % 8 * 8);
        index += 1;
    }
    words
}

/// A keyword's bucket and its slot before displacement. Both counts are powers of two.
#[cfg_attr(not(debug_assertions), inline(always))]
pub const fn keyword_hash(
    words: &[u64],
    multiplier: u64,
    buckets: usize,
    slots: usize,
) -> (usize, usize) {
    let mut sum = 0u64;
    let mut index = 0;
    while index < words.len() {
        sum = sum.wrapping_add(words[index].rotate_left(3 * index as u32));
        index += 1;
    }
    // Only a product's top bits depend on every byte.
    let hash = (sum.wrapping_mul(multiplier) >> (64 - (buckets * slots).ilog2())) as usize;
    (hash / slots, hash % slots)
}

#[derive(Clone, Copy, Debug)]
struct Entry<const WORDS: usize> {
    words: [u64; WORDS],
    length: u32,
    kind: u16,
}

/// ASCII keywords of at most `8 * WORDS` bytes, in `SLOTS` slots of which there are at least two.
/// A few keywords fit by the multiplier alone; more are split into `BUCKETS` that each move by a
/// displacement.
#[derive(Clone, Debug)]
pub struct Keywords<const WORDS: usize, const BUCKETS: usize, const SLOTS: usize> {
    multiplier: u64,
    displacements: [u16; BUCKETS],
    entries: [Entry<WORDS>; SLOTS],
}

impl<const WORDS: usize, const BUCKETS: usize, const SLOTS: usize> Keywords<WORDS, BUCKETS, SLOTS> {
    /// Places each keyword. Two in one slot are an error at compile time.
    pub const fn new(
        multiplier: u64,
        displacements: [u16; BUCKETS],
        keywords: &[(&[u8], u16)],
    ) -> Self {
        let entries = [Entry { words: [0; WORDS], length: 0, kind: 0 }; SLOTS];
        let mut table = Self { multiplier, displacements, entries };
        let mut index = 0;
        while index < keywords.len() {
            let (text, kind) = keywords[index];
            let words = keyword_words(text);
            let slot = table.slot(&words);
            assert!(table.entries[slot].length == 0, "two keywords share a slot");
            table.entries[slot] = Entry { words, length: text.len() as u32, kind };
            index += 1;
        }
        table
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    const fn slot(&self, words: &[u64; WORDS]) -> usize {
        let (bucket, slot) = keyword_hash(words, self.multiplier, BUCKETS, SLOTS);
        if BUCKETS == 1 {
            slot
        } else {
            (slot ^ self.displacements[bucket] as usize) % SLOTS
        }
    }

    /// The kind of the keyword `input[start..end]`, which is not empty, or else `name`. It is
    /// `MISS` too close to the end of `input` to load whole words.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, input: &[u8], start: usize, end: usize, name: u16) -> u16 {
        self.find_by(input, start, end, name, |word| word)
    }

    /// Like `find`, for keywords that are listed in lower case and match in any case.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find_caseless(&self, input: &[u8], start: usize, end: usize, name: u16) -> u16 {
        self.find_by(input, start, end, name, to_lower_case)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_by(
        &self,
        input: &[u8],
        start: usize,
        end: usize,
        name: u16,
        fold: impl Fn(u64) -> u64,
    ) -> u16 {
        let Some(text) = input.get(start..start + 8 * WORDS) else { return miss().0 };
        let length = end - start;
        let masks = &MASKS[MAX_LENGTH - length.min(MAX_LENGTH)..];
        let mut words = [0; WORDS];
        for (index, word) in words.iter_mut().enumerate() {
            *word = fold(word_at(text, index) & word_at(masks, index));
        }
        let entry = &self.entries[self.slot(&words)];
        let mut difference = (entry.length as usize ^ length) as u64;
        for (word, wanted) in words.iter().zip(&entry.words) {
            difference |= word ^ wanted;
        }
        select_unpredictable(difference == 0, entry.kind, name)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn word_at(bytes: &[u8], index: usize) -> u64 {
    bytes[8 * index..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word))
}

/// Folds eight ASCII bytes. Any other byte keeps its top bit, and so matches no keyword.
#[cfg_attr(not(debug_assertions), inline(always))]
fn to_lower_case(word: u64) -> u64 {
    const EACH: u64 = u64::MAX / 0xff;
    let from_a = word.wrapping_add(EACH * (0x80 - b'A' as u64));
    let past_z = word.wrapping_add(EACH * (0x7f - b'Z' as u64));
    word | (from_a & !past_z & (EACH * 0x80)) >> 2
}
