//! A pattern seen as a finite set of characters and strings, as `!`, `before(…)` and the matchers
//! of `@states` need it.

use ellkay_automata::{CharSet, Pattern, PatternId, Patterns};
use rustc_hash::FxHashSet;

/// The most strings that one sequence, such as a caseless literal, is spelt out into.
pub(super) const MAX_SPELLINGS: usize = 4096;

pub(super) struct Members {
    pub chars: CharSet,
    /// Each of two characters or more, sorted.
    pub strings: Vec<String>,
}

impl Members {
    /// Every member as a string, unless there are too many.
    pub fn into_strings(mut self) -> Option<Vec<String>> {
        self.strings.extend(spell(&self.chars)?);
        Some(self.strings)
    }
}

/// Nothing if the pattern is no such set. The work done is added to `steps`.
pub(super) fn members(patterns: &Patterns, root: PatternId, steps: &mut usize) -> Option<Members> {
    let (mut ranges, mut texts) = (Vec::new(), Vec::new());
    let mut seen = FxHashSet::default();
    let mut pending = vec![root];
    while let Some(pattern) = pending.pop() {
        *steps += 1;
        match &patterns[pattern] {
            _ if !seen.insert(pattern) => {}
            Pattern::Choice(alternatives) => pending.extend(alternatives),
            Pattern::Class(set) => ranges.extend(set.ranges()),
            Pattern::Literal(text) => texts.push(text.clone()),
            Pattern::Sequence(parts) => texts.extend(spellings(patterns, parts, steps)?),
            Pattern::Bytes(_) | Pattern::Repeat { .. } | Pattern::Avoid(_) => return None,
        }
    }
    let mut strings = Vec::new();
    for text in texts {
        *steps += text.len();
        match text.parse::<char>() {
            Ok(only) => ranges.push((only, only)),
            Err(_) if text.is_empty() => return None,
            Err(_) => strings.push(text),
        }
    }
    *steps += ranges.len();
    strings.sort();
    strings.dedup();
    Some(Members { chars: CharSet::new(ranges), strings })
}

/// Every string that a sequence of literals and small classes matches.
fn spellings(patterns: &Patterns, parts: &[PatternId], steps: &mut usize) -> Option<Vec<String>> {
    /// Bounds the bytes copied for one sequence, whose parts may double through fragments.
    const MAX_STEPS: usize = 1 << 22;
    let mut prefixes = vec![String::new()];
    let mut pending: Vec<PatternId> = parts.iter().rev().copied().collect();
    while let Some(part) = pending.pop() {
        let endings = match &patterns[part] {
            Pattern::Literal(text) => vec![text.clone()],
            Pattern::Class(set) => spell(set)?,
            Pattern::Sequence(inner) => {
                *steps += inner.len();
                pending.extend(inner.iter().rev());
                continue;
            }
            _ => return None,
        };
        let count = prefixes.len() * endings.len();
        *steps += count * (1 + prefixes.first()?.len() + endings.first()?.len());
        if count > MAX_SPELLINGS || *steps > MAX_STEPS {
            return None;
        }
        let extended = prefixes.iter().flat_map(|p| endings.iter().map(move |e| format!("{p}{e}")));
        prefixes = extended.collect();
    }
    Some(prefixes)
}

fn spell(set: &CharSet) -> Option<Vec<String>> {
    let all = set.ranges().iter().flat_map(|&(low, high)| low..=high);
    (all.clone().nth(MAX_SPELLINGS).is_none()).then(|| all.map(String::from).collect())
}
