//! Finds the rules that always give exactly one child, and the kinds which that child can have.

use std::collections::VecDeque;

use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, Rule, RuleId, WildcardId};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::{Child, ChildKind, Choice, ChoiceId};

/// A rule with more kinds is seen through like any other fragment. A chain of fragments that each
/// add a kind is quadratic up to here.
pub const MOST_KINDS: usize = 500;

/// The one child of each rule that has just one, and of each wildcard.
pub struct Single {
    pub rules: IndexVec<RuleId, Option<Child>>,
    pub wildcards: IndexVec<WildcardId, Child>,
}

#[derive(Clone, Copy)]
enum Member {
    Kind(ChildKind),
    Rule(RuleId),
    Wildcard(WildcardId),
}

pub fn find(grammar: &Grammar) -> (IndexVec<ChoiceId, Choice>, Single) {
    let mut choices = IndexVec::new();
    let mut child = |choice: Choice| match choice.kinds[..] {
        [kind] => Child::Kind(kind),
        _ => Child::Choice(choices.push(choice)),
    };
    let rules = grammar.rules.iter().zip(kinds_by_rule(grammar)).map(|(rule, kinds)| {
        let (name, doc) = (rule.name.clone(), rule.doc.clone());
        kinds.map(|kinds| child(Choice { name, is_wildcard: false, doc, kinds }))
    });
    let rules = rules.collect();
    let wildcards = grammar.wildcards.iter().map(|wildcard| {
        let kinds = wildcard.tokens.iter().copied().map(ChildKind::Token).collect();
        child(Choice { name: wildcard.text.clone(), is_wildcard: true, doc: None, kinds })
    });
    let wildcards = wildcards.collect();
    (choices, Single { rules, wildcards })
}

/// The items of a sequence that are not tests.
pub fn without_tests(items: &[Expr]) -> Vec<&Expr> {
    items.iter().filter(|item| !matches!(item.kind, ExprKind::Test(_))).collect()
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
                Member::Wildcard(wildcard) => {
                    let tokens = &grammar.wildcards[wildcard].tokens;
                    kinds.extend(tokens.iter().take(MOST_KINDS + 1).copied().map(ChildKind::Token));
                }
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
        ExprKind::Wildcard(id) => members.push(Member::Wildcard(*id)),
        ExprKind::Sequence(items) => match without_tests(items)[..] {
            [only] => add_members(only, members)?,
            _ => return None,
        },
        ExprKind::Choice(alternatives) => {
            alternatives.iter().try_for_each(|choice| add_members(&choice.expr, members))?;
        }
        // A label would be lost in a choice.
        ExprKind::Test(_) | ExprKind::Repeat(..) | ExprKind::Label(..) => return None,
    }
    Some(())
}
