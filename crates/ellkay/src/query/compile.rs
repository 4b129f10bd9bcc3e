//! Written patterns to a `Program`.

use std::ops::Range;

use ellkay_lowering::NodeKindId;
use ellkay_lowering::views::ChildKind;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::error::Mistake;
use super::names::Names;
use super::pattern::{Between, Link, Pattern, PatternId, Program, Sequence, Step, StepId, Test};
use super::predicate::{CaptureId, Predicate};
use super::spelling::suggest;
use super::syntax::{Form, Item, List, Word, WrittenPattern};
use crate::Grammar;

/// The most links in a query. A row of options has one for each pair.
const MOST_LINKS: usize = 1_000_000;

pub(super) fn compile(grammar: &Grammar, written: &[WrittenPattern]) -> Result<Program, Mistake> {
    let mut compiler = Compiler {
        names: Names(grammar),
        capture_names: index_vec![String::new()],
        capture_ids: FxHashMap::default(),
        own_captures: Vec::new(),
        links: 0,
    };
    let patterns = written.iter().map(|it| compiler.pattern(it)).collect::<Result<_, _>>()?;
    let mut program = Program {
        patterns,
        capture_names: compiler.capture_names,
        by_node: index_vec![Vec::new(); grammar.node_names.len()],
        by_token: index_vec![Vec::new(); grammar.token_names.len()],
    };
    program.patterns.indices().for_each(|id| list_by_kind(&mut program, id));
    Ok(program)
}

fn list_by_kind(Program { patterns, by_node, by_token, .. }: &mut Program, id: PatternId) {
    let add = |listed: &mut Vec<PatternId>| {
        if listed.last() != Some(&id) {
            listed.push(id);
        }
    };
    if !patterns[id].is_rooted {
        return by_node.iter_mut().for_each(add);
    }
    for step in &patterns[id].sequence.steps {
        match &step.test {
            Test::Any | Test::Named => by_node.iter_mut().chain(&mut *by_token).for_each(add),
            Test::Garbage => by_token.iter_mut().for_each(add),
            Test::Kinds(kinds) => kinds.iter().for_each(|&kind| match kind {
                ChildKind::Node(kind) => add(&mut by_node[kind]),
                ChildKind::Token(kind) => add(&mut by_token[kind]),
            }),
        }
    }
}

/// A part of a list, by the steps with which it can begin and end.
///
/// Each has a flag for whether all the gaps between it and that edge of the part have anchors. So in
/// `(a) . (b)? . (c)`, `c` is held to `a` if there is no `b`; with either anchor gone, it is not.
struct Part {
    first: Vec<(StepId, bool)>,
    last: Vec<(StepId, bool)>,
    /// If the part can take nothing, whether all the gaps in it then have anchors.
    empty: Option<bool>,
}

struct Compiler<'g, 'w> {
    names: Names<'g>,
    capture_names: IndexVec<CaptureId, String>,
    capture_ids: FxHashMap<&'w str, CaptureId>,
    /// Those of the pattern that is being compiled.
    own_captures: Vec<CaptureId>,
    links: usize,
}

/// The list that is being compiled.
struct Siblings {
    sequence: Sequence,
    /// Nothing at the top of a pattern, and in a wildcard.
    parent: Option<NodeKindId>,
}

