//! Decisions: their lookahead, the rewrites that settle conflicts, and what is said of the others.

mod advice;
mod conflicts;
mod limits;
mod lookahead;
mod unbounded;

use ellkay_analysis::decide::{Analysis, analyse};
use ellkay_analysis::grammar::Grammar;
use ellkay_analysis::resolve::resolve_text;
use ellkay_analysis::{Limits, lexers};
use ellkay_syntax::{Sources, render};

/// The analysis if there is one, and its diagnostics as they are shown.
fn run_with(text: &str, limits: &Limits) -> (Option<(Grammar, Analysis)>, String) {
    let (mut sources, mut found) = (Sources::new(), Vec::new());
    let resolved = resolve_text(text, limits, &mut sources, &mut found)
        .unwrap_or_else(|| panic!("{found:#?}"));
    let lexers = lexers::build(&resolved, limits, Default::default(), &mut found).unwrap();
    found.clear();
    let analysis = analyse(&resolved.grammar, limits, &|token| lexers.sample(token), &mut found);
    let shown = found.iter().map(|diagnostic| render(diagnostic, &sources, false) + "\n").collect();
    (analysis.map(|analysis| (resolved.grammar.clone(), analysis)), shown)
}

#[track_caller]
fn accepted(text: &str) -> (Grammar, Analysis) {
    let (analysed, shown) = run_with(text, &Limits::default());
    analysed.unwrap_or_else(|| panic!("{shown}"))
}

/// The advice on a grammar that passes.
#[track_caller]
fn advice(text: &str) -> String {
    let (analysed, shown) = run_with(text, &Limits::default());
    assert!(analysed.is_some(), "{shown}");
    shown
}

#[track_caller]
fn refused_with(text: &str, limits: &Limits) -> String {
    let (analysed, shown) = run_with(text, limits);
    assert!(analysed.is_none(), "the grammar is accepted");
    shown
}

#[track_caller]
fn refused(text: &str) -> String {
    refused_with(text, &Limits::default())
}
