//! Internal to Ellkay: ANTLR 4 grammars to grammar text.
//!
//! `g4` reads each file, and `load` joins them as ANTLR does. `tokens` finds declarations that
//! match what each lexer rule does, with `automaton` as the judge of that, and `rules` finds what
//! each name in a parser rule becomes. `print` writes both out among the comments.

mod automaton;
mod chars;
mod diagnostics;
mod g4;
mod load;
mod names;
mod pattern;
mod print;
mod rules;
mod spell;
mod tokens;

use ellkay_syntax::{Diagnostic, FileId, Sources};

pub use load::{Loader, SourceFile};

/// The levels of nesting that the written grammar may have, which is the default of `--max-nesting`.
const MAX_NESTING: usize = 256;

/// Translates a combined grammar, or a lexer and a parser, with `start` as the first rule. `loader`
/// reads the files that they name. Gives `None` exactly when it reports an error.
pub fn import(
    files: Vec<SourceFile>,
    start: Option<&str>,
    loader: &mut Loader,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<String> {
    let mut found = Vec::new();
    let text = translate(files, start, loader, sources, &mut found);
    if text.is_none() {
        found.retain(Diagnostic::is_error);
    }
    found.sort_by_key(|one| one.labels.first().map(|label| label.span));
    diagnostics.append(&mut found);
    text
}

fn translate(
    files: Vec<SourceFile>,
    start: Option<&str>,
    loader: &mut Loader,
    sources: &mut Sources,
    found: &mut Vec<Diagnostic>,
) -> Option<String> {
    let grammar = load::load(files, loader, sources, found)?;
    let mut names = names::Names::new(&grammar);
    let tokens = tokens::translate(&grammar, &mut names, found)?;
    let rules = rules::resolve(&grammar, &tokens, start, &mut names, found)?;
    let text = print::print(&grammar, &tokens, &rules, sources);
    ellkay_syntax::format(FileId::new(0), &text, MAX_NESTING)
        .map_err(|errors| found.push(diagnostics::unwritable(&errors[0].message)))
        .ok()
}

fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
