//! What rules begin and end with, as they are written. A rule's *corners* are the rules that it
//! may call before anything else.

use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, Repeat, RuleId};
use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};

pub struct Corners {
    pub of_rule: IndexVec<RuleId, Vec<RuleId>>,
    /// Rules that are left-recursive through each other, and every other rule alone. Each group
    /// comes after those of its corners.
    pub groups: Vec<Vec<RuleId>>,
    pub group_of: IndexVec<RuleId, usize>,
}

impl Corners {
    pub fn new(grammar: &Grammar) -> Self {
        let of_rule: IndexVec<RuleId, Vec<RuleId>> = (grammar.rules.iter())
            .map(|rule| rule.alternatives.iter().flat_map(|top| corners(&top.alternative.expr)))
            .map(Vec::from_iter)
            .collect();
        let mut graph = DiGraph::<RuleId, ()>::new();
        of_rule.indices().for_each(|rule| _ = graph.add_node(rule));
        for (rule, callees) in of_rule.iter_enumerated() {
            for callee in callees {
                graph.add_edge(NodeIndex::new(rule.index()), NodeIndex::new(callee.index()), ());
            }
        }
        let groups = petgraph::algo::kosaraju_scc(&graph).into_iter();
        let groups = Vec::from_iter(groups.map(|it| Vec::from_iter(it.iter().map(|&n| graph[n]))));
        let mut group_of = index_vec![0; of_rule.len()];
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|&rule| group_of[rule] = number);
        }
        Corners { of_rule, groups, group_of }
    }

    /// The corners of `expr` that lead back to `rule`.
    pub fn leading_back(&self, expr: &Expr, rule: RuleId) -> Vec<RuleId> {
        let mut all = corners(expr);
        all.retain(|&corner| self.group_of[corner] == self.group_of[rule]);
        all
    }
}

/// The parts of a sequence, without the `()` that an argument may have put there.
fn solid(parts: &[Expr]) -> impl DoubleEndedIterator<Item = &Expr> {
    parts.iter().filter(|part| matches!(part.kind, ExprKind::Test(_)) || !part.is_blank())
}

fn corners(expr: &Expr) -> Vec<RuleId> {
    match &expr.kind {
        ExprKind::Token(_) | ExprKind::Wildcard(_) | ExprKind::Test(_) => Vec::new(),
        ExprKind::Rule(callee) => vec![*callee],
        ExprKind::Sequence(parts) => solid(parts).next().map(corners).unwrap_or_default(),
        ExprKind::Choice(parts) => parts.iter().flat_map(|part| corners(&part.expr)).collect(),
        ExprKind::Repeat(_, inner) | ExprKind::Label(_, inner) => corners(inner),
    }
}

pub fn begins_with(expr: &Expr, rule: RuleId) -> bool {
    match &expr.kind {
        ExprKind::Rule(callee) => *callee == rule,
        ExprKind::Sequence(parts) => {
            solid(parts).next().is_some_and(|first| begins_with(first, rule))
        }
        ExprKind::Label(_, inner) => begins_with(inner, rule),
        _ => false,
    }
}

pub fn may_end_with(expr: &Expr, rule: RuleId) -> bool {
    match &expr.kind {
        ExprKind::Rule(callee) => *callee == rule,
        ExprKind::Sequence(parts) => {
            solid(parts).next_back().is_some_and(|last| may_end_with(last, rule))
        }
        ExprKind::Choice(parts) => parts.iter().any(|part| may_end_with(&part.expr, rule)),
        ExprKind::Repeat(Repeat::Optional, inner) | ExprKind::Label(_, inner) => {
            may_end_with(inner, rule)
        }
        _ => false,
    }
}

pub fn must_end_with(expr: &Expr, rule: RuleId) -> bool {
    match &expr.kind {
        ExprKind::Rule(callee) => *callee == rule,
        ExprKind::Sequence(parts) => {
            solid(parts).next_back().is_some_and(|last| must_end_with(last, rule))
        }
        ExprKind::Choice(parts) => parts.iter().all(|part| must_end_with(&part.expr, rule)),
        ExprKind::Label(_, inner) => must_end_with(inner, rule),
        _ => false,
    }
}
