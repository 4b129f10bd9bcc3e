//! What a token matches.
//!
//! Patterns live in one arena and name their parts by id, so a fragment is stored once however
//! often it is used, and nothing here recurses. Facts about a pattern are worked out when it is
//! added, from those of its parts.

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxBuildHasher;

define_index_type! {
    /// A pattern in a `Patterns`. Equal patterns have equal ids.
    pub struct PatternId = u32;
}

/// A set of characters, as sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet(Vec<(char, char)>);

impl CharSet {
    /// The union of inclusive ranges, in any order.
    pub fn new(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let ranges = ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high));
        CharSet::from(&ClassUnicode::new(ranges))
    }

    pub fn any() -> Self {
        CharSet(vec![('\0', char::MAX)])
    }

    pub fn negated(&self) -> Self {
        // The ranges on either side of the surrogates touch, though their bounds differ by more than 1.
        let mut ranges = Vec::new();
        let mut from = Some('\0');
        for &(low, high) in &self.0 {
            if let Some(from) = from {
                ranges.extend((from..low).next_back().map(|to| (from, to)));
            }
            from = (high..=char::MAX).nth(1);
        }
        ranges.extend(from.map(|from| (from, char::MAX)));
        CharSet(ranges)
    }

    pub fn contains(&self, letter: char) -> bool {
        let index = self.0.partition_point(|&(_, high)| high < letter);
        self.0.get(index).is_some_and(|&(low, _)| low <= letter)
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.0
    }
}

impl From<&ClassUnicode> for CharSet {
    fn from(class: &ClassUnicode) -> Self {
        CharSet(class.iter().map(|range| (range.start(), range.end())).collect())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// Exactly this text, which may be empty.
    Literal(String),
    /// One character.
    Class(CharSet),
    /// One byte out of ascending, disjoint ranges, which go beyond ASCII.
    Bytes(Vec<(u8, u8)>),
    Sequence(Vec<PatternId>),
    Choice(Vec<PatternId>),
    Repeat {
        body: PatternId,
        min: u32,
        max: Option<u32>,
    },
    Avoid(Avoid),
}

/// `!("a" | "bc")*`: text that holds none of the strings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Avoid {
    /// None is empty.
    pub strings: Vec<String>,
    /// Characters that the text may not hold either.
    pub chars: CharSet,
    /// `+` rather than `*`.
    pub non_empty: bool,
    /// If there are any, the text is followed by one of these, and the match ends where the first
    /// of them does.
    pub closers: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Facts {
    size: u64,
    nullable: bool,
    length: Option<usize>,
}

/// The patterns of one grammar.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    patterns: IndexSet<Pattern, FxBuildHasher>,
    facts: IndexVec<PatternId, Facts>,
    has_bytes: IndexVec<PatternId, bool>,
}

impl std::ops::Index<PatternId> for Patterns {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.index()]
    }
}

impl Patterns {
    pub fn literal(&mut self, text: &str) -> PatternId {
        self.add(Pattern::Literal(text.to_owned()))
    }

