//! Tests and wildcards as they are written, to the tokens that they let through. Equal ones become
//! one, under the text of the first.

use ellkay_syntax::ast::Test;
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::diagnostics;
use super::instantiate::Rules;
use super::token_sets::{TokenSets, Tokens, ids, testable};
use crate::grammar::{
    Condition, ConditionId, ExprKind, Gap, MAX_KINDS, Rule, RuleId, Token, TokenId, Wildcard,
    WildcardId,
};

/// The condition that nothing passes. It stands for whatever is impossible, until that is removed.
pub(super) const NEVER: ConditionId = ConditionId::from_raw_unchecked(0);
const ALWAYS: ConditionId = ConditionId::from_raw_unchecked(1);

/// The text of a joined test is cut short if it has more parts, or a longer one. Joins of joins could
/// otherwise double it at each step.
const MOST_SPELLED: usize = 8;
const LONGEST_SPELLED: usize = 300;

/// For each of `Gap::ALL`, the tokens that pass.
type Passing = [Tokens; 4];

#[derive(Clone, Copy)]
pub(super) enum Join {
    All,
    Any,
}

pub(super) struct Conditions {
    tests: IndexMap<Passing, String, FxBuildHasher>,
    wildcards: IndexMap<Tokens, String, FxBuildHasher>,
    /// What each written test and wildcard has become.
    by_test: IndexVec<ConditionId, ExprKind>,
    by_wildcard: IndexVec<WildcardId, ExprKind>,
}

impl Conditions {
    /// Whatever has an error is taken for `@never`.
    pub fn new(built: &Rules, tokens: &IndexVec<TokenId, Token>, sets: &mut TokenSets) -> Self {
        let (all, none) = (testable(tokens), Tokens::with_capacity(tokens.len()));
        let at = |gaps: &[Gap], tokens: &Tokens| {
            Gap::ALL.map(|gap| if gaps.contains(&gap) { tokens } else { &none }.clone())
        };
        let extremes = [(at(&[], &all), "@never".into()), (at(&Gap::ALL, &all), "()".into())];
        let mut this = Conditions {
            tests: extremes.into_iter().collect(),
            wildcards: IndexMap::default(),
            by_test: IndexVec::new(),
            by_wildcard: IndexVec::new(),
        };
        for (test, written) in &built.tests {
            let set = sets.named(written).map(|named| sets.with_soft_keywords(&named));
            let passing = match (test, set) {
                (Test::Never, _) | (_, None) => at(&[], &all),
                (Test::Before, Some(set)) => at(&Gap::ALL, &set),
                (Test::NotBefore, Some(set)) => at(&Gap::ALL, &without(&all, &set)),
                (Test::NewLine, _) => at(&[Gap::Start, Gap::NewLine], &all),
                (Test::SameLine, _) => at(&[Gap::Adjacent, Gap::Spaced], &all),
                (Test::Adjacent, _) => at(&[Gap::Adjacent, Gap::Start], &all),
            };
            let kind = this.intern(passing, written.text.clone());
            this.by_test.push(kind);
        }
        for written in &built.wildcards {
            let excluded = sets.named(written).map(|named| sets.with_soft_keywords(&named));
            let mut matched = without(&all, excluded.as_ref().unwrap_or(&all));
            matched.remove(TokenId::EOF.index());
            if matched.is_clear() {
                this.by_wildcard.push(ExprKind::Test(NEVER));
                continue;
            }
            let entry = this.wildcards.entry(matched);
            if tokens.len() + entry.index() == MAX_KINDS {
                sets.report
                    .push(diagnostics::too_many("kinds of token and wildcards", written.span));
            }
            this.by_wildcard.push(ExprKind::Wildcard(WildcardId::new(entry.index())));
            entry.or_insert_with(|| written.text.clone());
        }
        this
    }

    /// Puts its meaning in the place of each written test and wildcard.
    pub fn substitute(&self, rules: &mut IndexVec<RuleId, Rule>) {
        for body in rules.iter_mut().flat_map(Rule::bodies_mut) {
            body.walk_mut(&mut |expr| match expr.kind {
                ExprKind::Test(written) => expr.kind = self.by_test[written].clone(),
                ExprKind::Wildcard(written) => expr.kind = self.by_wildcard[written].clone(),
                _ => {}
            });
        }
    }

    /// A test that every token passes is `()`.
    fn intern(&mut self, passing: Passing, text: String) -> ExprKind {
        let entry = self.tests.entry(passing);
        let id = ConditionId::new(entry.index());
        entry.or_insert(text);
        if id == ALWAYS { ExprKind::Sequence(Vec::new()) } else { ExprKind::Test(id) }
    }

    /// One test for several.
    pub fn join(&mut self, join: Join, parts: &[ConditionId]) -> ExprKind {
        let entry = |id: &ConditionId| self.tests.get_index(id.index()).expect("it was interned");
        let mut passing = entry(&parts[0]).0.clone();
        for (other, _) in parts[1..].iter().map(entry) {
            for (tokens, other) in passing.iter_mut().zip(other) {
                match join {
                    Join::All => tokens.intersect_with(other),
                    Join::Any => tokens.union_with(other),
                }
            }
        }
        let mut texts =
            Vec::from_iter(parts.iter().take(MOST_SPELLED).map(|id| entry(id).1.as_str()));
        if parts.len() > MOST_SPELLED || texts.iter().any(|text| text.len() > LONGEST_SPELLED) {
            texts = vec![texts[0], "..."];
        }
        let text = match join {
            Join::All => texts.join(" "),
            Join::Any => format!("({})", texts.join(" | ")),
        };
        self.intern(passing, text)
    }

    /// Whether some wildcard matches the token.
    pub fn has_wildcard_for(&self, token: TokenId) -> bool {
        self.wildcards.keys().any(|matched| matched[token.index()])
    }

    pub fn condition(&self, id: ConditionId) -> Condition {
        let (passing, text) = self.tests.get_index(id.index()).expect("it was interned");
        Condition { by_gap: passing.each_ref().map(ids), text: text.clone() }
    }

    pub fn wildcard(&self, id: WildcardId) -> Wildcard {
        let (tokens, text) = self.wildcards.get_index(id.index()).expect("it was interned");
        Wildcard { tokens: ids(tokens), text: text.clone() }
    }
}

fn without(tokens: &Tokens, others: &Tokens) -> Tokens {
    let mut rest = tokens.clone();
    rest.difference_with(others);
    rest
}
