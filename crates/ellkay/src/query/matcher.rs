//! Tries one pattern at one place in a tree.
//!
//! A list of siblings is read once, from left to right, while every match in progress waits at the
//! step that it needs next. A step is tested once for each child, however many wait for it, so all
//! that can grow faster than the tree is the number of those matches. The budget counts their moves.

use std::iter::{self, Peekable};

use ellkay_runtime::{Element, Fields, Node};

use super::capture_lists::{Budget, CaptureLists, Captured, Exhausted, ListId};
use super::pattern::{Between, Link, Pattern, Sequence, Step, Test};
use super::vocabulary::{Standing, Vocabulary, kind_of};
use crate::Grammar;

/// What each child that is read adds to the budget, so that no node is too large for a plain pattern.
const STEPS_FOR_A_CHILD: usize = 50;

pub(super) struct Matcher<'a> {
    vocabulary: &'a Vocabulary,
    pub lists: CaptureLists,
    pub budget: Budget,
    /// Those that are not in use, kept for their memory.
    frames: Vec<Frame<'a>>,
}

/// The state of one list of siblings.
#[derive(Default)]
struct Frame<'a> {
    /// For the end of the list and then for each step, a queue for each kind of `Between`.
    waiting: Vec<[Queue; 3]>,
    /// For each label that the steps ask for, the children to come that have it.
    labelled: Vec<Peekable<Fields<'a, &'a Grammar>>>,
    /// The matches that have taken the present child, and for each step its links and its share.
    moved: Vec<ListId>,
    moves: Vec<(&'a [Link], usize)>,
    /// The ways in which a step fits the present child, and the captures of one of them.
    ways: Vec<ListId>,
    captured: Vec<Captured>,
}

#[derive(Default)]
struct Queue {
    lists: Vec<ListId>,
    /// Its length when needless lists were last dropped. They are dropped again at twice that.
    settled: usize,
}

impl Queue {
    fn clear(&mut self) {
        self.lists.clear();
        self.settled = 0;
    }
}

fn queue(waiting: &mut [[Queue; 3]], link: Link) -> &mut Queue {
    &mut waiting[link.to.map_or(0, |step| step.index() + 1)][link.between as usize]
}

