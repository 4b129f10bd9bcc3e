//! Keeps the levels of a rule's operators as they are written, when `@never` takes some away.
//!
//! In `e "*" e | on e "+" e | @same e "-" e`, the `-` must not join the `*` when `on` is `@never`.

use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::grammar::{Expr, ExprKind, OperatorMark, Repeat, Rule, RuleId};

/// What an alternative is to its rule. All uses of one fragment count as that rule here.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Operand,
    /// It begins with the rule.
    LeftRecursive,
    /// It can end with the rule, or begin with it by way of others.
    Operator,
}

pub(super) type Roles = IndexVec<RuleId, Vec<Role>>;

pub(super) fn roles(rules: &IndexVec<RuleId, Rule>) -> Roles {
    let cycle_of = cycles(rules);
    let of_rule = |(id, rule): (RuleId, &Rule)| {
        let is_own = |callee: &RuleId| rules[*callee].span == rule.span;
        let role = |body: &Expr| {
            let [first, last] = [End::First, End::Last].map(|end| calls_at(end, body));
            if first.iter().any(is_own) {
                Role::LeftRecursive
            } else if last.iter().any(is_own)
                || first.iter().any(|&it| cycle_of[it] == cycle_of[id])
            {
                Role::Operator
            } else {
                Role::Operand
            }
        };
        rule.bodies().map(role).collect()
    };
    rules.iter_enumerated().map(of_rule).collect()
}

/// `before` has the roles from before `@never` took effect. Every alternative is still in its place.
pub(super) fn hand_over(rules: &mut IndexVec<RuleId, Rule>, before: &Roles) {
    let after = roles(rules);
    for ((rule, before), after) in rules.iter_mut().zip(before).zip(&after) {
        if before.contains(&Role::LeftRecursive) && !after.contains(&Role::LeftRecursive) {
            rule.alternatives.iter_mut().for_each(|top| top.operator = None);
            continue;
        }
        // The mark, or lack of one, of a level whose operators so far are all gone.
        let mut vacant = None;
        for ((top, &before), &after) in rule.alternatives.iter_mut().zip(before).zip(after) {
            let joins = matches!(top.operator, Some((OperatorMark::Same, _)));
            match (before, after) {
                (Role::Operand, Role::Operand) => {}
                (_, Role::Operand) if joins => top.operator = None,
                (_, Role::Operand) => vacant = Some(top.operator.take()),
                _ => top.operator = vacant.take().filter(|_| joins).unwrap_or(top.operator),
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}

/// The rules that can stand at this end of `expr`, if tests are left out.
fn calls_at(end: End, expr: &Expr) -> Vec<RuleId> {
    match &expr.kind {
        ExprKind::Rule(callee) => vec![*callee],
        ExprKind::Sequence(parts) => {
            let mut parts = parts.iter().filter(|part| !part.is_blank());
            let outermost = if end == End::First { parts.next() } else { parts.next_back() };
            outermost.map_or(Vec::new(), |part| calls_at(end, part))
        }
        ExprKind::Choice(parts) => parts.iter().flat_map(|it| calls_at(end, &it.expr)).collect(),
        ExprKind::Repeat(Repeat::Optional, inner) | ExprKind::Label(_, inner) => {
            calls_at(end, inner)
        }
        _ => Vec::new(),
    }
}

/// A number for each rule, shared by those that are left-recursive through each other.
fn cycles(rules: &IndexVec<RuleId, Rule>) -> IndexVec<RuleId, usize> {
    let node = |rule: RuleId| NodeIndex::new(rule.index());
    let mut graph = DiGraph::<(), ()>::new();
    rules.iter().for_each(|_| _ = graph.add_node(()));
    for (id, rule) in rules.iter_enumerated() {
        for callee in rule.bodies().flat_map(|body| calls_at(End::First, body)) {
            graph.add_edge(node(id), node(callee), ());
        }
    }
    let mut cycle_of = index_vec![0; rules.len()];
    for (number, members) in petgraph::algo::kosaraju_scc(&graph).iter().enumerate() {
        members.iter().for_each(|member| cycle_of[member.index()] = number);
    }
    cycle_of
}