    /// `"text"i`: the text under Unicode simple case folding.
    pub fn caseless(&mut self, text: &str) -> PatternId {
        let letters = text.chars().map(|letter| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
            class.case_fold_simple();
            self.class(CharSet::from(&class))
        });
        let letters = letters.collect();
        self.sequence(letters)
    }

    pub fn class(&mut self, set: CharSet) -> PatternId {
        match *set.ranges() {
            [(low, high)] if low == high => self.add(Pattern::Literal(low.into())),
            _ => self.add(Pattern::Class(set)),
        }
    }

    /// One byte out of ascending, disjoint ranges.
    pub fn bytes(&mut self, ranges: Vec<(u8, u8)>) -> PatternId {
        if ranges.iter().all(|(_, high)| high.is_ascii()) {
            self.class(CharSet::new(ranges.iter().map(|&(low, high)| (low.into(), high.into()))))
        } else {
            self.add(Pattern::Bytes(ranges))
        }
    }

    /// Parts in a row. An `avoid` that is directly followed by one of its strings, or by a choice
    /// among them, is joined with it, through groups and fragments too.
    pub fn sequence(&mut self, parts: Vec<PatternId>) -> PatternId {
        let mut joined: Vec<PatternId> = Vec::with_capacity(parts.len());
        for part in parts {
            if !joined.last().is_some_and(|&last| self.ends_in_open_avoid(last))
                || !self.close_avoid(&mut joined, part)
            {
                joined.push(part);
            }
        }
        // An open `avoid` stays the direct last part of its sequence, where the next one can see it.
        if let Some(&last) = joined.last()
            && let Pattern::Sequence(inner) = &self[last]
            && joined.len() > 1
            && self.ends_in_open_avoid(last)
        {
            let (&avoid, front) = inner.split_last().expect("it ends in something");
            let front = self.add(Pattern::Sequence(front.to_vec()));
            joined.pop();
            joined.extend([front, avoid]);
        }
        match *joined {
            [only] => only,
            _ => self.add(Pattern::Sequence(joined)),
        }
    }

    pub fn choice(&mut self, alternatives: Vec<PatternId>) -> PatternId {
        match *alternatives {
            [only] => only,
            _ => self.add(Pattern::Choice(alternatives)),
        }
    }

    /// From `min` to `max` times; `max` must not be below `min`.
    pub fn repeat(&mut self, body: PatternId, min: u32, max: Option<u32>) -> PatternId {
        match (min, max) {
            (_, Some(0)) => self.literal(""),
            (1, Some(1)) => body,
            _ => self.add(Pattern::Repeat { body, min, max }),
        }
    }

    /// Text that holds none of `strings`, of which none may be empty, and none of `chars`.
    pub fn avoid(&mut self, strings: Vec<String>, chars: CharSet, non_empty: bool) -> PatternId {
        self.add(Pattern::Avoid(Avoid { strings, chars, non_empty, closers: Vec::new() }))
    }

    /// In order of id, so each comes after its parts.
    pub fn iter(&self) -> impl Iterator<Item = &Pattern> {
        self.patterns.iter()
    }

    /// Elements once fragments and counted repeats are written out. It saturates.
    pub fn size(&self, id: PatternId) -> u64 {
        self.facts[id].size
    }

    pub fn matches_empty(&self, id: PatternId) -> bool {
        self.facts[id].nullable
    }

    /// The length in bytes, if every match has the same.
    pub fn fixed_length(&self, id: PatternId) -> Option<usize> {
        self.facts[id].length
    }

    /// Whether some part of it is `Pattern::Bytes`.
    pub fn has_bytes(&self, id: PatternId) -> bool {
        self.has_bytes[id]
    }

    fn ends_in_open_avoid(&self, id: PatternId) -> bool {
        let last = match &self[id] {
            Pattern::Sequence(parts) => parts.last().copied().unwrap_or(id),
            _ => id,
        };
        matches!(&self[last], Pattern::Avoid(avoid) if avoid.closers.is_empty())
    }

    /// Appends `next` to `parts`, which end in an open `avoid`, if it begins with a closer.
    fn close_avoid(&mut self, parts: &mut Vec<PatternId>, next: PatternId) -> bool {
        let mut head = next;
        let mut rest_reversed: Vec<PatternId> = Vec::new();
        while let Pattern::Sequence(inner) = &self[head]
            && let Some((&first, rest)) = inner.split_first()
        {
            rest_reversed.extend(rest.iter().rev());
            head = first;
        }
        let last = parts[parts.len() - 1];
        let mut before = match &self[last] {
            Pattern::Sequence(inner) => inner.clone(),
            _ => vec![last],
        };
        let Some(Pattern::Avoid(avoid)) = before.pop().map(|id| &self[id]) else { return false };
        let choices = match &self[head] {
            Pattern::Choice(alternatives) => alternatives.as_slice(),
            _ => std::slice::from_ref(&head),
        };
        let closers = choices.iter().map(|&choice| match &self[choice] {
            Pattern::Literal(text) if avoid.forbids(text) => Some(text.clone()),
            _ => None,
        });
        let Some(closers) = closers.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
        else {
            return false;
        };
        let closed = self.add(Pattern::Avoid(Avoid { closers, ..avoid.clone() }));
        parts.pop();
        parts.extend(before);
        parts.push(closed);
        parts.extend(rest_reversed.into_iter().rev());
        true
    }

    fn add(&mut self, pattern: Pattern) -> PatternId {
        let facts = self.facts_of(&pattern);
        let has_bytes = match &pattern {
            Pattern::Bytes(_) => true,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().any(|&part| self.has_bytes(part))
            }
            Pattern::Repeat { body, .. } => self.has_bytes(*body),
            Pattern::Literal(_) | Pattern::Class(_) | Pattern::Avoid(_) => false,
        };
        let (index, is_new) = self.patterns.insert_full(pattern);
        if is_new {
            self.facts.push(facts);
            self.has_bytes.push(has_bytes);
        }
        PatternId::new(index)
    }

    fn facts_of(&self, pattern: &Pattern) -> Facts {
        let total = |parts: &[PatternId]| {
            parts.iter().fold(1, |sum: u64, &part| sum.saturating_add(self.size(part)))
        };
        match pattern {
            Pattern::Literal(text) => Facts {
                size: text.len().max(1) as u64,
                nullable: text.is_empty(),
                length: Some(text.len()),
            },
            Pattern::Class(set) => {
                let widths = set.0.first().zip(set.0.last());
                let widths = widths.map(|(first, last)| (first.0.len_utf8(), last.1.len_utf8()));
                let length = widths.filter(|(low, high)| low == high).map(|(low, _)| low);
                Facts { size: 1, nullable: false, length }
            }
            Pattern::Bytes(_) => Facts { size: 1, nullable: false, length: Some(1) },
            Pattern::Sequence(parts) => Facts {
                size: total(parts),
                nullable: parts.iter().all(|&part| self.matches_empty(part)),
                length: parts
                    .iter()
                    .try_fold(0, |sum: usize, &part| sum.checked_add(self.fixed_length(part)?)),
            },
            Pattern::Choice(alternatives) => {
                let first = alternatives.first().and_then(|&first| self.fixed_length(first));
                let same = alternatives.iter().all(|&other| self.fixed_length(other) == first);
                Facts {
                    size: total(alternatives),
                    nullable: alternatives.iter().any(|&other| self.matches_empty(other)),
                    length: first.filter(|_| same),
                }
            }
            &Pattern::Repeat { body, min, max } => {
                let copies = max.unwrap_or(min).max(1);
                let length = self.fixed_length(body).filter(|_| max == Some(min));
                Facts {
                    size: self.size(body).saturating_mul(copies.into()).saturating_add(1),
                    nullable: min == 0 || self.matches_empty(body),
                    length: length.and_then(|length| length.checked_mul(min as usize)),
                }
            }
            Pattern::Avoid(avoid) => Facts {
                size: avoid.strings.iter().map(|text| text.len() as u64).sum::<u64>() + 1,
                nullable: !avoid.non_empty && avoid.closers.is_empty(),
                length: None,
            },
        }
    }
}

impl Avoid {
    /// Whether `text` is one of the strings, or one of the characters.
    fn forbids(&self, text: &str) -> bool {
        let mut letters = text.chars();
        let is_char = matches!((letters.next(), letters.next()), (Some(letter), None)
            if self.chars.contains(letter));
        is_char || self.strings.iter().any(|string| string == text)
    }
}
