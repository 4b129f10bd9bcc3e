//! What the manual says a grammar means, as terms: the order of operators, and of seeds and steps.

use std::collections::BTreeSet;

use super::terms::{Tail, Term, Terms};
use crate::model::{Alternative, Expr, Model};

/// The calls that are written first in `expr`.
fn corners(expr: &Expr) -> Vec<usize> {
    match expr {
        Expr::Rule(rule) => vec![*rule],
        Expr::Sequence(items) => items.first().map_or(Vec::new(), corners),
        Expr::Choice(all) => all.iter().flat_map(corners).collect(),
        Expr::Repeat(_, inner) | Expr::List(inner, _) => corners(inner),
        _ => Vec::new(),
    }
}

fn may_end_in(items: &[Expr], own: usize) -> bool {
    match items.last() {
        Some(Expr::Rule(rule)) => *rule == own,
        Some(Expr::Sequence(items)) => may_end_in(items, own),
        Some(Expr::Choice(all)) => all.chunks(1).any(|it| may_end_in(it, own)),
        Some(Expr::Repeat('?', inner)) => may_end_in(std::slice::from_ref(inner), own),
        _ => false,
    }
}

fn begins_with(alternative: &Alternative, rule: usize) -> bool {
    alternative.items.first() == Some(&Expr::Rule(rule))
}

/// `operand` is the rule's own number and the rule to call in its place, where `expr` can end an operator.
fn term(expr: &Expr, operand: Option<(usize, usize)>) -> Term {
    match expr {
        Expr::Token(letter) => Term::Letter(*letter, None),
        Expr::Labelled(label, letter) => Term::Letter(*letter, Some(*label)),
        Expr::Rule(rule) => Term::Call(operand.filter(|it| it.0 == *rule).map_or(*rule, |it| it.1)),
        Expr::Own => unreachable!("these models call their rules by number"),
        Expr::Sequence(items) => sequence(items, operand),
        Expr::Choice(all) => Term::Choice(all.iter().map(|it| term(it, operand)).collect()),
        Expr::Repeat(how, inner) => term(inner, operand.filter(|_| *how == '?')).repeat(*how),
        Expr::List(item, separator) => {
            let more = Term::Sequence(vec![term(separator, None), term(item, None)]);
            Term::Sequence(vec![term(item, None), more.repeat('*')])
        }
    }
}

fn sequence(items: &[Expr], operand: Option<(usize, usize)>) -> Term {
    let each = |(at, item)| term(item, operand.filter(|_| at + 1 == items.len()));
    Term::Sequence(items.iter().enumerate().map(each).collect())
}

/// An alternative in its node. One that `grows` does so around its first item.
fn whole(model: &Model, own: usize, it: &Alternative, grows: bool, operand: Option<usize>) -> Term {
    let body = sequence(&it.items[usize::from(grows)..], operand.map(|rule| (own, rule)));
    body.in_node(model.node(own, it).map(if grows { Term::Wrap } else { Term::Enter }))
}

/// For each rule, those that it is left-recursive through. Its own operators do not count.
pub fn cycles(model: &Model) -> Vec<BTreeSet<usize>> {
    let direct = |own: usize| {
        let others = model.rules[own].alternatives.iter().filter(|it| !begins_with(it, own));
        others.filter_map(|it| it.items.first()).flat_map(corners).collect()
    };
    let mut reach: Vec<BTreeSet<usize>> = (0..model.rules.len()).map(direct).collect();
    for via in 0..reach.len() {
        let onwards = reach[via].clone();
        reach.iter_mut().filter(|it| it.contains(&via)).for_each(|it| it.extend(&onwards));
    }
    let cycle =
        |own: usize| reach[own].iter().copied().filter(|&it| reach[it].contains(&own)).collect();
    (0..reach.len()).map(cycle).collect()
}

