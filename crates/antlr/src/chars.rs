//! Sets of characters.

/// Sorted inclusive ranges of code points that neither overlap nor touch, and hold no surrogate.
/// ANTLR lets a grammar name surrogates, but no UTF-8 text has one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Chars(Vec<(u32, u32)>);

const LAST: u32 = char::MAX as u32;

impl Chars {
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let halves = |(low, high): (u32, u32)| [(low, high.min(0xD7FF)), (low.max(0xE000), high)];
        let mut ranges: Vec<_> = ranges.into_iter().flat_map(halves).collect();
        ranges.retain(|(low, high)| low <= high);
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Chars(ranges)
    }

    pub fn one(letter: char) -> Self {
        Chars(vec![(letter.into(), letter.into())])
    }

    pub fn any() -> Self {
        Chars::new([(0, LAST)])
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn letters(&self) -> impl Iterator<Item = char> + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high).filter_map(char::from_u32)
    }

    pub fn only_letter(&self) -> Option<char> {
        self.letters().next().filter(|_| self.letters().nth(1).is_none())
    }

    pub fn contains(&self, letter: char) -> bool {
        self.0.iter().any(|&(low, high)| (low..=high).contains(&letter.into()))
    }

    pub fn negated(&self) -> Self {
        let starts = [0].into_iter().chain(self.0.iter().map(|&(_, high)| high + 1));
        let ends = self.0.iter().map(|&(low, _)| low.checked_sub(1)).chain([Some(LAST)]);
        Chars::new(starts.zip(ends).filter_map(|(start, end)| Some((start, end?))))
    }

    pub fn union(&self, other: &Chars) -> Self {
        Chars::new(self.0.iter().chain(&other.0).copied())
    }

    pub fn without(&self, other: &Chars) -> Self {
        self.negated().union(other).negated()
    }
}

/// What ANTLR makes of a range under `caseInsensitive`: it goes by the two bounds alone.
pub fn in_both_cases(low: u32, high: u32) -> Vec<(u32, u32)> {
    fn convert<I: ExactSizeIterator<Item = char>>(point: u32, case: fn(char) -> I) -> u32 {
        let letters = char::from_u32(point).map(case).filter(|letters| letters.len() == 1);
        letters.and_then(|mut letters| letters.next()).map_or(point, u32::from)
    }
    let lower = (convert(low, char::to_lowercase), convert(high, char::to_lowercase));
    let upper = (convert(low, char::to_uppercase), convert(high, char::to_uppercase));
    let mixes_cases = (lower.0 == low) != (lower.1 == high);
    let width = |(low, high): (u32, u32)| high.checked_sub(low);
    let widths_differ = width(lower).is_none() || width(lower) != width(upper);
    if lower == upper || mixes_cases || widths_differ {
        vec![(low, high)]
    } else {
        vec![lower, upper]
    }
}
