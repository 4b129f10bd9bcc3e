//! Name resolution, from grammar text to `Resolved` or to diagnostics.

mod context;
mod imports;
mod limits;
mod manual;
mod rules;
mod simplify;
mod tokens;

use ellkay_analysis::Limits;
use ellkay_analysis::resolve::{Resolved, resolve_text};
use ellkay_syntax::{Diagnostic, Sources};

struct Outcome {
    resolved: Option<Resolved>,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Outcome {
    fn codes(&self) -> Vec<&'static str> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.code.0).collect()
    }

    fn rendered(&self) -> String {
        self.diagnostics.iter().map(|d| ellkay_syntax::render(d, &self.sources, false)).collect()
    }
}

/// Runs on the stack that the library would give it.
fn run_with(text: &str, limits: Limits) -> Outcome {
    let job = || {
        let (mut sources, mut diagnostics) = (Sources::new(), Vec::new());
        let resolved = resolve_text(text, &limits, &mut sources, &mut diagnostics);
        assert_eq!(resolved.is_none(), diagnostics.iter().any(Diagnostic::is_error));
        Outcome { resolved, diagnostics, sources }
    };
    let thread =
        std::thread::Builder::new().stack_size(ellkay_syntax::stack_size(limits.max_nesting));
    std::thread::scope(|scope| thread.spawn_scoped(scope, job).unwrap().join().unwrap())
}

fn run(text: &str) -> Outcome {
    run_with(text, Limits::default())
}

#[track_caller]
fn accepted(text: &str) -> Resolved {
    let outcome = run(text);
    let messages = outcome.rendered();
    outcome.resolved.unwrap_or_else(|| panic!("{messages}"))
}

fn token_names(resolved: &Resolved) -> Vec<&str> {
    resolved.grammar.tokens.iter().map(|token| token.name.as_str()).collect()
}

fn rule_names(resolved: &Resolved) -> Vec<&str> {
    resolved.grammar.rules.iter().map(|rule| rule.name.as_str()).collect()
}