/// Nothing if a left recursion leads through a group, a fragment or operators that have an order.
pub fn terms(model: &Model) -> Option<Terms> {
    let mut terms = Terms::new(model.rules.len(), model.has_soft_keyword());
    for (own, cycle) in cycles(model).iter().enumerate() {
        let all = &model.rules[own].alternatives;
        if !cycle.is_empty() {
            define_goal(model, own, cycle, &mut terms)?;
        } else if all.iter().any(|it| begins_with(it, own)) {
            define_operators(model, own, &mut terms);
        } else {
            let each = all.iter().map(|it| whole(model, own, it, false, None));
            terms.rules[own] = Term::Choice(each.collect());
        }
    }
    Some(terms)
}

fn define_operators(model: &Model, own: usize, terms: &mut Terms) {
    let all = &model.rules[own].alternatives;
    let operands = terms.reserve(all.len() + 1);
    let (mut primaries, mut tails, mut marks) = (Vec::new(), Vec::new(), Vec::new());
    for it in all {
        let is_tail = begins_with(it, own);
        if !is_tail && !may_end_in(&it.items, own) {
            primaries.push(whole(model, own, it, false, None));
            continue;
        }
        marks.extend((it.mark != "@same ").then_some(it.mark));
        let level = marks.len() - 1;
        let limit = level + usize::from(marks[level] == "@right ");
        let term = whole(model, own, it, is_tail, Some(operands + limit));
        match is_tail {
            true => {
                tails.push(Tail { level, is_non_associative: marks[level] == "@nonassoc ", term })
            }
            false => primaries.push(term),
        }
    }
    terms.define_operators(own, (operands, marks.len()), Term::Choice(primaries), &tails);
}

/// An alternative of a cycle: its rule, the rule of the cycle that it begins with, and the rest.
type Production = (usize, Option<usize>, Term);

/// Lists the productions in the order in which a descent from `own` meets them.
fn descend(
    model: &Model,
    own: usize,
    unseen: &mut BTreeSet<usize>,
    cycle: &BTreeSet<usize>,
    met: &mut Vec<Production>,
) -> Option<()> {
    unseen.remove(&own);
    let rule = &model.rules[own];
    let has_tail = rule.alternatives.iter().any(|it| begins_with(it, own));
    for it in &rule.alternatives {
        let corner = cycle.iter().copied().find(|&rule| begins_with(it, rule));
        let is_in_group = corner.is_none()
            && it.items.iter().take(1).flat_map(corners).any(|rule| cycle.contains(&rule));
        let rest = &it.items[usize::from(begins_with(it, own))..];
        let has_order = has_tail && (may_end_in(rest, own) || it.mark == "@nonassoc ");
        if rule.is_fragment || is_in_group || has_order {
            return None;
        }
        met.push((own, corner, whole(model, own, it, corner.is_some(), None)));
        if let Some(corner) = corner.filter(|corner| unseen.contains(corner)) {
            descend(model, corner, unseen, cycle, met)?;
        }
    }
    Some(())
}

/// A seed, and then steps outwards until the goal is reached. Growing beats stopping.
fn define_goal(
    model: &Model,
    goal: usize,
    cycle: &BTreeSet<usize>,
    terms: &mut Terms,
) -> Option<()> {
    let (mut met, grow) = (Vec::new(), terms.reserve(model.rules.len()));
    descend(model, goal, &mut cycle.clone(), cycle, &mut met)?;
    for corner in cycle.iter().copied().map(Some).chain([None]) {
        let ways = met.iter().filter(|it| it.1 == corner);
        let ways =
            ways.map(|(rule, _, it)| Term::Sequence(vec![it.clone(), Term::Call(grow + rule)]));
        let stop = (corner == Some(goal)).then(|| Term::Sequence(Vec::new()));
        terms.rules[corner.map_or(goal, |rule| grow + rule)] =
            Term::Choice(ways.chain(stop).collect());
    }
    Some(())
}
