//! All that the export works out once, before it translates the rules.

use ellkay_syntax::Diagnostic;

use super::corners::Corners;
use super::decisions::Decisions;
use super::operators::{Precedences, precedences};
use super::reach::Reach;
use super::term::Names;
use super::tokens::{self, Tokens};
use super::uses::Uses;
use super::{Refusal, Source, diagnostics};

pub struct Facts<'a> {
    pub source: Source<'a>,
    pub reach: Reach,
    pub tokens: Tokens,
    pub corners: Corners,
    pub precedences: Precedences,
    pub decisions: Decisions,
    /// Whether any rule of the export is `@unbounded`.
    pub has_unbounded: bool,
}

impl<'a> Facts<'a> {
    pub fn new(
        source: Source<'a>,
        names: &mut Names,
        found: &mut Vec<Diagnostic>,
    ) -> Result<Self, Refusal> {
        let Source { grammar, analysis, .. } = source;
        let (reach, corners) = (Reach::new(grammar), Corners::new(grammar));
        let has_unbounded = reach.rules.iter().any(|&rule| grammar.rules[rule].is_unbounded);
        let mut decisions = Decisions::new(analysis, &corners);
        if has_unbounded {
            decisions.narrow_to(grammar, &Uses::new(source, &reach, &corners));
        }
        for (&test, &(rule, span)) in &reach.tests {
            found.push(diagnostics::test(&grammar.conditions[test], &grammar.rules[rule], span));
        }
        Ok(Facts {
            source,
            tokens: tokens::translate(source, &reach, names, found)?,
            precedences: precedences(grammar, &corners),
            decisions,
            has_unbounded,
            reach,
            corners,
        })
    }
}
