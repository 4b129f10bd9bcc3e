//! The inputs that conflicts and advice show, against an Earley recognizer and the parser itself.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ellkay::runtime::Event;
use ellkay_analysis::decide::analyse;
use ellkay_analysis::{Limits, resolve};
use ellkay_syntax::Diagnostic;

use crate::earley::{Bnf, Chart, Symbol};
use crate::model::{self, Model};
use crate::support::{compile, runner};

const MAX_K: usize = 3;

fn diagnostics(model: &Model) -> Vec<Diagnostic> {
    let (limits, mut found) = (Limits { max_k: MAX_K, ..Limits::default() }, Vec::new());
    let text = model.to_string();
    if let Some(it) = resolve::resolve_text(&text, &limits, &mut Default::default(), &mut found) {
        analyse(&it.grammar, &limits, &|_| None, &mut found);
    }
    found
}

/// The entry rule and the input that a note quotes.
fn quoted(note: &str) -> (&str, String) {
    let parts: Vec<&str> = note.split('`').collect();
    (parts[1], parts[3].replace([' ', '•'], ""))
}

fn derives(model: &Model, entry: &str, input: &str) -> bool {
    let rule = model.entries().find(|&rule| model.name(rule) == entry).unwrap();
    let bnf = Bnf::new(model, false);
    let mut chart = Chart::new(&bnf, rule);
    input.bytes().all(|letter| chart.push(&Symbol::Letter(letter))) && chart.accepts()
}

fn rejects(grammar: &str, entry: &str, input: &str) -> bool {
    let compiled = compile(grammar, |settings| settings.limits.max_k = MAX_K).unwrap();
    let mut events = compiled.grammar.entry(entry).unwrap().events(input);
    events.any(|event| matches!(event, Event::Error(_)))
}

#[test]
fn each_input_in_a_message_is_derived_and_each_lost_one_is_rejected() {
    let kinds = ["and the parser rejects", "the same input", "an input for the", "would reject"];
    let counts = RefCell::new(BTreeMap::from(kinds.map(|kind| (kind, 0))));
    let result = runner(500).run(&model::any(), |model| {
        for found in diagnostics(&model) {
            let shows_input = |note: &String| kinds.iter().any(|kind| note.contains(kind));
            let needs_input = ["E0301", "A0301", "A0302"].contains(&found.code.0);
            assert_eq!(found.notes.iter().any(shows_input), needs_input, "{found:?}");
            for note in &found.notes {
                let Some(kind) = kinds.into_iter().find(|kind| note.contains(kind)) else {
                    continue;
                };
                let (entry, input) = quoted(note);
                assert!(derives(&model, entry, &input), "not derived: {note}");
                assert!(found.is_error() || rejects(&model.to_string(), entry, &input), "{note}");
                *counts.borrow_mut().get_mut(kind).unwrap() += 1;
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    println!("{:#?}", counts.borrow());
    assert!(counts.borrow().values().all(|&count| count >= 2), "one hardly occurs: {counts:?}");
}
