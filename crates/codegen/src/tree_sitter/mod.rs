//! A grammar that has passed every check, to a `grammar.js` and a query for its colours.
//!
//! Tree-sitter builds tables of its own, so this back end alone reads rules and patterns instead of
//! the state table. Each form that it cannot express gives a diagnostic.

mod conflicts;
mod corners;
mod decisions;
mod diagnostics;
mod facts;
mod highlights;
mod items;
mod judge;
mod module_system;
mod operators;
mod print;
mod productions;
mod reach;
mod readings;
mod regex;
mod rules;
mod scores;
mod settle;
mod term;
mod tokens;
mod uses;

use ellkay_analysis::decide::Analysis;
use ellkay_analysis::grammar::{Grammar, TokenId};
use ellkay_analysis::resolve::TokenPattern;
use ellkay_automata::Patterns;
use ellkay_lowering::highlight::Highlights;
use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;

use facts::Facts;
pub use module_system::ModuleSystem;
use settle::Settled;

use crate::{File, module_name, origin};

pub const FILE_NAME: &str = "grammar.js";
pub const HIGHLIGHTS_NAME: &str = "queries/highlights.scm";

/// The patterns of a grammar's tokens, as they were resolved.
pub struct Lexicon {
    pub patterns: Patterns,
    pub by_token: IndexVec<TokenId, Option<TokenPattern>>,
}

impl Lexicon {
    pub fn highlights(&self, grammar: &Grammar) -> Highlights {
        Highlights::new(grammar, &self.patterns, &self.by_token)
    }
}

/// What the export reads.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub lexicon: &'a Lexicon,
}

/// `stem` is that of the grammar file. Gives `None` exactly when it reports an error.
pub fn export(
    source: Source,
    stem: &str,
    system: ModuleSystem,
    found: &mut Vec<Diagnostic>,
) -> Option<Vec<File>> {
    write(source, stem, system, found).map_err(|error| found.push(*error)).ok()
}

/// The error that ends an export.
type Refusal = Box<Diagnostic>;

fn write(
    source: Source,
    stem: &str,
    system: ModuleSystem,
    found: &mut Vec<Diagnostic>,
) -> Result<Vec<File>, Refusal> {
    let mut names = term::Names::new(source.grammar);
    let facts = Facts::new(source, &mut names, found)?;
    let Settled { symbols, conflicts, node_names } = settle::settle(&facts, &names, found)?;
    let mut text = print::grammar(&module_name(stem), system, &symbols, &facts.tokens, &conflicts);
    origin::stamp(&mut text, "//", stem);
    let mut query = highlights::query(&facts, &node_names);
    origin::stamp(&mut query, ";", stem);
    Ok(vec![
        File { name: FILE_NAME.into(), text },
        File { name: HIGHLIGHTS_NAME.into(), text: query },
    ])
}
