//! Tests, wildcards, `@never` and `instead_of` against a reading by brute force.

mod model;
mod reader;
pub mod samples;

use ellkay::runtime::{Event, Step};

use crate::sentences::seeded;
use crate::support::{Compiled, audit, compile};
use crate::unbounded::{Found, survey};
use model::{Model, RESCANNED, models};

fn compare(model: &Model, compiled: &Compiled, text: &[u8], found: &mut Found) {
    let (reading, shown) = (model.read(text), text.escape_ascii());
    let events: Vec<_> = compiled.grammar.events(text).collect();
    let error = audit(&events, text.len()).first().copied();
    let spans = events.iter().filter_map(|event| match event {
        Event::Token(token) | Event::Garbage(token) => Some(token.span()),
        _ => None,
    });
    assert!(compiled.grammar.tokens(text).map(|it| it.span()).eq(spans.clone()), "\"{shown}\"");
    found.inputs += 1;
    if !reading.is_valid {
        let error = error.unwrap_or_else(|| panic!("\"{shown}\" is accepted, and not derived"));
        let index = reading.spans.iter().position(|span| span.start == error);
        let early = reading.spans.len()
            - 1
            - index.unwrap_or_else(|| panic!("\"{shown}\": late, at {error}"));
        let leeway = if model.is_unbounded { 1 } else { compiled.table.k };
        assert!(early < leeway || !model.is_tame, "\"{shown}\": early, at {error}");
        return;
    }
    assert_eq!(error, None, "\"{shown}\" is derived");
    let real = spans.filter(|span| text[span.start] > b' ');
    assert_eq!(real.collect::<Vec<_>>(), reading.spans[..reading.spans.len() - 1], "\"{shown}\"");
    found.note("had a valid input", true);
    found.note("scanned again", reading.words.iter().any(|word| word.kind == RESCANNED));

    let first = model.first_derivation(&reading.words).filter(|_| !model.has_soft_keyword);
    let Some(first) = first else { return };
    let tree = compiled.grammar.parse(text);
    let line = |step: Step<'_, &ellkay::Grammar>| match step {
        Step::Enter(node) => Some(node.kind().name().to_owned()),
        Step::Exit(_) => Some("exit".to_owned()),
        Step::Token(leaf) => (text[leaf.span().start] > b' ').then(|| "token".to_owned()),
    };
    // Operators have an order of their own, and left recursion through other rules too.
    if !events.iter().any(|event| matches!(event, Event::Wrap(_))) {
        assert_eq!(
            tree.root().preorder().filter_map(line).collect::<Vec<_>>(),
            first,
            "\"{shown}\""
        );
        found.note("had its tree compared", true);
    }
}

fn hold(cases: u32, is_unbounded: bool, has_rescan: bool, floors: &[(&str, usize)]) {
    survey(cases, models(is_unbounded, has_rescan), floors, |model, seed, found| {
        let Some(compiled) = compile(&model.to_string(), |it| it.limits.max_k = 3) else { return };
        found.note("passed check", true);
        found.note("split a kind", compiled.analysis.alphabet.is_split());
        found.note("looked ahead", compiled.analysis.k() > 1);
        found.note("deferred", compiled.analysis.defers());
        for text in samples::texts(model, 12, &mut seeded(seed)) {
            compare(model, &compiled, &text, found);
        }
    });
}

#[test]
fn tests_are_part_of_what_a_grammar_derives() {
    hold(
        150,
        false,
        false,
        &[("had its tree compared", 10), ("split a kind", 5), ("looked ahead", 1)],
    );
}

#[test]
fn they_are_so_in_deferred_decisions() {
    hold(80, true, false, &[("had its tree compared", 10), ("split a kind", 5), ("deferred", 5)]);
}

#[test]
fn a_token_is_scanned_again_just_where_only_the_other_goes_on() {
    hold(100, false, true, &[("scanned again", 3), ("looked ahead", 1)]);
    hold(60, true, true, &[("scanned again", 3), ("deferred", 5)]);
}
