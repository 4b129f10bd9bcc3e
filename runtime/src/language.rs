//! What a grammar supplies to the runtime.

use crate::kind::Kind;
use crate::lexer::Scanner;
use crate::parser::{DeferralTables, ParserTables, RepairTables, Sink, Start, Stop};
use crate::tree::LabelTables;

/// A compiled grammar: a unit struct in generated code, a reference in the interpreter.
///
/// It serves as a bound in code that works with any grammar. Only Ellkay implements it.
pub trait Language: Scanner {
    /// The kinds of node.
    type Node: Kind;

    #[doc(hidden)]
    fn node_kind(self, id: u16) -> Self::Node;

    #[doc(hidden)]
    fn parser_tables(&self) -> &ParserTables;

    /// Nothing if the grammar defers no decision.
    #[doc(hidden)]
    #[inline(always)]
    fn deferral_tables(&self) -> Option<&DeferralTables> {
        None
    }

    /// Nothing in code of format 1.
    #[doc(hidden)]
    fn repair_tables(&self) -> Option<&RepairTables> {
        None
    }

    /// Nothing if the grammar has no labels, and in code of format 1.
    #[doc(hidden)]
    #[inline]
    fn label_tables(&self) -> Option<&LabelTables> {
        None
    }

    /// The fast machine: runs from `start` until it meets anything unusual. It is direct code or
    /// a table of moves. Without one, the general machine does everything.
    #[doc(hidden)]
    fn run<S: Sink>(self, start: Start<'_>, sink: S) -> (Stop, S) {
        (Stop(start.registers), sink)
    }
}
