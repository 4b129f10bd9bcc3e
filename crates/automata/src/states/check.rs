//! Sorts each state's matchers for look-up, and checks that at most one of each rank can match.

use super::block::{Matcher, NamedStateId, StatesBlock, StatesError, TransitionId};
use index_vec::IndexVec;

/// One state's matchers, each with its transition.
#[derive(Default)]
pub struct Matchers<'a> {
    /// Ascending and prefix-free.
    pub literals: Vec<(&'a str, TransitionId)>,
    /// Ascending and disjoint.
    pub ranges: Vec<(char, char, TransitionId)>,
    pub default: Option<TransitionId>,
}

impl Matchers<'_> {
    /// The transition taken before `text`, taking that to be all the input there is, and how many
    /// bytes its matcher covers. Of empty text only the default covers anything: nothing.
    pub fn choose(&self, text: &str) -> Option<(TransitionId, usize)> {
        // Prefix-free literals leave no other between a text and the one that it begins with.
        let below = self.literals.partition_point(|&(literal, _)| literal <= text);
        if let Some(&(literal, transition)) = self.literals[..below].last()
            && text.starts_with(literal)
        {
            return Some((transition, literal.len()));
        }
        let Some(letter) = text.chars().next() else { return Some((self.default?, 0)) };
        let range = self.ranges.get(self.ranges.partition_point(|&(_, high, _)| high < letter));
        let range = range.filter(|&&(low, ..)| low <= letter).map(|&(.., transition)| transition);
        Some((range.or(self.default)?, letter.len_utf8()))
    }

    /// Whether more text could make a literal match.
    pub fn is_undecided(&self, text: &str) -> bool {
        let above = self.literals.partition_point(|&(literal, _)| literal <= text);
        self.literals.get(above).is_some_and(|(literal, _)| literal.starts_with(text))
    }
}

pub fn matchers<P>(
    block: &StatesBlock<P>,
) -> Result<IndexVec<NamedStateId, Matchers<'_>>, Vec<StatesError>> {
    let mut errors = Vec::new();
    let all = block.states.indices().map(|state| of_state(block, state, &mut errors)).collect();
    if errors.is_empty() { Ok(all) } else { Err(errors) }
}

fn of_state<'a, P>(
    block: &'a StatesBlock<P>,
    state: NamedStateId,
    errors: &mut Vec<StatesError>,
) -> Matchers<'a> {
    let mut matchers = Matchers::default();
    for (index, transition) in block.states[state].transitions.iter().enumerate() {
        let id = TransitionId { state, index };
        match (&transition.matcher, matchers.default) {
            (Matcher::Literal(text), _) => matchers.literals.push((text, id)),
            (&Matcher::Range(low, high), _) => matchers.ranges.push((low, high, id)),
            (Matcher::Default, None) => matchers.default = Some(id),
            (Matcher::Default, Some(first)) => {
                errors.push(StatesError::TwoDefaults { first, second: id });
            }
        }
    }

    matchers.literals.sort_by_key(|&(text, _)| text);
    let mut stem: Option<(&str, TransitionId)> = None;
    for &(text, longer) in &matchers.literals {
        match stem {
            Some((prefix, shorter)) if text.starts_with(prefix) => {
                errors.push(StatesError::Prefix { shorter, longer });
            }
            _ => stem = Some((text, longer)),
        }
    }

    matchers.ranges.sort_by_key(|&(low, ..)| low);
    let mut highest: Option<(char, TransitionId)> = None;
    for &(low, high, id) in &matchers.ranges {
        if let Some((_, other)) = highest.filter(|&(reach, _)| low <= reach) {
            let (first, second) = if other.index < id.index { (other, id) } else { (id, other) };
            errors.push(StatesError::Overlap { first, second, shared: low });
        }
        if highest.is_none_or(|(reach, _)| reach < high) {
            highest = Some((high, id));
        }
    }
    matchers
}
