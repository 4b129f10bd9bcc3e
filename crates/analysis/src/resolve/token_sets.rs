//! Expressions that stand where a set of tokens must, to the tokens in them.
//!
//! Each fragment is worked out once, after those that it names, in a loop.

use ellkay_syntax::Span;
use ellkay_syntax::ast::Test;
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::diagnostics;
use super::instantiate::{Rules, Written};
use super::report::Report;
use crate::grammar::{Expr, ExprKind, RuleId, Token, TokenId, TokenOrigin};

/// A set has a bit for each token, and this many count as one element towards `max_size`.
const TOKENS_PER_ELEMENT: usize = 32;

pub(super) type Tokens = FixedBitSet;

pub(super) fn ids(tokens: &Tokens) -> Vec<TokenId> {
    tokens.ones().map(TokenId::new).collect()
}

/// The tokens that pass `test`.
pub(super) fn select(all: &IndexVec<TokenId, Token>, test: impl Fn(&Token) -> bool) -> Tokens {
    let mut tokens = Tokens::with_capacity(all.len());
    tokens.extend(all.indices().filter(|&id| test(&all[id])).map(TokenId::index));
    tokens
}

/// The tokens that a rule can meet, `EOF` too.
pub(super) fn testable(all: &IndexVec<TokenId, Token>) -> Tokens {
    select(all, |token| token.is_seen() && token.origin != TokenOrigin::Unmatched)
}

/// Bounds the memory of sets, which is the product of their number and that of the tokens.
pub(super) struct Budget {
    limit: usize,
    spent: usize,
    per_set: usize,
}

impl Budget {
    pub fn new(limit: usize, tokens: usize) -> Self {
        Budget { limit, spent: 0, per_set: tokens / TOKENS_PER_ELEMENT }
    }

    pub fn add_sets(&mut self, count: usize) {
        self.spend(count * self.per_set);
    }

    pub fn spend(&mut self, elements: usize) {
        self.spent = self.spent.saturating_add(elements);
    }

    pub fn is_spent(&self) -> bool {
        self.spent > self.limit
    }

    /// Blames `owner` if the limit has been passed.
    pub fn check(&self, owner: &str, span: Span, report: &mut Report) -> Option<()> {
        if self.is_spent() {
            return report.fail(diagnostics::too_large(owner, None, span, self.limit));
        }
        Some(())
    }
}

#[derive(Clone)]
enum Progress {
    Unseen,
    Open,
    /// Nothing if it is no set, which has been reported.
    Done(Option<Tokens>),
}

/// What a set or a fragment names directly.
struct Members {
    tokens: Tokens,
    fragments: Vec<(RuleId, Span)>,
}

pub(super) struct TokenSets<'s> {
    built: &'s Rules<'s>,
    tokens: &'s IndexVec<TokenId, Token>,
    fragments: IndexVec<RuleId, Progress>,
    pub budget: &'s mut Budget,
    pub report: &'s mut Report,
}

impl<'s> TokenSets<'s> {
    pub fn new(
        built: &'s Rules<'s>,
        tokens: &'s IndexVec<TokenId, Token>,
        budget: &'s mut Budget,
        report: &'s mut Report,
    ) -> Self {
        let fragments = index_vec![Progress::Unseen; built.rules.len()];
        TokenSets { built, tokens, fragments, budget, report }
    }

    /// Adds the soft keywords that may stand for a token of the set.
    pub fn with_soft_keywords(&self, named: &Tokens) -> Tokens {
        named | &select(self.tokens, |token| token.soft.is_some_and(|base| named[base.index()]))
    }

    /// The tokens that the set names. Nothing if there is an error.
    pub fn named(&mut self, written: &Written) -> Option<Tokens> {
        // Once the limit has been reported, nothing more is begun.
        if self.budget.is_spent() {
            return None;
        }
        let mut open = vec![(None, self.members(&written.set, written)?)];
        let tokens = self.finish(&mut open, written);
        for fragment in open.into_iter().filter_map(|(fragment, _)| fragment) {
            self.fragments[fragment] = Progress::Done(None);
        }
        tokens
    }

    /// `open` is the set, and then a path of fragments from it.
    fn finish(
        &mut self,
        open: &mut Vec<(Option<RuleId>, Members)>,
        written: &Written,
    ) -> Option<Tokens> {
        loop {
            let (_, members) = open.last_mut()?;
            let Some(&(next, span)) = members.fragments.last() else {
                match open.pop()? {
                    (Some(done), it) => self.fragments[done] = Progress::Done(Some(it.tokens)),
                    (None, it) => return Some(it.tokens),
                }
                continue;
            };
            let rule = &self.built.rules[next];
            match &self.fragments[next] {
                Progress::Done(tokens) => {
                    members.tokens.union_with(tokens.as_ref()?);
                    members.fragments.pop();
                }
                Progress::Open => {
                    return self.report.fail(diagnostics::set_cycle(
                        span,
                        &rule.name,
                        written.span,
                    ));
                }
                Progress::Unseen => {
                    self.fragments[next] = Progress::Done(None);
                    open.push((Some(next), self.members(rule.bodies(), written)?));
                    self.fragments[next] = Progress::Open;
                }
            }
        }
    }

    fn members<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        written: &Written,
    ) -> Option<Members> {
        self.budget.add_sets(1);
        self.budget.check(written.owner, written.span, self.report)?;
        let tokens = Tokens::with_capacity(self.tokens.len());
        let mut members = Members { tokens, fragments: Vec::new() };
        match exprs.into_iter().try_for_each(|expr| self.add(expr, &mut members)) {
            Ok(()) => Some(members),
            Err((span, what)) => {
                self.report.fail(diagnostics::not_a_set(span, &what, written.span, written.owner))
            }
        }
    }

    /// Fails with the part that is no set, and what it is.
    fn add(&self, expr: &Expr, members: &mut Members) -> Result<(), (Span, String)> {
        let refuse = |what: &str| Err((expr.span, what.to_owned()));
        match &expr.kind {
            _ if self.is_switched_off(expr) => {}
            ExprKind::Token(token) => members.tokens.insert(token.index()),
            ExprKind::Rule(rule) if self.built.rules[*rule].is_fragment => {
                members.fragments.push((*rule, expr.span));
            }
            ExprKind::Choice(alternatives) => {
                alternatives.iter().try_for_each(|it| self.add(&it.expr, members))?;
            }
            ExprKind::Label(_, inner) => self.add(inner, members)?,
            ExprKind::Sequence(parts) => {
                let mut parts = parts.iter().filter(|part| !part.is_empty());
                match (parts.next(), parts.next()) {
                    (Some(only), None) => self.add(only, members)?,
                    (Some(_), Some(_)) => return refuse("a sequence"),
                    (None, _) => return refuse("an empty alternative"),
                }
            }
            ExprKind::Rule(rule) => {
                return refuse(&format!("the rule `{}`", self.built.rules[*rule].name));
            }
            ExprKind::Wildcard(_) => return refuse("a wildcard"),
            ExprKind::Test(_) => return refuse("a test"),
            ExprKind::Repeat(..) => return refuse("a repeat"),
        }
        Ok(())
    }

    fn is_switched_off(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Test(test) => self.built.tests[*test].0 == Test::Never,
            ExprKind::Sequence(parts) => parts.iter().any(|part| self.is_switched_off(part)),
            _ => false,
        }
    }
}
