//! Grammar files to a `Resolved` grammar.
//!
//! Files come through a loader, so nothing here does I/O. Recursion follows only the nesting within
//! one declaration, which the parser has bounded; chains of imports, fragments and rules are walked
//! in loops. A result is given only if there was no error, and warnings only along with a result.

mod actions;
mod declare;
mod diagnostics;
mod instantiate;
mod load;
mod modes;
mod patterns;
mod references;
mod regex;
mod report;
mod resolved;
mod sets;
mod state_literals;
mod states;
mod tokens;
mod unused;

use std::path::Path;

use ellkay_syntax::{Diagnostic, Sources};

pub use self::load::{LoadedFile, Loader, Program, SourceFile, load};
use self::report::Report;
pub use self::resolved::{Resolved, States, TokenPattern};
use crate::Limits;
use crate::grammar::Grammar;

/// Reads `root` and its imports into `sources`, and resolves them.
pub fn resolve(
    root: SourceFile,
    loader: &mut Loader,
    limits: &Limits,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Resolved> {
    resolve_program(&load(root, loader, limits, sources, diagnostics), limits, diagnostics)
}

/// Resolves a grammar that has no file, and so no imports.
pub fn resolve_text(
    text: &str,
    limits: &Limits,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Resolved> {
    let root =
        SourceFile { path: "grammar".into(), identity: "grammar".into(), bytes: text.into() };
    let mut refuse =
        |_: &Path| Err("the grammar was given as text, so it has no folder".to_owned());
    resolve(root, &mut refuse, limits, sources, diagnostics)
}

/// The second half of `resolve`, for a caller that also wants the syntax trees.
pub fn resolve_program(
    program: &Program,
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Resolved> {
    // A declaration may be missing, and every use of it would be a false alarm.
    if program.is_broken {
        return None;
    }
    let mut report = Report::default();
    let resolved = run_passes(program, limits, &mut report);
    diagnostics.extend(report.into_diagnostics());
    resolved
}

fn run_passes(program: &Program, limits: &Limits, report: &mut Report) -> Option<Resolved> {
    let declared = declare::collect(program, limits, report)?;
    let mut lexical = patterns::translate(&declared, limits, report);
    let behaviours = actions::interpret(&declared, &mut lexical, report);
    let references = references::check(&declared, &behaviours, &mut lexical, report);
    let mut table = tokens::number(&declared, behaviours, &references, &lexical, report)?;
    let modes = modes::populate(&declared, &table, limits, report)?;
    let states = states::translate(&declared, &table, &modes, &mut lexical, report);
    table.layout = tokens::layout(&declared, &table, report);
    if report.has_errors() {
        return None;
    }
    let rules = instantiate::rules(&declared, &references, &table, limits, report)?;
    unused::warn(&declared, &references, &lexical, &table, report);

    let grammar = Grammar {
        tokens: table.tokens,
        modes: modes.modes,
        rules: rules.rules,
        node_kinds: rules.node_kinds,
        entries: rules.entries,
        layout: table.layout,
    };
    Some(Resolved { grammar, patterns: lexical.patterns, token_patterns: table.patterns, states })
}
