//! Conditions on what follows a match.

/// A set of things that may come next: ASCII bytes, any other byte, and the end of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NextSet {
    /// Bit `n` stands for byte `n`.
    pub ascii: u128,
    pub non_ascii: bool,
    pub eof: bool,
}

impl NextSet {
    pub const NONE: NextSet = NextSet { ascii: 0, non_ascii: false, eof: false };
    /// No condition.
    pub const ANY: NextSet = NextSet::NONE.complement();
    pub const EOF: NextSet = NextSet { eof: true, ..NextSet::NONE };

    /// The ASCII bytes from `low` to `high`.
    pub fn ascii_range(low: u8, high: u8) -> Self {
        let ascii = (low..=high.min(0x7F)).fold(0, |bits, byte| bits | 1 << byte);
        NextSet { ascii, ..NextSet::NONE }
    }

    /// `not_before(set)` is `before(set.complement())`.
    pub const fn complement(self) -> Self {
        NextSet { ascii: !self.ascii, non_ascii: !self.non_ascii, eof: !self.eof }
    }

    pub fn union(self, other: Self) -> Self {
        NextSet {
            ascii: self.ascii | other.ascii,
            non_ascii: self.non_ascii | other.non_ascii,
            eof: self.eof | other.eof,
        }
    }

    pub fn intersection(self, other: Self) -> Self {
        self.complement().union(other.complement()).complement()
    }

    /// `None` is the end of input.
    pub fn contains(self, next: Option<u8>) -> bool {
        match next {
            None => self.eof,
            Some(0x80..) => self.non_ascii,
            Some(byte) => self.ascii >> byte & 1 == 1,
        }
    }
}
