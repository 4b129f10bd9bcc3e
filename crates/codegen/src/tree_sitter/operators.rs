//! The order of operators: as a precedence for each alternative, or else as layers of rules.
//!
//! A precedence settles every conflict that its production is in, also one with another reading of
//! an `@unbounded` rule, which is then lost. Layers say the same without one. In
//! `e = "x" | e "*" e | e "+" e` they are `e = "x" | product "*" atom | e "+" product`,
//! `product = "x" | product "*" atom` and `atom = "x"`.

use std::collections::{BTreeSet, HashMap};

use ellkay_analysis::grammar::{Grammar, OperatorMark, RuleId};
use indexmap::IndexMap;

use super::corners::{Corners, begins_with, may_end_with, must_end_with};
use super::term::Precedence;

/// The alternatives that have a precedence, by their rules and their numbers there.
pub type Precedences = HashMap<(RuleId, usize), (RuleId, Precedence)>;

/// Each comes with the rule whose order it belongs to. In `e = e "+" e | call; call = e "(" ")"`
/// that is `e` for the alternative of `call` too.
pub fn precedences(grammar: &Grammar, corners: &Corners) -> Precedences {
    let mut all = Precedences::new();
    for (id, rule) in grammar.rules.iter_enumerated() {
        let exprs = Vec::from_iter(rule.alternatives.iter().map(|top| &top.alternative.expr));
        if !exprs.iter().any(|expr| begins_with(expr, id)) {
            continue;
        }
        let operators = rule.alternatives.iter().enumerate().filter(|&(at, _)| {
            may_end_with(exprs[at], id) || !corners.leading_back(exprs[at], id).is_empty()
        });
        let operators =
            Vec::from_iter(operators.map(|(at, top)| (at, top.operator.map(|(mark, _)| mark))));
        let opens_level = |mark| mark != Some(OperatorMark::Same);
        let has_order = exprs.iter().any(|expr| may_end_with(expr, id));
        let (mut level, mut is_right, mut seen) =
            (operators.iter().filter(|it| opens_level(it.1)).count() + 1, false, BTreeSet::new());
        for (at, mark) in operators {
            if opens_level(mark) {
                (level, is_right) = (level - 1, mark == Some(OperatorMark::Right));
            }
            let is_preferred = rule.alternatives[at].alternative.prefer == Some(1);
            let precedence = (id, Precedence { level, is_right, is_preferred, claim: None });
            let mut ways = corners.leading_back(exprs[at], id);
            if ways.contains(&id) || may_end_with(exprs[at], id) {
                all.insert((id, at), precedence);
            }
            while let Some(way) = ways.pop().filter(|_| has_order) {
                if way == id || !seen.insert(way) {
                    continue;
                }
                for (at, top) in grammar.rules[way].alternatives.iter().enumerate() {
                    let onwards = corners.leading_back(&top.alternative.expr, id);
                    all.extend(onwards.contains(&id).then_some(((way, at), precedence)));
                    ways.extend(onwards);
                }
            }
        }
    }
    all
}

/// An alternative of a layer, with the layers of its first and its last operand.
pub struct Member {
    pub alternative: usize,
    pub left: Option<usize>,
    pub right: Option<usize>,
}

/// The layers of a rule, the whole rule first. Nothing if they have more than `most` members.
///
/// A layer is what may stand where only operators from some level up are taken, and before an
/// operator of another level that no open operand may be able to take. Two such pairs that allow
/// the same alternatives also allow the same in their operands, so they are one layer.
pub fn layers(
    grammar: &Grammar,
    id: RuleId,
    precedences: &Precedences,
    most: usize,
) -> Option<Vec<Vec<Member>>> {
    let expr = |at: usize| &grammar.rules[id].alternatives[at].alternative.expr;
    let precedence = |at: usize| precedences.get(&(id, at)).map(|it| it.1);
    let lowest_in_operand = |it: Precedence| it.level + usize::from(!it.is_right);
    let allowed = |(lowest, next): (usize, usize)| {
        let fits = |&at: &usize| {
            precedence(at).is_none_or(|it| {
                (it.level >= lowest || !begins_with(expr(at), id))
                    && (next < lowest_in_operand(it) || !must_end_with(expr(at), id))
            })
        };
        Vec::from_iter((0..grammar.rules[id].alternatives.len()).filter(fits))
    };
    let (mut known, mut layers, mut size) =
        (IndexMap::from([(allowed((0, 0)), (0, 0))]), Vec::new(), 0);
    while let Some((alternatives, &(lowest, next))) = known.get_index(layers.len()) {
        size += alternatives.len();
        if size > most {
            return None;
        }
        let members = alternatives.clone().into_iter().map(|alternative| {
            let (expr, own) = (expr(alternative), precedence(alternative));
            let mut layer = |bounds| {
                let entry = known.entry(allowed(bounds));
                let number = entry.index();
                entry.or_insert(bounds);
                number
            };
            let left = own.filter(|_| begins_with(expr, id)).map(|it| layer((lowest, it.level)));
            // Where the operand is optional, the layer's alternatives do not tell what `next` is.
            let next = if must_end_with(expr, id) { next } else { 0 };
            let right = own.filter(|_| may_end_with(expr, id));
            Member {
                alternative,
                left,
                right: right.map(|it| layer((lowest_in_operand(it), next))),
            }
        });
        layers.push(members.collect());
    }
    Some(layers)
}
