//! A grammar to the rules and tokens that belong in its export.

use ellkay_analysis::grammar::{
    ConditionId, ExprKind, Grammar, RuleId, TokenId, TokenOrigin, WildcardId,
};
use ellkay_syntax::Span;
use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};

/// What the default entry point can reach. Without rules, that is every token.
pub struct Reach {
    /// The entry point first.
    pub rules: IndexSet<RuleId>,
    pub is_start_called: bool,
    pub tokens: IndexVec<TokenId, bool>,
    pub wildcards: IndexSet<WildcardId>,
    /// Each test, with the first rule that has it, and its place there.
    pub tests: IndexMap<ConditionId, (RuleId, Span)>,
}

impl Reach {
    pub fn new(grammar: &Grammar) -> Self {
        let is_lexed = |origin| matches!(origin, TokenOrigin::Declared | TokenOrigin::Layout);
        let tokens = grammar.tokens.iter();
        let tokens =
            tokens.map(|it| grammar.entries.is_empty() && is_lexed(it.origin) && it.is_seen());
        let rules = grammar.entries.first().copied().into_iter().collect();
        let mut reach = Reach {
            rules,
            is_start_called: false,
            tokens: tokens.collect(),
            wildcards: IndexSet::new(),
            tests: IndexMap::new(),
        };
        let mut done = 0;
        while let Some(&rule) = reach.rules.get_index(done) {
            for body in grammar.rules[rule].bodies() {
                body.walk(&mut |expr| match expr.kind {
                    ExprKind::Token(token) => reach.tokens[token] = true,
                    ExprKind::Rule(callee) => {
                        reach.is_start_called |= reach.rules.insert_full(callee).0 == 0
                    }
                    ExprKind::Wildcard(wildcard) => _ = reach.wildcards.insert(wildcard),
                    ExprKind::Test(test) => {
                        _ = reach.tests.entry(test).or_insert((rule, expr.span))
                    }
                    _ => {}
                });
            }
            done += 1;
        }
        for &token in reach.wildcards.iter().flat_map(|&id| &grammar.wildcards[id].tokens) {
            reach.tokens[token] = true;
        }
        // A token with `as` goes wherever its kind does.
        for (id, token) in grammar.tokens.iter_enumerated().filter(|(_, token)| !token.trivia) {
            if let Some(kind) = token.alias {
                reach.tokens[kind] |= grammar.entries.is_empty();
                reach.tokens[id] = reach.tokens[kind];
            }
        }
        reach
    }
}
