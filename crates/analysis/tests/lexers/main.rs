//! From a grammar's text to its DFAs and the diagnostics about tokens, states and modes.

mod context;
mod manual;
mod modes;
mod tokens;

use ellkay_analysis::Limits;
use ellkay_analysis::grammar::Grammar;
use ellkay_analysis::lexers::{self, Lexers, Options};
use ellkay_analysis::resolve::resolve_text;
use ellkay_syntax::{Diagnostic, Sources, render};

struct Outcome {
    grammar: Grammar,
    lexers: Option<Lexers>,
    /// Only this stage's.
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Outcome {
    fn codes(&self) -> Vec<&str> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.code.0).collect()
    }

    fn rendered(&self) -> String {
        self.diagnostics.iter().map(|it| render(it, &self.sources, false) + "\n").collect()
    }
}

fn run(text: &str) -> Outcome {
    run_with(text, &Limits { max_dfa_states: 5_000, ..Limits::default() })
}

fn run_with(text: &str, limits: &Limits) -> Outcome {
    let (mut sources, mut diagnostics) = (Sources::new(), Vec::new());
    let resolved = resolve_text(text, limits, &mut sources, &mut diagnostics);
    let resolved = resolved.unwrap_or_else(|| panic!("{diagnostics:#?}"));
    diagnostics.clear();
    let lexers = lexers::build(&resolved, limits, Options::default(), &mut diagnostics);
    assert_eq!(lexers.is_none(), diagnostics.iter().any(Diagnostic::is_error));
    Outcome { grammar: resolved.grammar, lexers, diagnostics, sources }
}

#[track_caller]
fn assert_codes(text: &str, codes: &[&str]) {
    let outcome = run(text);
    assert_eq!(outcome.codes(), codes, "{}", outcome.rendered());
}
