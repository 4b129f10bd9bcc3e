//! Inputs of thousands of tokens, on which a deferral ends by agreement or reads a deep stack.

use ellkay::runtime::ErrorKind;

use super::search::search;
use super::terms::Terms;
use super::{Found, models, on_deep_stack, outcome, samples, show, survey, terms_of};
use crate::model::LETTERS;
use crate::sentences::{Writer, damage, seeded};
use crate::support::{Bounds, Compiled, Request, audit, compile};

/// A deferral looks for an agreement after this many tokens.
const CHECKPOINT: usize = 1024;

/// Gives the tokens of the longest deferral, or nothing if the parser or the search ran out of work.
fn compare(
    compiled: &Compiled,
    (terms, start): (&Terms, usize),
    request: &Request,
    fuel: usize,
) -> Option<usize> {
    let mut events = request.events(&compiled.grammar);
    events.take_profile();
    audit(&events.by_ref().collect::<Vec<_>>(), request.text.len());
    let tree = request.parse(&compiled.grammar);
    if tree.errors().first().is_some_and(|it| it.kind() == ErrorKind::TooAmbiguous) {
        return None;
    }
    let wanted = search(terms, start, &request.text, fuel)?;
    let (got, wanted) =
        (show(outcome(&tree).as_deref()), show(wanted.as_ref().map(|it| &it.tree[..])));
    let same = got.bytes().zip(wanted.bytes()).take_while(|(one, other)| one == other).count();
    let near = |shown: &str| shown[same.saturating_sub(40)..shown.len().min(same + 40)].to_owned();
    assert!(got == wanted, "{} for {} on {request}", near(&got), near(&wanted));
    Some(events.take_profile().costs.values().map(|cost| cost.longest).max().unwrap_or(0))
}

fn deepest_stack(compiled: &Compiled, request: &Request) -> usize {
    let mut events = request.events(&compiled.grammar);
    std::iter::from_fn(|| events.trace()).map(|step| step.callers).max().unwrap_or(0)
}

#[test]
fn a_long_input_gets_the_winning_derivation() {
    let floors = [("an agreement", 15), ("two checkpoints without one", 15)];
    survey(4, models::deferring(models::exact()), &floors, |model, seed, found: &mut Found| {
        let (first, model) = (model.rules.len(), &models::wrapped(model));
        let work =
            |settings: &mut ellkay::internal::Settings| settings.limits.max_lookahead_work = 1;
        let Some(compiled) = compile(&model.to_string(), |it| {
            if seed % 3 == 0 {
                work(it)
            }
        }) else {
            return;
        };
        let ((terms, starts), writer) = (terms_of(model, &compiled, found), Writer::new(model));
        let (mut list, rng) = (Vec::new(), &mut seeded(seed));
        while list.len() < 2 * CHECKPOINT + 100 {
            list.extend(writer.sentence(0, 12, rng).into_iter().chain([b'e']));
        }
        list.push(b'f');
        let deep = (0..8).map(|_| writer.sentence(0, 1200, rng)).max_by_key(Vec::len).unwrap();
        for (rule, mut text) in [(first, list.clone()), (first + 1, list), (0, deep)] {
            let entry = compiled.entry(&model.name(rule));
            for is_damaged in [false, true] {
                let request = Request { entry, bounds: Bounds::DEFAULT, text: text.clone() };
                let longest = compare(&compiled, (&terms, starts[entry]), &request, 2_000_000);
                found.note("an input too dear to compare", longest.is_none());
                if let Some(longest) = longest.filter(|_| !is_damaged) {
                    found.note(
                        "an agreement",
                        rule == first && (CHECKPOINT..2 * CHECKPOINT).contains(&longest),
                    );
                    found.note("two checkpoints without one", longest > 2 * CHECKPOINT);
                    found.note(
                        "a deferral and 100 frames",
                        rule == 0 && longest > 0 && deepest_stack(&compiled, &request) > 100,
                    );
                }
                found.inputs += usize::from(longest.is_some());
                damage(&mut text, LETTERS, rng);
            }
        }
    });
}

#[test]
fn each_sample_gets_the_winning_derivation() {
    on_deep_stack(|| {
        let compiled = compile(samples::LETTERS, |_| {}).unwrap();
        let (terms, starts) = Terms::compiled(&compiled);
        for (name, text) in samples::long_texts() {
            let request =
                Request { entry: compiled.entry(name), bounds: Bounds::DEFAULT, text: text.into() };
            assert!(request.parse(&compiled.grammar).errors().is_empty(), "{request}");
            let longest = compare(&compiled, (&terms, starts[request.entry]), &request, usize::MAX);
            assert!(longest > Some(0), "{name} defers nothing");
        }
    });
}

#[test]
fn the_log_of_a_deferral_is_bounded() {
    let compiled = compile(samples::LETTERS, |_| {}).unwrap();
    let errors = |request: &Request| {
        Vec::from_iter(request.parse(&compiled.grammar).errors().iter().map(|it| it.kind()))
    };
    let long = samples::too_many_records(&compiled);
    assert_eq!(errors(&long).first(), Some(&ErrorKind::TooAmbiguous));
    assert_eq!(errors(&Request { text: long.text[long.text.len() - 1000..].into(), ..long }), []);
    assert_eq!(errors(&Request { bounds: Bounds::DEFAULT, ..long }), []);
}
