//! Rows that give an arm's number for each token kind, as every packed table branches with them.

use ellkay_analysis::decide::TokenSet;
use rustc_hash::FxHashMap;

pub fn word(index: usize) -> u32 {
    u32::try_from(index).expect("the size limit keeps tables far smaller")
}

/// Equal rows are stored once.
#[derive(Default)]
pub struct RowPool {
    pub cells: Vec<u16>,
    offsets: FxHashMap<Vec<u16>, u32>,
}

pub struct Row {
    pub offset: u32,
    /// `first kind << 16 | length`. A row spans only the kinds that have an arm.
    pub bounds: u32,
}

impl RowPool {
    /// The row for arms that are numbered from 1. Any other kind takes arm 0.
    pub fn add<'a>(&mut self, arms: impl Iterator<Item = &'a TokenSet> + Clone) -> Row {
        let cells = || {
            let numbered = arms.clone().zip(1u16..);
            numbered.flat_map(|(tokens, arm)| tokens.iter().map(move |token| (token.index(), arm)))
        };
        let low = cells().map(|cell| cell.0).min().unwrap_or(0);
        let mut row = vec![0; cells().map(|cell| cell.0 + 1 - low).max().unwrap_or(0)];
        cells().for_each(|(token, arm)| row[token - low] = arm);
        let bounds = word(low << 16 | row.len());
        let offset = *self.offsets.entry(row).or_insert_with_key(|row| {
            self.cells.extend(row);
            word(self.cells.len() - row.len())
        });
        Row { offset, bounds }
    }
}
