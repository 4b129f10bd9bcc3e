//! The compiler's driver: a grammar file in, a state table and diagnostics out.
//!
//! A stage runs only if those before it found no error, so that one mistake causes no others.

use std::path::{Path, PathBuf};
use std::{panic, thread};

use ellkay_analysis::decide::{Analysis, analyse};
use ellkay_analysis::grammar::Grammar;
use ellkay_analysis::resolve::{Loader, SourceFile, resolve};
use ellkay_analysis::{Limits, lexers};
use ellkay_codegen::tree_sitter::Lexicon;
use ellkay_lowering::lexer::{LexerEncoding, LexerTable};
use ellkay_lowering::{Passes, StateTable, lower};
use ellkay_syntax::{Severity, Sources, stack_size};

use crate::{Diagnostic, Error, files};

/// Everything that can be chosen about a compilation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub limits: Limits,
    pub automata: lexers::Options,
    pub lexer: LexerEncoding,
    pub passes: Passes,
}

/// What compiling gave.
pub struct Compilation {
    pub sources: Sources,
    pub diagnostics: Vec<ellkay_syntax::Diagnostic>,
    /// Each file that an `@import` asked for, whether or not it could be read.
    pub imports: Vec<PathBuf>,
    /// Nothing if a diagnostic is an error.
    pub compiled: Option<Compiled>,
}

/// A state table, with what it was made from.
pub struct Compiled {
    pub grammar: Grammar,
    pub lexicon: Lexicon,
    pub analysis: Analysis,
    pub table: StateTable,
}

/// Compiles `root`. Call it, and drop what it gives, inside [`on_compiler_stack`].
pub fn compile(root: SourceFile, may_import: bool, settings: &Settings) -> Compilation {
    let mut loader = |path: &Path| match may_import {
        true => files::load(path).map_err(|error| error.to_string()),
        false => Err("`Grammar::compile` reads no files; use `Grammar::load`".to_owned()),
    };
    compile_with_loader(root, &mut loader, settings)
}

/// As [`compile`], for a caller that reads the imports itself.
pub fn compile_with_loader(
    root: SourceFile,
    read: &mut Loader,
    settings: &Settings,
) -> Compilation {
    let (mut sources, mut diagnostics, mut imports) = (Sources::new(), Vec::new(), Vec::new());
    let mut loader = |path: &Path| {
        imports.push(path.to_owned());
        read(path)
    };
    let (limits, found) = (&settings.limits, &mut diagnostics);
    let compiled = resolve(root, &mut loader, limits, &mut sources, found).and_then(|resolved| {
        let lexers = lexers::build(&resolved, limits, settings.automata, found)?;
        let grammar = resolved.grammar;
        let analysis = analyse(&grammar, limits, &|token| lexers.sample(token), found)?;
        let lexer = LexerTable::new(&grammar, lexers, settings.lexer, found)?;
        let table = lower(&grammar, &analysis, lexer, settings.passes, limits, found)?;
        let lexicon = Lexicon { patterns: resolved.patterns, by_token: resolved.token_patterns };
        Some(Compiled { grammar, lexicon, analysis, table })
    });
    let compiled = compiled.filter(|_| !diagnostics.iter().any(|found| found.is_error()));
    Compilation { sources, diagnostics, imports, compiled }
}

impl Compilation {
    /// The advice, which [`finish`](Self::finish) leaves out of the warnings.
    pub fn advice(&self) -> Vec<Diagnostic> {
        let advice = self.diagnostics.iter().filter(|one| one.severity() == Severity::Advice);
        Diagnostic::all(advice.cloned().collect(), self.sources.clone())
    }

    /// The table and the warnings, or an error that holds every diagnostic.
    pub(crate) fn finish(self) -> Result<(StateTable, Vec<Diagnostic>), Error> {
        let Compilation { sources, mut diagnostics, compiled, .. } = self;
        let Some(compiled) = compiled else {
            return Err(Error::grammar(Diagnostic::all(diagnostics, sources)));
        };
        diagnostics.retain(|one| one.severity() == Severity::Warning);
        Ok((compiled.table, Diagnostic::all(diagnostics, sources)))
    }
}

/// Runs `job` on a thread whose stack suits the nesting limit, since the compiler recurses on a
/// grammar's nesting and the caller's stack may be small.
pub fn on_compiler_stack<T: Send>(
    settings: &Settings,
    job: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    let levels = settings.limits.max_nesting;
    // No system grants this much, and asking for more could overflow.
    let bytes = stack_size(levels).min(usize::MAX / 2);
    let builder = thread::Builder::new().name("ellkay".into()).stack_size(bytes);
    if cfg!(target_family = "wasm") {
        // There are no threads.
        return Ok(job());
    }
    thread::scope(|scope| match builder.spawn_scoped(scope, job) {
        Ok(thread) => Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))),
        Err(error) => {
            let action = format!("cannot make a stack for {levels} levels; lower `--max-nesting`");
            Err(Error::io(action, error))
        }
    })
}
