//! What can follow a left-recursive rule in the export, apart from its own operators.
//!
//! Ellkay can start at any rule. In `e = e "+" e | call | "x"; call = e "(" ")"` it must defer each
//! `(`, since that may belong to a `call` that is the whole input. The export has one start, and
//! there the innermost `e` can always take it.

use std::collections::HashSet;

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::{Expr, ExprKind, Repeat, RuleId};
use index_vec::{IndexVec, index_vec};

use super::Source;
use super::corners::Corners;
use super::reach::Reach;

/// What the rest of an alternative can begin with, and whether it may be empty.
type Rest = (TokenSet, bool);

#[derive(Clone)]
struct Use {
    user: RuleId,
    /// Whether it is a corner of a rule that the callee leads back to.
    is_recursive: bool,
    rest: Rest,
}

pub struct Uses<'a> {
    source: Source<'a>,
    corners: &'a Corners,
    start: Option<RuleId>,
    by_callee: IndexVec<RuleId, Vec<Use>>,
}

impl<'a> Uses<'a> {
    pub fn new(source: Source<'a>, reach: &Reach, corners: &'a Corners) -> Self {
        let by_callee = index_vec![Vec::new(); source.grammar.rules.len()];
        let mut uses = Uses { source, corners, start: reach.rules.first().copied(), by_callee };
        for &rule in &reach.rules {
            for top in &source.grammar.rules[rule].alternatives {
                uses.visit(rule, &top.alternative.expr, true, (uses.none(), true));
            }
        }
        uses
    }

    fn none(&self) -> TokenSet {
        TokenSet::new(self.source.grammar.tokens.len())
    }

    /// Notes the uses in `expr`, which `rest` follows. Gives the rest from `expr` on.
    fn visit(&mut self, user: RuleId, expr: &Expr, is_first: bool, rest: Rest) -> Rest {
        let mut first = self.none();
        let may_be_empty = match &expr.kind {
            ExprKind::Token(_) | ExprKind::Wildcard(_) => false,
            ExprKind::Test(_) => true,
            ExprKind::Rule(callee) => {
                let groups = &self.corners.group_of;
                let is_recursive = is_first && groups[user] == groups[*callee];
                self.by_callee[*callee].push(Use { user, is_recursive, rest: rest.clone() });
                self.source.analysis.rules[*callee].may_be_empty
            }
            ExprKind::Sequence(parts) => {
                let backwards = parts.iter().enumerate().rev();
                return backwards
                    .fold(rest, |rest, (at, it)| self.visit(user, it, is_first && at == 0, rest));
            }
            ExprKind::Label(_, inner) => return self.visit(user, inner, is_first, rest),
            ExprKind::Choice(parts) => {
                let mut may_end = false;
                for part in parts {
                    let from_part = self.visit(user, &part.expr, is_first, rest.clone());
                    first.add(&from_part.0);
                    may_end |= from_part.1;
                }
                return (first, may_end);
            }
            ExprKind::Repeat(repeat, inner) => {
                let mut after = rest.clone();
                if *repeat != Repeat::Optional {
                    self.add_first(inner, &mut after.0);
                }
                let is_first = is_first && *repeat == Repeat::Optional;
                let from_inner = self.visit(user, inner, is_first, after);
                if *repeat == Repeat::Plus {
                    return from_inner;
                }
                true
            }
        };
        self.add_first(expr, &mut first);
        if may_be_empty {
            first.add(&rest.0);
        }
        (first, may_be_empty && rest.1)
    }

    /// Says whether `expr` may be empty.
    fn add_first(&self, expr: &Expr, first: &mut TokenSet) -> bool {
        match &expr.kind {
            ExprKind::Token(token) => {
                let alphabet = &self.source.analysis.alphabet;
                first.add(&alphabet.kinds(&alphabet.accepts[*token]));
                false
            }
            ExprKind::Wildcard(id) => {
                self.source.grammar.wildcards[*id]
                    .tokens
                    .iter()
                    .for_each(|&token| first.insert(token));
                false
            }
            ExprKind::Test(_) => true,
            ExprKind::Rule(rule) => {
                first.add(&self.source.analysis.rules[*rule].first);
                self.source.analysis.rules[*rule].may_be_empty
            }
            ExprKind::Sequence(parts) => parts.iter().all(|part| self.add_first(part, first)),
            ExprKind::Choice(parts) => {
                parts.iter().filter(|part| self.add_first(&part.expr, first)).count() > 0
            }
            ExprKind::Repeat(repeat, inner) => {
                self.add_first(inner, first) || *repeat != Repeat::Plus
            }
            ExprKind::Label(_, inner) => self.add_first(inner, first),
        }
    }

    /// The tokens that can follow `rule` only to grow it, so that its innermost use can always take
    /// them. None if another rule of its cycle is used for its own sake.
    pub fn only_for_growth(&self, rule: RuleId) -> TokenSet {
        let is_goal = |&it: &RuleId| {
            Some(it) == self.start || self.by_callee[it].iter().any(|usage| !usage.is_recursive)
        };
        let group = &self.corners.groups[self.corners.group_of[rule]];
        let (mut growing, mut others) = (self.none(), self.none());
        if group.iter().any(|it| *it != rule && is_goal(it)) {
            return growing;
        }
        let (mut todo, mut seen) = (vec![rule], HashSet::from([rule]));
        while let Some(callee) = todo.pop() {
            for Use { user, is_recursive, rest } in &self.by_callee[callee] {
                let grows = *is_recursive && callee == rule;
                (if grows { &mut growing } else { &mut others }).add(&rest.0);
                todo.extend((rest.1 && seen.insert(*user)).then_some(*user));
            }
        }
        growing.difference(&others)
    }
}
