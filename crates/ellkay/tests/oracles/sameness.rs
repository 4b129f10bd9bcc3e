//! Every way to run a grammar gives the same events, on valid and broken input.

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::{Event, Kind, Step, Tree};
use ellkay_lowering::Passes;
use proptest::prelude::*;

use crate::model;
use crate::support::{audit, compile, inputs, lines, runner};

/// Gives one byte at a time, and is interrupted before each.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

/// Checks all of the interpreter's ways against `next`, and gives its events.
pub fn events_every_way(grammar: &Grammar, input: &[u8]) -> Vec<String> {
    let mut iterator = grammar.events(input);
    let events: Vec<_> = std::iter::from_fn(|| iterator.next()).collect();
    let errors = audit(&events, input.len());

    let mut folded = Vec::new();
    grammar.events(input).for_each(|event| folded.push(event));
    assert_eq!(folded, events, "for_each");

    let mut traced = grammar.events(input);
    let general: Vec<_> =
        std::iter::from_fn(|| traced.trace()).flat_map(|step| step.events).collect();
    assert_eq!(general, events, "the general machine alone");

    let streamed: Vec<_> =
        grammar.read_events(Trickle(input, false)).collect::<Result<_, _>>().unwrap();
    assert_eq!(streamed, events, "a byte at a time");

    let is_kept = |event: &&Event<_>| !matches!(event, Event::Token(token) if token.is_trivia());
    assert!(
        grammar.events(input).skip_trivia().eq(events.iter().filter(is_kept).cloned()),
        "skip_trivia"
    );

    let tree = grammar.parse(input);
    assert_eq!(
        (tree.root().span(), tree.errors().len()),
        (0..input.len(), errors.len()),
        "the tree"
    );
    assert_eq!(outline_of_tree(&tree), outline_of_events(&events), "the tree");
    lines(events)
}

/// The nodes below the root as they close, with their spans. Trees hold trivia back in their own way.
fn outline_of_tree(tree: &Tree<'_, &Grammar>) -> Vec<(u16, Range<usize>)> {
    let closed = tree.root().preorder().filter_map(|step| match step {
        Step::Exit(node) if node.parent().is_some() => Some((node.kind().id(), node.span())),
        _ => None,
    });
    closed.collect()
}

fn outline_of_events(events: &[Event<&Grammar>]) -> Vec<(u16, Range<usize>)> {
    let (mut open, mut offset, mut root) = (Vec::new(), 0, None);
    let mut closed: Vec<(u16, Range<usize>)> = Vec::new();
    for event in events {
        match event {
            Event::Enter(_) => open.push(offset),
            Event::Wrap(_) => {
                root = root.filter(|&root| root + 1 != closed.len());
                open.push(closed[closed.len() - 1].1.start);
            }
            Event::Exit(kind) => {
                closed.push((kind.id(), open.pop().unwrap()..offset));
                root = root.or(open.is_empty().then_some(closed.len() - 1));
            }
            Event::Token(token) | Event::Garbage(token) => offset = token.span().end,
            Event::Error(_) => {}
        }
    }
    closed.remove(root.unwrap());
    closed
}

#[test]
fn every_optimizer_setting_and_every_iterator_agree() {
    let compared = Cell::new(0);
    let result = runner(80).run(&(model::any(), any::<u64>()), |(model, seed)| {
        let source = model.to_string();
        let Some(optimized) = compile(&source, |settings| settings.limits.max_k = 3) else {
            return Ok(());
        };
        let inputs = inputs(&model, seed);
        let expected: Vec<_> = inputs
            .iter()
            .map(|input| events_every_way(&optimized.grammar, input.as_bytes()))
            .collect();
        for bits in 0..15 {
            let [inline_jumps, fold_trampolines, inline_branch_bodies, eliminate_dead] =
                [1, 2, 4, 8].map(|bit| bits & bit != 0);
            let passes =
                Passes { inline_jumps, fold_trampolines, inline_branch_bodies, eliminate_dead };
            let other = optimized.with_passes(passes);
            for (input, expected) in inputs.iter().zip(&expected) {
                prop_assert_eq!(
                    &lines(other.events(input)),
                    expected,
                    "{:?} on {:?}",
                    passes,
                    input
                );
                let limited = |grammar: &Grammar| lines(grammar.events(input).max_depth(3));
                prop_assert_eq!(
                    limited(&other),
                    limited(&optimized.grammar),
                    "{:?} on {:?} at the stack limit",
                    passes,
                    input
                );
            }
        }
        compared.set(compared.get() + 1);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(compared.get() >= 10, "only {} grammars passed check", compared.get());
}
