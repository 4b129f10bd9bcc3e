//! Decisions: their lookahead, the rewrites that settle conflicts, and what is said of the others.

mod conflicts;
mod limits;
mod lookahead;

use ellkay_analysis::decide::{Analysis, analyse};
use ellkay_analysis::grammar::Grammar;
use ellkay_analysis::resolve::resolve_text;
use ellkay_analysis::{Limits, lexers};
use ellkay_syntax::{Sources, render};

/// The analysis, or else its diagnostics as they are shown.
fn run_with(text: &str, limits: &Limits) -> Result<(Grammar, Analysis), String> {
    let (mut sources, mut found) = (Sources::new(), Vec::new());
    let resolved = resolve_text(text, limits, &mut sources, &mut found)
        .unwrap_or_else(|| panic!("{found:#?}"));
    let lexers = lexers::build(&resolved, limits, Default::default(), &mut found).unwrap();
    found.clear();
    match analyse(&resolved.grammar, limits, &|token| lexers.sample(token), &mut found) {
        Some(analysis) => Ok((resolved.grammar.clone(), analysis)),
        None => {
            Err(found.iter().map(|diagnostic| render(diagnostic, &sources, false) + "\n").collect())
        }
    }
}

#[track_caller]
fn accepted(text: &str) -> (Grammar, Analysis) {
    run_with(text, &Limits::default()).unwrap_or_else(|shown| panic!("{shown}"))
}

#[track_caller]
fn refused(text: &str) -> String {
    run_with(text, &Limits::default()).expect_err("the grammar is accepted")
}
