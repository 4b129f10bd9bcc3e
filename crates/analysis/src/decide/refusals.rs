//! The decisions that have an error, and the work that each decision has cost, over all rounds.
//!
//! A refused decision is not worked out again, so it neither hides the others nor uses up their work.

use ellkay_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostics;
use super::graph::Site;
use crate::grammar::{Grammar, RuleId};

/// Names a decision in every copy of its rule, and in every round.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Origin {
    rule: RuleId,
    span: Span,
    /// Factoring nests decisions with one span.
    last_lane: Span,
}

impl Origin {
    pub fn new(rule: RuleId, site: &Site) -> Self {
        Origin { rule, span: site.span, last_lane: site.lanes[site.lanes.len() - 1].span }
    }
}

#[derive(Default)]
pub(super) struct Refusals {
    refused: FxHashSet<Origin>,
    conflicts: Vec<Diagnostic>,
    too_dear: Vec<Origin>,
    spent: FxHashMap<Origin, usize>,
    /// The decision that had cost the most when the limit on work was passed, and how much.
    dearest: Option<(usize, Origin)>,
}

impl Refusals {
    /// Whether the grammar is refused, whatever else is found.
    pub fn any(&self) -> bool {
        !self.refused.is_empty() || self.is_past_limit()
    }

    pub fn is_past_limit(&self) -> bool {
        self.dearest.is_some()
    }

    pub fn has(&self, origin: Origin) -> bool {
        self.refused.contains(&origin)
    }

    pub fn charge(&mut self, origin: Origin, steps: usize) {
        let spent = self.spent.entry(origin).or_default();
        *spent = spent.saturating_add(steps);
    }

    pub fn add_conflict(&mut self, origin: Origin, error: Diagnostic) {
        self.refused.insert(origin);
        self.conflicts.push(error);
    }

    pub fn add_too_dear(&mut self, origin: Origin) {
        if self.refused.insert(origin) {
            self.too_dear.push(origin);
        }
    }

    /// The decision in hand, `last`, may have cost next to nothing, so it is not simply blamed.
    pub fn pass_limit(&mut self, last: Origin) {
        let dearest = self.spent.iter().map(|(&origin, &steps)| (steps, origin)).max();
        self.dearest = dearest.or(Some((0, last)));
    }

    /// The errors, in the order of the source. `is_complete` says whether every decision was settled
    /// or refused.
    pub fn finish(mut self, grammar: &Grammar, limit: usize, is_complete: bool) -> Vec<Diagnostic> {
        // Conflicts are dear, so the limit may well be enough once they are mended.
        let is_to_blame = |&(steps, _): &(usize, Origin)| {
            self.too_dear.is_empty() && (self.conflicts.is_empty() || steps > limit / 4)
        };
        if let Some((_, origin)) = self.dearest.filter(is_to_blame) {
            self.add_too_dear(origin);
        }
        let out_of_work = |origin: &Origin| {
            diagnostics::out_of_work(&grammar.rules[origin.rule], origin.span, limit)
        };
        let mut errors = self.conflicts;
        errors.extend(self.too_dear.iter().map(out_of_work));
        errors
            .sort_by_cached_key(|error| error.labels.iter().map(|it| it.span).collect::<Vec<_>>());
        // The uses of a fragment with parameters may all have the same error.
        errors.dedup_by(|a, b| a.labels == b.labels);
        if let Some(last) = errors.pop() {
            errors.push(if is_complete { last } else { diagnostics::with_more_unseen(last) });
        }
        errors
    }
}