impl<'a> Matcher<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Matcher { vocabulary, lists: CaptureLists::new(), budget: Budget(0), frames: Vec::new() }
    }

    /// Puts in `found` the captures of each way in which the pattern fits `element` alone.
    pub fn at(
        &mut self,
        pattern: &'a Pattern,
        element: Element<'a, &'a Grammar>,
        found: &mut Vec<ListId>,
    ) -> Result<(), Exhausted> {
        self.siblings(&pattern.sequence, None, iter::once(element), found)
    }

    /// Likewise for the ways in which a list fits the children of `parent`.
    pub fn among(
        &mut self,
        sequence: &'a Sequence,
        parent: Node<'a, &'a Grammar>,
        found: &mut Vec<ListId>,
    ) -> Result<(), Exhausted> {
        self.siblings(sequence, Some(parent), parent.children(), found)
    }

    fn siblings(
        &mut self,
        sequence: &'a Sequence,
        parent: Option<Node<'a, &'a Grammar>>,
        children: impl Iterator<Item = Element<'a, &'a Grammar>>,
        found: &mut Vec<ListId>,
    ) -> Result<(), Exhausted> {
        let (mut frame, rows) = (self.frames.pop().unwrap_or_default(), sequence.steps.len() + 1);
        if frame.waiting.len() < rows {
            frame.waiting.resize_with(rows, Default::default);
        }
        frame.waiting[..rows].as_flattened_mut().iter_mut().for_each(Queue::clear);
        frame.labelled.clear();
        if let Some(parent) = parent {
            let labels = sequence.labels.iter();
            frame.labelled.extend(labels.map(|&label| parent.fields_by_id(label).peekable()));
        }
        for &link in &sequence.start {
            queue(&mut frame.waiting, link).lists.push(ListId::EMPTY);
        }
        for child in children {
            self.budget.0 = self.budget.0.saturating_add(STEPS_FOR_A_CHILD);
            let standing = self.vocabulary.standing(child);
            self.offer(sequence, child, standing, &mut frame)?;
            for children in &mut frame.labelled {
                children.next_if_eq(&child);
            }
            if !self.pass(standing, rows, &mut frame)? {
                break;
            }
        }
        found.clear();
        frame.waiting[0].iter().for_each(|queue| found.extend(&queue.lists));
        self.frames.push(frame);
        self.lists.keep_longest(found, &mut self.budget)
    }

    /// Lets each step that is waited for take the child.
    fn offer(
        &mut self,
        sequence: &'a Sequence,
        child: Element<'a, &'a Grammar>,
        standing: Standing,
        frame: &mut Frame<'a>,
    ) -> Result<(), Exhausted> {
        let Frame { waiting, labelled, moved, moves, ways, captured } = frame;
        for (step, queues) in sequence.steps.iter().zip(&mut waiting[1..]) {
            let has_label = |&index: &usize| {
                labelled.get_mut(index).is_some_and(|it| it.peek() == Some(&child))
            };
            if !passes(step, child, standing)
                || queues.iter().all(|queue| queue.lists.is_empty())
                || !step.labels.iter().all(has_label)
            {
                continue;
            }
            self.look_inside(step, child, ways)?;
            if ways.is_empty() {
                continue;
            }
            for &way in &*ways {
                captured.clear();
                captured.extend(
                    step.captures.iter().map(|&name| Captured { slot: child.slot(), name }),
                );
                self.lists.read(way, captured);
                for &list in queues.iter().flat_map(|queue| &queue.lists) {
                    self.budget.spend(captured.len() + step.next.len())?;
                    moved.push(
                        captured.iter().try_fold(list, |list, &it| self.lists.append(list, it))?,
                    );
                }
            }
            moves.push((&step.next, moved.len()));
            // A later child could only give these matches the same captures and less room.
            if !step.has_captures && step.next.iter().all(|it| it.between == Between::Anything) {
                queues.iter_mut().for_each(Queue::clear);
            }
        }
        Ok(())
    }

    fn look_inside(
        &mut self,
        step: &'a Step,
        child: Element<'a, &'a Grammar>,
        ways: &mut Vec<ListId>,
    ) -> Result<(), Exhausted> {
        ways.clear();
        let has = |node: Node<_>, label| node.fields_by_id(label).next().is_some();
        match (child, &step.children) {
            (Element::Node(node), _) if step.negated.iter().any(|&label| has(node, label)) => {}
            (Element::Node(node), Some(children)) => self.among(children, node, ways)?,
            (Element::Token(_), Some(children))
                if children.start.iter().all(|it| it.to.is_some()) => {}
            _ => ways.push(ListId::EMPTY),
        }
        Ok(())
    }

    /// Drops the matches that may not pass over the child, and queues those that took it. It tells
    /// whether later children can still matter.
    fn pass(
        &mut self,
        standing: Standing,
        rows: usize,
        frame: &mut Frame,
    ) -> Result<bool, Exhausted> {
        if standing == Standing::Hidden && frame.moves.is_empty() {
            return Ok(true);
        }
        let waiting = &mut frame.waiting[..rows];
        let ended = match standing {
            Standing::Hidden => &[][..],
            Standing::Anonymous => &[Between::Nothing],
            Standing::Named => &[Between::Literals, Between::Nothing],
        };
        for queues in &mut *waiting {
            ended.iter().for_each(|&between| queues[between as usize].clear());
        }
        let mut start = 0;
        for (links, end) in frame.moves.drain(..) {
            for &link in links {
                let queue = queue(waiting, link);
                queue.lists.extend(&frame.moved[start..end]);
                if queue.lists.len() >= 2 * queue.settled {
                    self.lists.keep_longest(&mut queue.lists, &mut self.budget)?;
                    queue.settled = queue.lists.len();
                }
            }
            start = end;
        }
        frame.moved.clear();
        // The first queue holds the matches that are complete whatever comes.
        Ok(waiting.as_flattened()[1..].iter().any(|queue| !queue.lists.is_empty()))
    }
}

#[inline]
fn passes(step: &Step, child: Element<&Grammar>, standing: Standing) -> bool {
    match &step.test {
        Test::Kinds(kinds) => kinds.contains(&kind_of(child)),
        Test::Garbage => child.token().is_some_and(|leaf| leaf.is_garbage()),
        // A label asks for white space as surely as its kind does.
        _ if standing == Standing::Hidden => !step.labels.is_empty(),
        Test::Named => standing == Standing::Named,
        Test::Any => true,
    }
}
