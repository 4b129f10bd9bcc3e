//! Every way to run a grammar gives the same events, on valid and broken input.

use std::io::{self, Read};
use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::{Event, Kind, Step, Tree};
use ellkay_lowering::Passes;

use crate::sentences::inputs;
use crate::support::{Bounds, Compiled, Request, audit, compile, lines, runner, under};
use crate::unbounded::{models, samples, survey};
use crate::{context, model};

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
    answer_every_way(grammar, &Request { entry: 0, bounds: Bounds::DEFAULT, text: input.into() })
}

fn answer_every_way(grammar: &Grammar, request: &Request) -> Vec<String> {
    let (input, Bounds { max_depth, max_work }) = (&request.text[..], request.bounds);
    let mut iterator = request.events(grammar);
    let events: Vec<_> = std::iter::from_fn(|| iterator.next()).collect();
    let errors = audit(&events, input.len());

    let mut folded = Vec::new();
    request.events(grammar).for_each(|event| folded.push(event));
    assert_eq!(folded, events, "for_each, on {request}");

    let mut traced = request.events(grammar);
    let general: Vec<_> =
        std::iter::from_fn(|| traced.trace()).flat_map(|step| step.events).collect();
    assert_eq!(general, events, "the general machine alone, on {request}");

    let stream = request.entry(grammar).read_events(Trickle(input, false));
    let streamed: Vec<_> =
        stream.max_depth(max_depth).max_work(max_work).collect::<Result<_, _>>().unwrap();
    assert_eq!(streamed, events, "a byte at a time, on {request}");

    let is_kept = |event: &&Event<_>| !matches!(event, Event::Token(token) if token.is_trivia());
    assert!(
        request.events(grammar).skip_trivia().eq(events.iter().filter(is_kept).cloned()),
        "skip_trivia, on {request}"
    );

    let tree = request.parse(grammar);
    assert_eq!(
        (tree.root().span(), tree.errors().len()),
        (0..input.len(), errors.len()),
        "the tree, on {request}"
    );
    assert_eq!(outline_of_tree(&tree), outline_of_events(&events), "the tree, on {request}");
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

/// Gives all the events of the requests.
fn compare_all_ways(optimized: &Compiled, requests: &[Request], settings: &[u8]) -> Vec<String> {
    let expected: Vec<_> =
        requests.iter().map(|it| answer_every_way(&optimized.grammar, it)).collect();
    for bits in settings {
        let [inline_jumps, fold_trampolines, inline_branch_bodies, eliminate_dead] =
            [1, 2, 4, 8].map(|bit| bits & bit != 0);
        let passes =
            Passes { inline_jumps, fold_trampolines, inline_branch_bodies, eliminate_dead };
        let other = optimized.with_passes(passes);
        for (request, expected) in requests.iter().zip(&expected) {
            assert_eq!(&lines(request.events(&other)), expected, "{passes:?} on {request}");
        }
    }
    expected.concat()
}

#[test]
fn every_optimizer_setting_and_every_iterator_agree() {
    survey(80, model::any(), &[("passed check", 12)], |model, seed, found| {
        let Some(compiled) = compile(&model.to_string(), |it| it.limits.max_k = 3) else { return };
        let requests = under(&[Bounds::DEFAULT, Bounds::depth(3)], 0, &inputs(model, seed));
        compare_all_ways(&compiled, &requests, &Vec::from_iter(0..15));
        found.note("passed check", true);
        found.inputs += requests.len();
    });
}

#[test]
fn they_agree_on_deferred_decisions_under_any_limits() {
    let floors = [("too ambiguous", 10), ("too deep", 10)];
    survey(8, models::deferring(models::of_any_kind()), &floors, |model, seed, found| {
        let compiled = compile(&model.to_string(), |_| {}).unwrap();
        let requests = samples::requests(model, 0, seed);
        let events = compare_all_ways(&compiled, &requests, &Vec::from_iter(0..15));
        found.note("too ambiguous", events.iter().any(|it| it.contains("(max work)")));
        found.note("too deep", events.iter().any(|it| it.contains("(max depth)")));
        found.inputs += requests.len();
    });
}

#[test]
fn they_agree_on_long_deferrals_and_with_modes_and_layout() {
    for sample in [samples::letters(), samples::blocks(runner(30).config().cases as usize)] {
        compare_all_ways(&sample.compiled, &sample.requests, &[0]);
    }
}

#[test]
fn they_agree_on_the_forms_for_context() {
    let runner = &mut runner(10);
    let count = runner.config().cases.min(200) as usize;
    let [plain, with_threads] = [false, true].map(|it| context::samples::joined(runner, count, it));
    for sample in [plain, with_threads, context::samples::forms(3 * count)] {
        compare_all_ways(&sample.compiled, &sample.requests, &[0, 5, 10]);
    }
}
