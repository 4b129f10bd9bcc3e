//! Rows that give an arm's number for each symbol, as every packed table branches with them.
//! `ellkay_runtime::machine::rows` describes the two forms.

use std::ops::Range;

use ellkay_analysis::decide::{Alphabet, TokenSet};
use ellkay_runtime::machine::rows;
use rustc_hash::FxHashMap;

const PAGE: usize = rows::PAGE as usize;
/// A grammar with up to this many symbols has only flat rows, and its runtime no code for pages.
const MOST_FLAT_SYMBOLS: usize = 256;
/// In any other, a row stays flat up to this length.
const LONGEST_FLAT_ROW: usize = 2 * PAGE;
/// Room is made for so many pages at once, since they are aligned and other rows are not.
const PAGES_AT_ONCE: usize = 16;

pub fn word(index: usize) -> u32 {
    u32::try_from(index).expect("the size limit keeps tables far smaller")
}

/// Whether a grammar's rows may be paged.
pub fn has_pages(alphabet: &Alphabet) -> bool {
    alphabet.size() > MOST_FLAT_SYMBOLS
}

/// Equal rows are stored once, and so are equal pages.
pub struct RowPool {
    pub cells: Vec<u16>,
    has_pages: bool,
    known: FxHashMap<Vec<TokenSet>, Row>,
    offsets: FxHashMap<Vec<u16>, u32>,
    pages: FxHashMap<[u16; PAGE], u16>,
    /// The numbers of the pages that have room and no content yet.
    free_pages: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Row {
    pub offset: u32,
    pub bounds: u32,
}

impl RowPool {
    pub fn new(alphabet: &Alphabet) -> Self {
        let (cells, known, offsets, pages, free_pages) = Default::default();
        RowPool { cells, has_pages: has_pages(alphabet), known, offsets, pages, free_pages }
    }

    /// The row for arms that are numbered from 1. Any other symbol takes arm 0.
    pub fn add<'a>(&mut self, arms: impl Iterator<Item = &'a TokenSet>) -> Row {
        let arms: Vec<TokenSet> = arms.cloned().collect();
        if let Some(&row) = self.known.get(&arms) {
            return row;
        }
        let mut numbers = Vec::new();
        for (tokens, arm) in arms.iter().zip(1u16..) {
            for token in tokens.iter() {
                numbers.resize(numbers.len().max(token.index() + 1), 0);
                numbers[token.index()] = arm;
            }
        }
        let low = numbers.iter().take_while(|&&arm| arm == 0).count();
        let is_long = self.has_pages && numbers.len() - low > LONGEST_FLAT_ROW;
        let (cells, bounds) = match is_long.then(|| self.paginate(&numbers)).flatten() {
            Some(pages) => {
                let bounds = (rows::PAGED + word(pages.len())) << 16;
                (pages, bounds)
            }
            None => (numbers[low..].to_vec(), word(low << 16 | (numbers.len() - low))),
        };
        let offset = *self.offsets.entry(cells).or_insert_with_key(|cells| {
            self.cells.extend(cells);
            word(self.cells.len() - cells.len())
        });
        *self.known.entry(arms).or_insert(Row { offset, bounds })
    }

    /// The number of each page of a row, unless they have run out.
    fn paginate(&mut self, numbers: &[u16]) -> Option<Vec<u16>> {
        let number = |part: &[u16]| {
            let mut page = [0; PAGE];
            page[..part.len()].copy_from_slice(part);
            self.pages.get(&page).copied().or_else(|| self.add_page(page))
        };
        numbers.chunks(PAGE).map(number).collect()
    }

    fn add_page(&mut self, page: [u16; PAGE]) -> Option<u16> {
        if self.free_pages.is_empty() {
            let first = self.cells.len().div_ceil(PAGE);
            self.free_pages = first..first + PAGES_AT_ONCE;
            self.cells.resize(self.free_pages.end * PAGE, 0);
        }
        let number = u16::try_from(self.free_pages.start).ok()?;
        self.free_pages.start += 1;
        self.cells[usize::from(number) * PAGE..][..PAGE].copy_from_slice(&page);
        self.pages.insert(page, number);
        Some(number)
    }
}
