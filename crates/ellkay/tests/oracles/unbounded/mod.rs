//! `@unbounded` grammars against an Earley recognizer and a search for the winning derivation.

mod labels;
mod long;
pub mod models;
pub mod samples;
mod search;
mod short;
mod terms;
mod written;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use ellkay::Grammar;
use ellkay::runtime::{ErrorKind, Kind, Step, Tree};
use proptest::prelude::*;

use crate::earley::Symbol;
use crate::model::Model;
use crate::support::{Compiled, runner};
use search::Refusal;
use terms::Terms;

/// What a case turned out to have.
#[derive(Default)]
pub struct Found {
    properties: BTreeSet<&'static str>,
    pub inputs: usize,
}

impl Found {
    pub fn note(&mut self, property: &'static str, holds: bool) {
        self.properties.extend(holds.then_some(property));
    }
}

/// The search recurses as deeply as its input nests.
fn on_deep_stack(job: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 28).spawn_scoped(scope, job);
        thread.unwrap().join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Runs `check` on random grammars, prints how many had each property, and asserts that each of
/// `floors` held for so many in a hundred.
pub fn survey<M: Debug + Sync>(
    cases: u32,
    models: impl Strategy<Value = M>,
    floors: &[(&str, usize)],
    check: impl Fn(&M, u64, &mut Found) + Sync,
) {
    let (mut runner, counts) = (runner(cases), RefCell::new(BTreeMap::<&str, usize>::new()));
    let result = runner.run(&(models, any::<u64>().no_shrink()), |(model, seed)| {
        let mut found = Found::default();
        on_deep_stack(|| check(&model, seed, &mut found));
        let mut counts = counts.borrow_mut();
        found.properties.iter().for_each(|property| *counts.entry(property).or_default() += 1);
        *counts.entry("(inputs)").or_default() += found.inputs;
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    let (cases, counts) = (runner.config().cases as usize, counts.into_inner());
    println!("of {cases} grammars: {counts:#?}");
    for (property, floor) in floors {
        let count = counts.get(property).copied().unwrap_or(0);
        assert!(count * 100 >= floor * cases, "only {count} of {cases} grammars: {property}");
    }
}

/// The terms to search, and the one for each of the model's rules that is an entry.
fn terms_of(model: &Model, compiled: &Compiled, found: &mut Found) -> (Terms, Vec<usize>) {
    // A rule that is not `@unbounded` may be factored, which moves its choice after its first item.
    let written = written::terms(model).filter(|_| model.preamble != models::BOUNDED);
    let is_recursive = written::cycles(model).iter().any(|cycle| !cycle.is_empty());
    found.note("indirect left recursion", is_recursive);
    found.note("indirect left recursion, ordered independently", is_recursive && written.is_some());
    written.map_or_else(|| Terms::compiled(compiled), |terms| (terms, model.entries().collect()))
}

/// The letter of a kind of token in these models, or 0 for the end of the input.
fn letter(kind: ellkay::TokenKind<'_>) -> u8 {
    if kind.id() == 0 { 0 } else { kind.name().as_bytes()[0].to_ascii_lowercase() }
}

/// A tree or its first error, in the search's form.
fn outcome(tree: &Tree<'_, &Grammar>) -> Result<Vec<Symbol>, Refusal> {
    if let Some(error) = tree.errors().first() {
        assert_eq!(error.kind(), ErrorKind::Unexpected, "{error}");
        let expected = error.expected().map(letter).collect();
        return Err(Refusal { at: error.span().start, expected });
    }
    let symbol = |step: Step<'_, &Grammar>| match step {
        Step::Enter(node) => Symbol::Open(node.kind().name().to_owned()),
        Step::Exit(_) => Symbol::Close,
        Step::Token(leaf) => Symbol::Letter(letter(leaf.kind())),
    };
    Ok(tree.root().preorder().map(symbol).collect())
}

fn show(outcome: Result<&[Symbol], &Refusal>) -> String {
    let symbol = |symbol: &Symbol| match symbol {
        Symbol::Open(kind) => format!("({kind} "),
        Symbol::Letter(letter) => char::from(*letter).into(),
        _ => ")".into(),
    };
    match outcome {
        Ok(tree) => tree.iter().map(symbol).collect(),
        Err(refusal) => format!("an error at {}", refusal.at),
    }
}
