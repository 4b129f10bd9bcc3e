//! Which ASCII characters a pattern's matches begin with, end with and hold.

use ellkay_automata::{Pattern, PatternId, Patterns};
use index_vec::IndexVec;

/// A bit for each ASCII character.
pub type Ascii = u128;

/// A class with more members than the cases of one letter, or a few signs, is open-ended.
const MOST_SPELLINGS: u32 = 8;

pub const fn ascii(members: &str) -> Ascii {
    let (bytes, mut set, mut at) = (members.as_bytes(), 0, 0);
    while at < bytes.len() {
        set |= 1 << bytes[at];
        at += 1;
    }
    set
}

#[derive(Clone, Copy, Default)]
pub struct Alphabet {
    pub first: Ascii,
    pub last: Ascii,
    pub all: Ascii,
    /// Whether it matches more than a list of texts that someone wrote out.
    pub is_open: bool,
}

impl Alphabet {
    fn of_class(ranges: impl Iterator<Item = (u32, u32)>) -> Alphabet {
        let (mut all, mut count) = (0, 0);
        for (low, high) in ranges {
            all |= (low..=high.min(0x7f)).fold(0, |set: Ascii, code| set | 1 << code);
            count += high - low + 1;
        }
        Alphabet { first: all, last: all, all, is_open: count > MOST_SPELLINGS }
    }

    fn or(self, other: Alphabet) -> Alphabet {
        Alphabet {
            first: self.first | other.first,
            last: self.last | other.last,
            all: self.all | other.all,
            is_open: self.is_open || other.is_open,
        }
    }
}

/// Of every pattern. Parts have lower ids than what holds them, so one pass does it.
pub fn alphabets(patterns: &Patterns) -> IndexVec<PatternId, Alphabet> {
    let mut done: IndexVec<PatternId, Alphabet> = IndexVec::new();
    for pattern in patterns.iter() {
        let union = |parts: &[PatternId]| {
            parts.iter().fold(Alphabet::default(), |all, &part| all.or(done[part]))
        };
        let alphabet = match pattern {
            Pattern::Literal(text) => of_text(text),
            Pattern::Class(set) => {
                Alphabet::of_class(set.ranges().iter().map(|it| (it.0.into(), it.1.into())))
            }
            Pattern::Bytes(ranges) => {
                Alphabet::of_class(ranges.iter().map(|it| (it.0.into(), it.1.into())))
            }
            Pattern::Choice(parts) => union(parts),
            Pattern::Sequence(parts) => {
                let is_needed = |&part: &PatternId| !patterns.matches_empty(part);
                let head = parts.iter().position(is_needed).map_or(parts.len(), |at| at + 1);
                let tail = parts.iter().rposition(is_needed).unwrap_or(0);
                let (first, last) = (union(&parts[..head]).first, union(&parts[tail..]).last);
                Alphabet { first, last, ..union(parts) }
            }
            Pattern::Repeat { body, max, .. } => {
                Alphabet { is_open: done[*body].is_open || max.is_none(), ..done[*body] }
            }
            Pattern::Avoid(avoid) => {
                let closers = avoid.closers.iter().map(|closer| of_text(closer).last);
                let last = closers.reduce(|a, b| a | b).unwrap_or(Ascii::MAX);
                Alphabet { first: Ascii::MAX, last, all: Ascii::MAX, is_open: true }
            }
        };
        done.push(alphabet);
    }
    done
}

fn of_text(text: &str) -> Alphabet {
    let (first, last) = (text.chars().next().map_or(0, bit), text.chars().last().map_or(0, bit));
    Alphabet { first, last, all: text.chars().fold(0, |all, it| all | bit(it)), is_open: false }
}

/// Beyond ASCII, a character counts as one that is like it.
fn bit(character: char) -> Ascii {
    let like = match character {
        _ if character.is_ascii() => character,
        _ if character.is_whitespace() || character == '\u{feff}' => ' ',
        _ if character.is_alphanumeric() => 'x',
        _ => '~',
    };
    1 << u32::from(like)
}
