//! Grammar files to a `Resolved` grammar.
//!
//! Files come through a loader, so nothing here does I/O. Recursion follows only the nesting within
//! one declaration, which the parser has bounded; chains of imports, fragments and rules are walked
//! in loops. A result is given only if there was no error, and warnings only along with a result.

mod actions;
mod aliases;
mod conditions;
mod declare;
mod diagnostics;
mod instantiate;
mod load;
mod modes;
mod operator_marks;
mod patterns;
mod productive;
mod prune;
mod references;
mod regex;
mod report;
mod resolved;
mod set_actions;
mod sets;
mod shape;
mod simplify;
mod speller;
mod state_literals;
mod states;
mod token_sets;
mod tokens;
mod unused;

use std::path::Path;

use ellkay_syntax::{Diagnostic, Sources};
use index_vec::IndexVec;

use self::conditions::Conditions;
use self::instantiate::Rules;
pub use self::load::{LoadedFile, Loader, Program, SourceFile, load};
use self::report::Report;
pub use self::resolved::{Resolved, States, TokenPattern};
use self::token_sets::{Budget, TokenSets};
use crate::Limits;
use crate::grammar::{ExprKind, Grammar, Token, TokenId};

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
    let mut table = tokens::number(&declared, &behaviours, &references, &lexical, report)?;
    let modes = modes::populate(&declared, &table, limits, report)?;
    let states = states::translate(&declared, &table, &modes, &mut lexical, report);
    table.layout = tokens::layout(&declared, &behaviours, &table, report);
    if report.has_errors() {
        return None;
    }
    let mut built =
        instantiate::rules(&declared, &behaviours, &references, &table, limits, report)?;
    let roots = prune::roots(&built);
    let conditions = settle_sets(&mut built, &mut table.tokens, limits, report)?;

    let mut grammar = Grammar {
        tokens: table.tokens,
        modes: modes.modes,
        rules: built.rules,
        node_kinds: built.node_kinds,
        entries: built.entries,
        layout: table.layout,
        conditions: IndexVec::new(),
        wildcards: IndexVec::new(),
    };
    prune::prune(&mut grammar, roots, &conditions);
    refuse_eof(&grammar, report)?;
    unused::warn(&declared, &references, &lexical, &table.ids, &grammar, &conditions, report);
    Some(Resolved { grammar, patterns: lexical.patterns, token_patterns: table.patterns, states })
}

/// Works out every set of tokens, and what follows from them for the tokens and the rules.
fn settle_sets(
    built: &mut Rules,
    tokens: &mut IndexVec<TokenId, Token>,
    limits: &Limits,
    report: &mut Report,
) -> Option<Conditions> {
    let mut budget = Budget::new(limits.max_size, tokens.len());
    let mut sets = TokenSets::new(built, tokens, &mut budget, report);
    let actions = set_actions::evaluate(built, tokens, &mut sets);
    let mut conditions = Conditions::new(built, tokens, &mut sets);
    if report.has_errors() {
        return None;
    }
    set_actions::apply(actions, tokens);
    // Typed views follow the shape of a rule, so a grammar with nothing to simplify keeps its own.
    if !built.tests.is_empty() || !built.wildcards.is_empty() {
        conditions.substitute(&mut built.rules);
        simplify::simplify(&mut built.rules, &mut conditions, &mut budget, report)?;
    }
    for rule in built.rules.iter().filter(|it| !it.is_fragment && it.alternatives.is_empty()) {
        report.push(diagnostics::impossible_rule(rule.span, &rule.name));
    }
    (!report.has_errors()).then_some(conditions)
}

/// `EOF` may stand in a fragment or an argument for the sake of a set. Those rules are gone by now.
fn refuse_eof(grammar: &Grammar, report: &mut Report) -> Option<()> {
    for rule in &grammar.rules {
        for body in rule.bodies() {
            body.walk(&mut |expr| {
                if let ExprKind::Token(TokenId::EOF) = expr.kind {
                    report.push(diagnostics::eof_named(expr.span, &format!("`{}`", rule.name)));
                }
            });
        }
    }
    (!report.has_errors()).then_some(())
}
