//! Removes the rules that only sets and impossible alternatives named, with the kinds of node, tests
//! and wildcards that nothing has any more, and numbers what is left.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::conditions::Conditions;
use super::instantiate::Rules;
use crate::grammar::{ConditionId, Expr, ExprKind, Grammar, NodeKindId, Rule, RuleId, WildcardId};

/// The rules that are kept for their own sake: the entries, and the fragments that nothing uses,
/// which are checked all the same.
pub(super) fn roots(built: &Rules) -> Vec<RuleId> {
    let tests = built.tests.iter().map(|(_, written)| written);
    let actions = built.actions.iter().map(|(.., written)| written);
    let sets = tests.chain(&built.wildcards).chain(actions).filter_map(|it| it.set.as_ref());
    let mut named = built.entries.clone();
    sets.for_each(|set| add_calls(set, &mut named));
    let is_used = reached(&built.rules, named);
    let unused = built.rules.indices().filter(|&rule| !is_used[rule]);
    unused.chain(built.entries.iter().copied()).collect()
}

fn add_calls(expr: &Expr, calls: &mut Vec<RuleId>) {
    expr.walk(&mut |expr| {
        if let ExprKind::Rule(callee) = expr.kind {
            calls.push(callee);
        }
    });
}

fn reached(rules: &IndexVec<RuleId, Rule>, mut pending: Vec<RuleId>) -> IndexVec<RuleId, bool> {
    let mut is_reached = index_vec![false; rules.len()];
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut is_reached[rule], true) {
            rules[rule].bodies().for_each(|body| add_calls(body, &mut pending));
        }
    }
    is_reached
}

/// Also fills in the grammar's conditions and wildcards. Every entry must have an alternative.
pub(super) fn prune(grammar: &mut Grammar, mut roots: Vec<RuleId>, conditions: &Conditions) {
    roots.retain(|&rule| !grammar.rules[rule].alternatives.is_empty());
    let is_kept = reached(&grammar.rules, roots);
    let rule_ids: IndexVec<RuleId, RuleId> = keep(&mut grammar.rules, &is_kept);
    grammar.entries.iter_mut().for_each(|entry| *entry = rule_ids[*entry]);

    let mut is_made = index_vec![false; grammar.node_kinds.len()];
    let tops = grammar.rules.iter().flat_map(|rule| &rule.alternatives);
    tops.filter_map(|top| top.node).for_each(|kind| is_made[kind] = true);
    let kind_ids: IndexVec<NodeKindId, NodeKindId> = keep(&mut grammar.node_kinds, &is_made);

    let (mut tests, mut wildcards) = (IndexSet::new(), IndexSet::new());
    for top in grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        top.node = top.node.map(|kind| kind_ids[kind]);
        top.alternative.expr.walk_mut(&mut |expr| match &mut expr.kind {
            ExprKind::Rule(id) => *id = rule_ids[*id],
            ExprKind::Test(id) => *id = ConditionId::new(tests.insert_full(*id).0),
            ExprKind::Wildcard(id) => *id = WildcardId::new(wildcards.insert_full(*id).0),
            _ => {}
        });
    }
    grammar.conditions = tests.into_iter().map(|id| conditions.condition(id)).collect();
    grammar.wildcards = wildcards.into_iter().map(|id| conditions.wildcard(id)).collect();
}

/// Gives the new id of each item that is kept.
fn keep<I: index_vec::Idx, T>(
    items: &mut IndexVec<I, T>,
    is_kept: &IndexVec<I, bool>,
) -> IndexVec<I, I> {
    let mut ids = IndexVec::new();
    for (item, &is_kept) in std::mem::take(items).into_iter().zip(is_kept) {
        ids.push(items.next_idx());
        items.extend(is_kept.then_some(item));
    }
    ids
}
