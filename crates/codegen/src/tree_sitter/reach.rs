//! A grammar to the rules and tokens that belong in its export.

use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, RuleId, TokenId, TokenOrigin};
use index_vec::IndexVec;
use indexmap::IndexSet;

/// What the default entry point can reach. Without rules, that is every token.
pub struct Reach {
    /// The entry point first.
    pub rules: IndexSet<RuleId>,
    pub is_start_called: bool,
    pub tokens: IndexVec<TokenId, bool>,
}

impl Reach {
    pub fn new(grammar: &Grammar) -> Self {
        let is_lexed = |origin| matches!(origin, TokenOrigin::Declared | TokenOrigin::Layout);
        let tokens = grammar.tokens.iter();
        let tokens =
            tokens.map(|it| grammar.entries.is_empty() && is_lexed(it.origin) && !it.trivia);
        let rules = grammar.entries.first().copied().into_iter().collect();
        let mut reach = Reach { rules, is_start_called: false, tokens: tokens.collect() };
        let mut done = 0;
        while let Some(&rule) = reach.rules.get_index(done) {
            grammar.rules[rule]
                .alternatives
                .iter()
                .for_each(|top| reach.visit(&top.alternative.expr));
            done += 1;
        }
        reach
    }

    fn visit(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Token(token) => self.tokens[*token] = true,
            ExprKind::Rule(rule) => self.is_start_called |= self.rules.insert_full(*rule).0 == 0,
            ExprKind::Sequence(parts) => parts.iter().for_each(|part| self.visit(part)),
            ExprKind::Choice(parts) => parts.iter().for_each(|part| self.visit(&part.expr)),
            ExprKind::Repeat(_, inner) | ExprKind::Label(_, inner) => self.visit(inner),
        }
    }
}
