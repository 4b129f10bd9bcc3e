//! Finds the rules that always give exactly one child, and the kinds which that child can have.

use std::collections::VecDeque;

use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, Rule, RuleId};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::{Child, ChildKind, Choice, ChoiceId};

/// A rule with more kinds is seen through like any other fragment. A chain of fragments that each
/// add a kind is quadratic up to here.
const MOST_KINDS: usize = 500;

/// For each rule, its one child.
pub type Single = IndexVec<RuleId, Option<Child>>;

#[derive(Clone, Copy)]
enum Member {
    Kind(ChildKind),
    Rule(RuleId),
}

pub fn find(grammar: &Grammar) -> (IndexVec<ChoiceId, Choice>, Single) {
    let mut choices = IndexVec::new();
    let mut single = index_vec![None; grammar.rules.len()];
    for (id, kinds) in kinds_by_rule(grammar).into_iter_enumerated() {
        single[id] = kinds.map(|kinds| match kinds[..] {
            [kind] => Child::Kind(kind),
            _ => {
                let Rule { name, doc, .. } = &grammar.rules[id];
                Child::Choice(choices.push(Choice { name: name.clone(), doc: doc.clone(), kinds }))
            }
        });
    }
    (choices, single)
}

/// A rule is settled once all the rules among its members are, so those that give anything but one
/// child leave their users unsettled too.
fn kinds_by_rule(grammar: &Grammar) -> IndexVec<RuleId, Option<Vec<ChildKind>>> {
    let members: IndexVec<RuleId, _> = grammar.rules.iter().map(members).collect();
    let mut users: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); members.len()];
    let mut awaited: IndexVec<RuleId, usize> = index_vec![0; members.len()];
    for (id, members) in members.iter_enumerated() {
        for member in members.iter().flatten() {
            if let Member::Rule(used) = *member {
                users[used].push(id);
                awaited[id] += 1;
            }
        }
    }

    let mut settled: IndexVec<RuleId, Option<Vec<ChildKind>>> = index_vec![None; members.len()];
    let mut ready: VecDeque<RuleId> = members.indices().filter(|&id| awaited[id] == 0).collect();
    while let Some(id) = ready.pop_front() {
        let Some(members) = &members[id] else { continue };
        let mut kinds = IndexSet::new();
        for member in members {
            match *member {
                Member::Kind(kind) => kinds.extend([kind]),
                Member::Rule(used) => kinds.extend(settled[used].iter().flatten().copied()),
            }
        }
        if kinds.len() > MOST_KINDS {
            continue;
        }
        settled[id] = Some(kinds.into_iter().collect());
        for &user in &users[id] {
            awaited[user] -= 1;
            if awaited[user] == 0 {
                ready.push_back(user);
            }
        }
    }
    settled
}

/// What the rule chooses between, if each alternative is one item.
fn members(rule: &Rule) -> Option<Vec<Member>> {
    let mut members = Vec::new();
    for top in &rule.alternatives {
        match top.node {
            Some(kind) => members.push(Member::Kind(ChildKind::Node(kind))),
            None => add_members(&top.alternative.expr, &mut members)?,
        }
    }
    Some(members)
}

fn add_members(expr: &Expr, members: &mut Vec<Member>) -> Option<()> {
    match &expr.kind {
        ExprKind::Token(id) => members.push(Member::Kind(ChildKind::Token(*id))),
        ExprKind::Rule(id) => members.push(Member::Rule(*id)),
        ExprKind::Sequence(items) if items.len() == 1 => add_members(&items[0], members)?,
        ExprKind::Choice(alternatives) => {
            alternatives.iter().try_for_each(|choice| add_members(&choice.expr, members))?;
        }
        // A label would be lost in a choice.
        ExprKind::Sequence(_) | ExprKind::Repeat(..) | ExprKind::Label(..) => return None,
    }
    Some(())
}
