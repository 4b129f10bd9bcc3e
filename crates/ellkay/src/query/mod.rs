//! Searching trees with patterns in tree-sitter's query syntax.
//!
//! `syntax` reads the text. `compile` looks its `names` up in the grammar, and turns each
//! list of children into an automaton (`pattern`). `matches` walks a tree, and has `matcher` run those
//! automata. Only the nesting of a pattern is recursed on, and `syntax` bounds that.

mod capture_lists;
mod compile;
mod error;
mod matcher;
mod matches;
mod names;
mod pattern;
mod predicate;
mod spelling;
mod syntax;
mod vocabulary;

use std::fmt::{self, Debug, Formatter};
use std::ptr;

use ellkay_runtime::Node;

pub use self::error::{MatchError, QueryError};
pub use self::matches::{Capture, DEFAULT_MAX_STEPS, Match, Matches};
use self::pattern::Program;
pub(crate) use self::vocabulary::Vocabulary;
use crate::Grammar;

/// Patterns in tree-sitter's query syntax, compiled for one grammar. It can be shared between threads.
///
/// ```
/// let grammar = ellkay::Grammar::compile(
///     r#"WS = " "+ -> skip;  NAME = /[a-z]+/;  call = callee:NAME "(" call* ")";"#,
/// )?;
/// let query = ellkay::Query::new(&grammar, r#"(call callee: _ @f (#eq? @f "open")) @call"#)?;
/// let tree = grammar.parse("read(open() size())");
/// let found = query.matches(tree.root()).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(found.len(), 1);
/// assert_eq!(found[0].capture("call").unwrap().text(), "open()");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Query<'g> {
    grammar: &'g Grammar,
    program: Program,
}

impl<'g> Query<'g> {
    /// Compiles one pattern or several. A kind or a label that the grammar lacks is an error.
    pub fn new(grammar: &'g Grammar, source: &str) -> Result<Query<'g>, QueryError> {
        let program = syntax::parse(source).and_then(|written| compile::compile(grammar, &written));
        Ok(Query { grammar, program: program.map_err(|mistake| mistake.within(source))? })
    }

    /// The matches in `node`, itself included, in the order in which they begin.
    ///
    /// # Panics
    ///
    /// If the tree was not parsed by the grammar that the query was compiled for.
    pub fn matches<'a>(&'a self, node: Node<'a, &'a Grammar>) -> Matches<'a> {
        assert!(ptr::eq(node.kind().grammar, self.grammar), "the tree is of another grammar");
        Matches::new(&self.program, &self.grammar.vocabulary, node)
    }
}

impl Debug for Query<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("patterns", &self.program.patterns.len())
            .finish_non_exhaustive()
    }
}