impl<'w> Compiler<'_, 'w> {
    fn pattern(&mut self, written: &'w WrittenPattern) -> Result<Pattern, Mistake> {
        self.own_captures.clear();
        let mut siblings = Siblings { sequence: Sequence::default(), parent: None };
        let part = self.item(&written.item, &mut siblings)?;
        let is_single = siblings.sequence.steps.iter().all(|step| step.next.is_empty());
        // A match takes at least one node.
        let mut sequence = close(siblings.sequence, &Part { empty: None, ..part }, false, false);
        if is_single || self.own_captures.is_empty() {
            for step in &mut sequence.steps {
                step.captures.insert(0, CaptureId::HIDDEN);
                step.has_captures = true;
            }
        }
        let mut predicates = Vec::new();
        for predicate in &written.predicates {
            predicates.extend(Predicate::compile(predicate, |word| self.find_capture(word))?);
        }
        Ok(Pattern { is_rooted: is_single && sequence.labels.is_empty(), sequence, predicates })
    }

    fn find_capture(&self, Word { text, span }: &Word) -> Result<CaptureId, Mistake> {
        let id = self.capture_ids.get(text.as_str()).filter(|id| self.own_captures.contains(id));
        id.copied().ok_or_else(|| {
            let mut own = self.own_captures.clone();
            own.sort_unstable();
            own.dedup();
            let own = Vec::from_iter(own.iter().map(|&id| format!("@{}", self.capture_names[id])));
            let nearest = suggest(&format!("@{text}"), own.iter().map(String::as_str));
            Mistake::new(span, format!("this pattern has no capture `@{text}`{nearest}"))
        })
    }

    /// A label or a capture on a group is for the first child that the group takes.
    fn item(&mut self, item: &'w Item, siblings: &mut Siblings) -> Result<Part, Mistake> {
        let label = item.label.as_ref().map(|word| self.names.label(word, siblings.parent));
        let label = label.transpose()?;
        let mut part = self.form(item, siblings)?;
        let Sequence { steps, labels, .. } = &mut siblings.sequence;
        if let Some(label) = label {
            let index = labels.iter().position(|&known| known == label).unwrap_or(labels.len());
            labels.extend((index == labels.len()).then_some(label));
            part.first.iter().for_each(|&(step, _)| steps[step].labels.push(index));
        }
        self.count_links(item.captures.len().saturating_mul(part.first.len()), &item.span)?;
        for Word { text, .. } in &item.captures {
            let names = &mut self.capture_names;
            let id = *self.capture_ids.entry(text).or_insert_with(|| names.push(text.clone()));
            self.own_captures.push(id);
            part.first.iter().for_each(|&(step, _)| steps[step].captures.push(id));
        }
        if item.repeats {
            self.count_links(part.last.len().saturating_mul(part.first.len()), &item.span)?;
            let again = |&(step, _): &(_, _)| Link { to: Some(step), between: Between::Nothing };
            for &(step, _) in &part.last {
                steps[step].next.extend(part.first.iter().map(again));
            }
        }
        part.empty = part.empty.or(item.is_optional.then_some(true));
        Ok(part)
    }

    fn form(&mut self, item: &'w Item, siblings: &mut Siblings) -> Result<Part, Mistake> {
        let (test, list) = match &item.form {
            Form::Any => (Test::Any, None),
            Form::Literal(text) => (self.names.literal(text)?, None),
            Form::Kind(kind, list) => (self.names.kind(kind)?, Some(list)),
            Form::Group(list) => return self.row(list, siblings),
            Form::Choice(alternatives) => {
                let mut whole = Part { first: Vec::new(), last: Vec::new(), empty: None };
                for alternative in alternatives {
                    let Part { first, last, empty } = self.item(alternative, siblings)?;
                    whole.first.extend(first);
                    whole.last.extend(last);
                    whole.empty = whole.empty.into_iter().chain(empty).min();
                }
                return Ok(whole);
            }
        };
        let mut step = Step {
            test,
            labels: Vec::new(),
            negated: Vec::new(),
            children: None,
            captures: Vec::new(),
            has_captures: false,
            next: Vec::new(),
        };
        if let Some(list) = list {
            self.children(list, &mut step)?;
        }
        let only = vec![(siblings.sequence.steps.push(step), true)];
        Ok(Part { first: only.clone(), last: only, empty: None })
    }

    fn children(&mut self, list: &'w List, step: &mut Step) -> Result<(), Mistake> {
        let spans = list.items.iter().map(|(_, item)| &item.span);
        let inside = spans.chain(list.negated.iter().map(|it| &it.span)).chain(&list.last_anchor);
        let Some(inside) = inside.min_by_key(|span| span.start) else { return Ok(()) };
        let childless = || Mistake::new(inside, "this stands in a token, which has no children");
        let parent = match &step.test {
            Test::Any | Test::Named => None,
            Test::Garbage => return Err(childless()),
            Test::Kinds(kinds) => match kinds[0] {
                ChildKind::Node(kind) => Some(kind),
                ChildKind::Token(_) => return Err(childless()),
            },
        };
        for label in &list.negated {
            step.negated.push(self.names.label(label, parent)?);
        }
        let Some(&(starts_anchored, _)) = list.items.first() else {
            let alone = |span| Err(Mistake::new(span, "an anchor needs a child beside it"));
            return list.last_anchor.as_ref().map_or(Ok(()), alone);
        };
        let mut siblings = Siblings { sequence: Sequence::default(), parent };
        let part = self.row(list, &mut siblings)?;
        let ends_anchored = list.last_anchor.is_some();
        step.children = Some(close(siblings.sequence, &part, starts_anchored, ends_anchored));
        Ok(())
    }

    /// A list's items, without the anchors at its ends.
    fn row(&mut self, list: &'w List, siblings: &mut Siblings) -> Result<Part, Mistake> {
        let mut whole = Part { first: Vec::new(), last: Vec::new(), empty: Some(true) };
        for (index, (has_anchor, item)) in list.items.iter().enumerate() {
            let anchored = *has_anchor || index == 0;
            let mut next = self.item(item, siblings)?;
            self.check_possible(item, &next, siblings)?;
            self.count_links(whole.last.len().saturating_mul(next.first.len()), &item.span)?;
            for &(from, held) in &whole.last {
                let step = &mut siblings.sequence.steps[from];
                let tight =
                    if step.test == Test::Any { Between::Nothing } else { Between::Literals };
                step.next.extend(next.first.iter().map(|&(to, holds)| Link {
                    to: Some(to),
                    between: if held && anchored && holds { tight } else { Between::Anything },
                }));
            }
            let across = |ends: &[(StepId, bool)], empty: Option<bool>| -> Vec<_> {
                let Some(empty) = empty else { return Vec::new() };
                ends.iter().map(|&(step, held)| (step, held && anchored && empty)).collect()
            };
            whole.first.extend(across(&next.first, whole.empty));
            next.last.extend(across(&whole.last, next.empty));
            whole.last = next.last;
            whole.empty = whole.empty.zip(next.empty).map(|(one, other)| one && anchored && other);
        }
        Ok(whole)
    }

    /// Of alternatives, one that is possible is enough.
    fn check_possible(
        &self,
        item: &Item,
        part: &Part,
        Siblings { sequence, parent }: &Siblings,
    ) -> Result<(), Mistake> {
        let (Some(parent), mut kinds) = (*parent, Vec::new()) else { return Ok(()) };
        for &(step, _) in &part.first {
            let Test::Kinds(own) = &sequence.steps[step].test else { return Ok(()) };
            kinds.extend(own);
        }
        let label = item.label.as_ref().map(|word| word.text.as_str());
        self.names.check_child(parent, label, &kinds, &item.span)
    }

    fn count_links(&mut self, count: usize, span: &Range<usize>) -> Result<(), Mistake> {
        self.links = self.links.saturating_add(count);
        if self.links <= MOST_LINKS {
            return Ok(());
        }
        let message = format!(
            "the query is too large: its parts can follow each other in over {MOST_LINKS} ways"
        );
        Err(Mistake::new(span, message))
    }
}

/// Links the ends of a whole list to the ends of its node.
fn close(mut sequence: Sequence, part: &Part, at_start: bool, at_end: bool) -> Sequence {
    let link = |to, anchored| Link {
        to,
        between: if anchored { Between::Literals } else { Between::Anything },
    };
    sequence.start = part.first.iter().map(|&(step, _)| link(Some(step), at_start)).collect();
    sequence.start.extend(part.empty.map(|_| link(None, at_start && at_end)));
    part.last.iter().for_each(|&(step, _)| sequence.steps[step].next.push(link(None, at_end)));
    for step in &mut sequence.steps {
        // Of several links to one step, the first now allows all that the others do.
        step.next.sort_unstable();
        step.next.dedup_by_key(|link| link.to);
        step.captures.sort_unstable();
        step.captures.dedup();
        let mut below = step.children.iter().flat_map(|children| &children.steps);
        step.has_captures = !step.captures.is_empty() || below.any(|step| step.has_captures);
    }
    sequence
}
