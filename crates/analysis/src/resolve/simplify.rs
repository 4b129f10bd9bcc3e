//! Rules with tests in them, to rules without `@never`, in which neighbouring tests are one.
//!
//! Whatever `@never` makes impossible goes, and so does each `()` in a sequence. A rule that can
//! match nothing is left with no alternatives, and nothing calls it.

use index_vec::{IndexVec, index_vec};

use super::conditions::{Conditions, Join, NEVER};
use super::report::Report;
use super::token_sets::Budget;
use super::{operator_marks, productive};
use crate::grammar::{Alternative, ConditionId, Expr, ExprKind, Gap, Repeat, Rule, RuleId};

const IMPOSSIBLE: ExprKind = ExprKind::Test(NEVER);
const EMPTY: ExprKind = ExprKind::Sequence(Vec::new());

/// The rounds that every grammar with `@never` needs. Later ones count towards `max_size`.
const FREE_ROUNDS: usize = 4;

/// Gives nothing if a limit was passed.
pub(super) fn simplify(
    rules: &mut IndexVec<RuleId, Rule>,
    conditions: &mut Conditions,
    budget: &mut Budget,
    report: &mut Report,
) -> Option<()> {
    let roles = operator_marks::roles(rules);
    let endless = productive::endless(rules);
    let is_dead = index_vec![false; rules.len()];
    let mut simplifier = Simplifier { conditions, budget, is_dead, step_cost: 0 };
    // Dropping a call can bring together two tests that nothing passes, so one round may not do.
    for round in 0.. {
        simplifier.step_cost = usize::from(round >= FREE_ROUNDS);
        for id in rules.indices() {
            simplifier.rule(id, &mut rules[id]);
            simplifier.budget.check(&rules[id].name, rules[id].span, report)?;
        }
        // A rule that never ends anyway is left for the error that says so.
        let is_left = |&id: &RuleId| endless[id] && !rules[id].bodies().all(is_impossible);
        let alive = productive::productive(rules, &Vec::from_iter(rules.indices().filter(is_left)));
        let is_dead: IndexVec<RuleId, bool> = alive.iter().map(|is_alive| !is_alive).collect();
        if is_dead == simplifier.is_dead {
            break;
        }
        simplifier.is_dead = is_dead;
    }
    operator_marks::hand_over(rules, &roles);
    for rule in rules {
        rule.alternatives.retain(|top| !is_impossible(&top.alternative.expr));
    }
    Some(())
}

fn is_impossible(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Test(NEVER))
}

fn as_test(expr: &Expr) -> Option<ConditionId> {
    if let ExprKind::Test(test) = expr.kind { Some(test) } else { None }
}

struct Simplifier<'s> {
    conditions: &'s mut Conditions,
    budget: &'s mut Budget,
    is_dead: IndexVec<RuleId, bool>,
    step_cost: usize,
}

impl Simplifier<'_> {
    /// An impossible alternative keeps its place, as `@never`.
    fn rule(&mut self, id: RuleId, rule: &mut Rule) {
        for body in rule.bodies_mut() {
            if self.is_dead[id] {
                body.kind = IMPOSSIBLE;
            }
            body.walk_mut(&mut |expr| self.step(expr));
        }
        let tops = rule.alternatives.iter_mut();
        self.unite(tops.map(|top| ((top.node, top.operator), &mut top.alternative)));
    }

    /// The parts of `expr` have been simplified.
    fn step(&mut self, expr: &mut Expr) {
        self.budget.spend(self.step_cost);
        match &mut expr.kind {
            ExprKind::Rule(callee) if self.is_dead[*callee] => expr.kind = IMPOSSIBLE,
            ExprKind::Label(_, inner) if inner.is_blank() => expr.kind = inner.kind.clone(),
            ExprKind::Repeat(Repeat::Plus, inner) if is_impossible(inner) => expr.kind = IMPOSSIBLE,
            ExprKind::Repeat(_, inner) if is_impossible(inner) || inner.is_empty() => {
                expr.kind = EMPTY;
            }
            ExprKind::Sequence(parts) => {
                *parts = self.sequence(std::mem::take(parts));
                if parts.iter().any(is_impossible) {
                    expr.kind = IMPOSSIBLE;
                } else if parts.len() == 1 {
                    *expr = parts.remove(0);
                }
            }
            ExprKind::Choice(alternatives) => {
                self.unite(alternatives.iter_mut().map(|alternative| ((), alternative)));
                alternatives.retain(|alternative| !is_impossible(&alternative.expr));
                match alternatives[..] {
                    [] => expr.kind = IMPOSSIBLE,
                    [Alternative { prefer: None, .. }] => *expr = alternatives.remove(0).expr,
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn sequence(&mut self, written: Vec<Expr>) -> Vec<Expr> {
        let mut parts = Vec::new();
        for part in written {
            match part.kind {
                ExprKind::Sequence(inner) => parts.extend(inner),
                _ => parts.push(part),
            }
        }
        let are_tests = |one: &Expr, other: &Expr| as_test(one).and(as_test(other)).is_some();
        for run in parts.chunk_by_mut(are_tests) {
            self.join(Join::All, run.iter_mut(), EMPTY);
        }
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// Joins the neighbouring alternatives that are only a test and have the same key.
    fn unite<'e, K: PartialEq>(&mut self, all: impl Iterator<Item = (K, &'e mut Alternative)>) {
        let mut possible = Vec::from_iter(all.filter(|(_, it)| !is_impossible(&it.expr)));
        let is_plain_test = |it: &Alternative| it.prefer.is_none() && as_test(&it.expr).is_some();
        for run in
            possible.chunk_by_mut(|a, b| a.0 == b.0 && is_plain_test(a.1) && is_plain_test(b.1))
        {
            self.join(Join::Any, run.iter_mut().map(|(_, it)| &mut it.expr), IMPOSSIBLE);
        }
    }

    /// If there are several tests, the first comes to stand for all, and the others become `filler`.
    fn join<'e>(
        &mut self,
        join: Join,
        run: impl ExactSizeIterator<Item = &'e mut Expr>,
        filler: ExprKind,
    ) {
        if run.len() < 2 || self.budget.is_spent() {
            return;
        }
        self.budget.add_sets(Gap::ALL.len());
        let mut run = Vec::from_iter(run);
        let tests = Vec::from_iter(run.iter().filter_map(|expr| as_test(expr)));
        run[0].kind = self.conditions.join(join, &tests);
        run[1..].iter_mut().for_each(|expr| expr.kind = filler.clone());
    }
}
