//! What users can choose about a compilation.

use std::path::Path;

use ellkay_analysis::resolve::SourceFile;
use ellkay_lowering::lexer::LexerEncoding;

use crate::files::read_source;
use crate::grammar::interpreter;
use crate::pipeline::{Settings, compile, on_compiler_stack};
use crate::{Error, Grammar};

/// The limits and choices for compiling a grammar. Each has a flag of the same name on the
/// command line, and none changes the events of a grammar that compiles.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) settings: Settings,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most tokens of lookahead for one decision: 8 by default, and at most 63.
    pub fn max_k(mut self, tokens: usize) -> Self {
        self.settings.limits.max_k = tokens.max(1);
        self
    }

    /// The most DFA states in one mode: 100,000 by default.
    pub fn max_dfa_states(mut self, states: usize) -> Self {
        self.settings.limits.max_dfa_states = states;
        self
    }

    /// The most levels of nesting in a grammar file: 256 by default.
    pub fn max_nesting(mut self, levels: usize) -> Self {
        self.settings.limits.max_nesting = levels;
        self
    }

    /// The most elements in the patterns, or in the rules, once fragments, counted repeats and
    /// parameters are expanded: 1,000,000 by default.
    pub fn max_size(mut self, elements: usize) -> Self {
        self.settings.limits.max_size = elements;
        self
    }

    /// The most steps spent on separating choices, over the whole grammar.
    pub fn max_lookahead_work(mut self, steps: usize) -> Self {
        self.settings.limits.max_lookahead_work = steps;
        self
    }

    /// How the lexer's automata are stored.
    pub fn lexer(mut self, encoding: LexerEncoding) -> Self {
        self.settings.lexer = encoding;
        self
    }

    /// [`Grammar::compile`] with these options.
    pub fn compile(&self, source: &str) -> Result<Grammar, Error> {
        let (path, identity) = ("<grammar>".into(), "<grammar>".into());
        self.interpret(SourceFile { path, identity, bytes: source.into() }, false)
    }

    /// [`Grammar::load`] with these options.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Grammar, Error> {
        self.interpret(read_source(path.as_ref())?, true)
    }

    fn interpret(&self, root: SourceFile, imports: bool) -> Result<Grammar, Error> {
        on_compiler_stack(&self.settings, || {
            let (table, warnings) = compile(root, imports, &self.settings).finish()?;
            Ok(Grammar { warnings, ..interpreter(&table) })
        })?
    }
}
