//! Row displacement: slides sparse rows over one array until their cells do not collide.
//!
//! The fullest rows go first, each to the first place that fits. Plain first fit is quadratic, so
//! 64 places are tried at once on a bit set, and a search starts shortly before where the last row
//! of the same length landed: what had no room for that one seldom has any for this.

use std::cmp::Reverse;

/// How far before the last row's place a search starts, in words of 64 places.
const LOOK_BACK: usize = 32;

/// A base for each row of columns, such that no two bases and no two sums of a base and one of its
/// columns are equal.
pub fn displace(rows: &[Vec<u16>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&row| (Reverse(rows[row].len()), &rows[row]));
    let mut bases = vec![0; rows.len()];
    let mut used_bases = Bits::default();
    let mut used_cells = Bits::default();
    for same_length in order.chunk_by(|&one, &other| rows[one].len() == rows[other].len()) {
        let mut word: usize = 0;
        for &row in same_length {
            word = word.saturating_sub(LOOK_BACK);
            let base = loop {
                let mut blocked = used_bases.window(word * 64);
                for &column in &rows[row] {
                    if blocked == u64::MAX {
                        break;
                    }
                    blocked |= used_cells.window(word * 64 + usize::from(column));
                }
                if blocked != u64::MAX {
                    break word * 64 + blocked.trailing_ones() as usize;
                }
                word += 1;
            };
            bases[row] = base;
            used_bases.insert(base);
            for &column in &rows[row] {
                used_cells.insert(base + usize::from(column));
            }
        }
    }
    bases
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, bit: usize) {
        if self.0.len() <= bit / 64 {
            self.0.resize(bit / 64 + 1, 0);
        }
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    /// The 64 bits from `first` on.
    fn window(&self, first: usize) -> u64 {
        let word = |index: usize| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
    }
}
