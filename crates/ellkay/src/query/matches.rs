//! The walk over a tree that tries the patterns, and what it gives.

use std::collections::BTreeSet;
use std::fmt::{self, Debug, Formatter};
use std::iter::FusedIterator;
use std::ops::Range;

use ellkay_lowering::views::ChildKind;
use ellkay_runtime::{Element, Node};

use super::capture_lists::{Budget, Captured, Exhausted, ListId};
use super::error::MatchError;
use super::matcher::Matcher;
use super::pattern::{PatternId, Program};
use super::predicate::CaptureId;
use super::vocabulary::{Vocabulary, kind_of};
use crate::Grammar;

/// The most steps for one pattern at one node, unless [`Matches::max_steps`] sets another limit.
pub const DEFAULT_MAX_STEPS: usize = 10_000_000;

/// One way in which a pattern fits a tree.
#[derive(Clone, Debug)]
pub struct Match<'a> {
    pattern: usize,
    span: Range<usize>,
    captures: Vec<Capture<'a>>,
}

impl<'a> Match<'a> {
    /// The pattern's number in its query, from 0.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The byte offsets of the node that the pattern matched. For a pattern of several siblings, they
    /// reach from its first capture to its last, or over all that it took if it has no `@`.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// In the order of the input, a node before those in it. A name in a repeat comes many times.
    pub fn captures(&self) -> &[Capture<'a>] {
        &self.captures
    }

    /// The first node or token that was captured under `name`, which is given without its `@`.
    pub fn capture(&self, name: &str) -> Option<Element<'a, &'a Grammar>> {
        self.captures.iter().find(|it| it.name == name).map(|it| it.element)
    }
}

/// A node or a token that a pattern named with `@`.
#[derive(Clone, Copy, Debug)]
pub struct Capture<'a> {
    name: &'a str,
    element: Element<'a, &'a Grammar>,
}

impl<'a> Capture<'a> {
    /// The name, without its `@`.
    pub fn name(self) -> &'a str {
        self.name
    }

    /// What was captured.
    pub fn element(self) -> Element<'a, &'a Grammar> {
        self.element
    }
}

/// A match that waits for the walk to pass its start. The fields are in the order of sorting.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    first_slot: u32,
    pattern: PatternId,
    captured: Vec<Captured>,
    /// The slot at which it was found.
    found_at: u32,
}

/// The matches of a query, from [`Query::matches`](crate::Query::matches). An error is the last item.
pub struct Matches<'a> {
    program: &'a Program,
    matcher: Matcher<'a>,
    root: Node<'a, &'a Grammar>,
    /// What is left of the walk.
    slots: Range<u32>,
    max_steps: usize,
    pending: BTreeSet<Pending>,
    found: Vec<ListId>,
    captured: Vec<Captured>,
}

impl<'a> Matches<'a> {
    pub(super) fn new(
        program: &'a Program,
        vocabulary: &'a Vocabulary,
        root: Node<'a, &'a Grammar>,
    ) -> Self {
        Matches {
            program,
            matcher: Matcher::new(vocabulary),
            root,
            slots: root.slots(),
            max_steps: DEFAULT_MAX_STEPS,
            pending: BTreeSet::new(),
            found: Vec::new(),
            captured: Vec::new(),
        }
    }

    /// Sets another limit than 10,000,000 on the steps for one pattern at one node. A step moves or
    /// compares a match in progress, and each child that is looked at adds 50 to the limit.
    #[must_use]
    pub fn max_steps(self, steps: usize) -> Self {
        Matches { max_steps: steps, ..self }
    }

    fn element(&self, slot: u32) -> Element<'a, &'a Grammar> {
        self.root.element_in(slot).expect("only nodes and tokens are captured")
    }

    /// Walks to the next node or token at which some pattern is worth trying.
    fn next_candidate(&mut self) -> Option<(Element<'a, &'a Grammar>, &'a [PatternId])> {
        let (root, program) = (self.root, self.program);
        self.slots.find_map(|slot| {
            let element = root.element_in(slot)?;
            let patterns = match kind_of(element) {
                ChildKind::Node(kind) => &program.by_node[kind],
                ChildKind::Token(kind) => &program.by_token[kind],
            };
            (!patterns.is_empty()).then_some((element, &patterns[..]))
        })
    }

    fn try_pattern(
        &mut self,
        id: PatternId,
        element: Element<'a, &'a Grammar>,
    ) -> Result<(), Exhausted> {
        let pattern = &self.program.patterns[id];
        self.matcher.lists.clear();
        self.matcher.budget = Budget(self.max_steps);
        // The root of the search has no parent at which it would be tried.
        if pattern.is_rooted || element == Element::Node(self.root) {
            self.matcher.at(pattern, element, &mut self.found)?;
            self.keep_found(id, element)?;
        }
        if let (false, Element::Node(parent)) = (pattern.is_rooted, element) {
            self.matcher.among(&pattern.sequence, parent, &mut self.found)?;
            self.keep_found(id, element)?;
        }
        Ok(())
    }

    fn keep_found(&mut self, id: PatternId, at: Element<&Grammar>) -> Result<(), Exhausted> {
        let predicates = &self.program.patterns[id].predicates;
        for &list in &self.found {
            self.matcher.budget.spend(self.matcher.lists.length(list))?;
            self.captured.clear();
            self.matcher.lists.read(list, &mut self.captured);
            let this = &*self;
            let texts = |name| {
                let named = this.captured.iter().filter(move |it| it.name == name);
                named.map(|it| this.element(it.slot).bytes())
            };
            if predicates.iter().all(|predicate| predicate.holds(texts)) {
                let (captured, found_at) = (self.captured.clone(), at.slot());
                let first_slot = captured.first().map_or(found_at, |it| it.slot);
                self.pending.insert(Pending { first_slot, pattern: id, captured, found_at });
            }
        }
        Ok(())
    }

    fn finish(&self, Pending { first_slot, pattern, captured, .. }: Pending) -> Match<'a> {
        let Range { start, end } = self.element(first_slot).span();
        let end = captured.iter().map(|it| self.element(it.slot).span().end).fold(end, usize::max);
        let named = captured.iter().filter(|it| it.name != CaptureId::HIDDEN);
        let captures = named.map(|it| Capture {
            name: &self.program.capture_names[it.name],
            element: self.element(it.slot),
        });
        Match { pattern: pattern.index(), span: start..end, captures: captures.collect() }
    }
}

impl<'a> Iterator for Matches<'a> {
    type Item = Result<Match<'a>, MatchError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.pending.first().is_none_or(|first| first.first_slot >= self.slots.start) {
            let Some((element, patterns)) = self.next_candidate() else { break };
            for &id in patterns {
                if self.try_pattern(id, element).is_err() {
                    self.slots = 0..0;
                    self.pending.clear();
                    let (pattern, span) = (id.index(), element.span());
                    return Some(Err(MatchError { pattern, span, limit: self.max_steps }));
                }
            }
        }
        self.pending.pop_first().map(|first| Ok(self.finish(first)))
    }
}

impl FusedIterator for Matches<'_> {}

impl Debug for Matches<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("root", &self.root).finish_non_exhaustive()
    }
}
