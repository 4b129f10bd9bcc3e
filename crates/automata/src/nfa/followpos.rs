//! The position construction of McNaughton, Yamada and Glushkov: nullable, firstpos, lastpos and
//! followpos over the written-out pattern, with an end marker for each token.
//!
//! A position is a leaf. Its exit forks straight to the positions that can follow it, so a DFA
//! state's successor is a union of follow sets, with no closure to search for. The price is that
//! follow sets can be quadratic: in `(a | b | …)*` each position is followed by all.

use super::automaton::NfaStateId;
use super::builder::{Builder, FORKS_PER_ELEMENT, TokenPattern, TooLarge};
use crate::pattern::{Pattern, PatternId};
use index_vec::{IndexVec, define_index_type};
use std::mem;

define_index_type! {
    struct PositionId = u32;
}

struct Position {
    exit: NfaStateId,
    /// The entries of the positions that can follow, with repeats.
    follow: Vec<NfaStateId>,
}

#[derive(Default)]
struct Summary {
    nullable: bool,
    /// The entries of the positions that can come first.
    first: Vec<NfaStateId>,
    last: Vec<PositionId>,
}

/// A pattern of which `done` parts, or copies of its body, are summed up.
struct Frame {
    pattern: PatternId,
    done: usize,
    sum: Summary,
    /// In a repeat, the positions at which it may stop before its last copy.
    early_last: Vec<PositionId>,
}

struct Walk<'a, 'b> {
    builder: &'a mut Builder<'b>,
    positions: IndexVec<PositionId, Position>,
    links_left: usize,
}

pub(super) fn add_tokens(builder: &mut Builder, tokens: &[TokenPattern]) -> Result<(), TooLarge> {
    let links_left = builder.max_size * FORKS_PER_ELEMENT;
    let mut walk = Walk { builder, positions: IndexVec::new(), links_left };
    for token in tokens {
        let end_marker = walk.builder.begin(token);
        let summary = walk.summarize(token.pattern)?;
        walk.follow(&summary.last, &[end_marker])?;
        walk.builder.nfa.starts.extend(summary.first);
        for position in walk.positions.drain(..) {
            walk.builder.nfa.link(position.exit, position.follow);
        }
    }
    Ok(())
}

impl Walk<'_, '_> {
    fn summarize(&mut self, root: PatternId) -> Result<Summary, TooLarge> {
        let mut ancestors = Vec::new();
        let mut frame = self.open(root)?;
        loop {
            if let Some(part) = self.next_part(&frame) {
                ancestors.push(mem::replace(&mut frame, self.open(part)?));
                continue;
            }
            let mut summary = frame.sum;
            unite(&mut summary.last, frame.early_last);
            summary.nullable = self.builder.patterns.matches_empty(frame.pattern);
            let Some(parent) = ancestors.pop() else { return Ok(summary) };
            frame = parent;
            self.add_part(&mut frame, summary)?;
        }
    }

    fn open(&mut self, pattern: PatternId) -> Result<Frame, TooLarge> {
        let mut sum = Summary { nullable: true, ..Summary::default() };
        match &self.builder.patterns[pattern] {
            Pattern::Literal(text) if text.is_empty() => {}
            Pattern::Literal(_) | Pattern::Class(_) | Pattern::Bytes(_) | Pattern::Avoid(_) => {
                let exit = self.builder.nfa.reserve();
                sum.first.push(self.builder.leaf(pattern, exit)?);
                sum.last.push(self.positions.push(Position { exit, follow: Vec::new() }));
            }
            Pattern::Sequence(_) | Pattern::Choice(_) | Pattern::Repeat { .. } => {}
        }
        Ok(Frame { pattern, done: 0, sum, early_last: Vec::new() })
    }

    fn next_part(&self, frame: &Frame) -> Option<PatternId> {
        match &self.builder.patterns[frame.pattern] {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.get(frame.done).copied(),
            &Pattern::Repeat { body, min, max } => {
                (frame.done < max.unwrap_or(min.max(1)) as usize).then_some(body)
            }
            Pattern::Literal(_) | Pattern::Class(_) | Pattern::Bytes(_) | Pattern::Avoid(_) => None,
        }
    }

    fn add_part(&mut self, frame: &mut Frame, mut part: Summary) -> Result<(), TooLarge> {
        frame.done += 1;
        match self.builder.patterns[frame.pattern] {
            Pattern::Choice(_) => {
                unite(&mut frame.sum.first, part.first);
                unite(&mut frame.sum.last, part.last);
                return Ok(());
            }
            Pattern::Repeat { min, max, .. } => {
                // If the body may be empty then so may the copies at the end, and the others need not be.
                let min = if mem::take(&mut part.nullable) { 0 } else { min as usize };
                if frame.done > min {
                    frame.early_last.extend(&frame.sum.last);
                }
                if max.is_none() && self.next_part(frame).is_none() {
                    self.follow(&part.last, &part.first)?;
                }
            }
            _ => {}
        }
        let sum = &mut frame.sum;
        self.follow(&sum.last, &part.first)?;
        if sum.nullable {
            unite(&mut sum.first, part.first);
        }
        if !part.nullable {
            sum.last.clear();
        }
        unite(&mut sum.last, part.last);
        sum.nullable &= part.nullable;
        Ok(())
    }

    fn follow(&mut self, last: &[PositionId], first: &[NfaStateId]) -> Result<(), TooLarge> {
        let links = last.len().saturating_mul(first.len().max(1));
        self.links_left = self.links_left.checked_sub(links).ok_or(TooLarge)?;
        for &position in last {
            self.positions[position].follow.extend(first);
        }
        Ok(())
    }
}

/// Moves the smaller set into the larger, so that deep nesting does not copy quadratically.
fn unite<T>(set: &mut Vec<T>, mut other: Vec<T>) {
    if set.len() < other.len() {
        mem::swap(set, &mut other);
    }
    set.append(&mut other);
}
