//! Turns each rule into its first instance, and direct left recursion into operators.
//!
//! Instance `n` is rule `n`. Reports marks that stand on no operator, and operands that are not
//! exactly one node.

use ellkay_syntax::{Diagnostic, Span};
use index_vec::IndexVec;

use super::alphabet::Alphabet;
use super::diagnostics;
use super::form::{
    Branch, DecisionId, Instance, InstanceId, Item, ItemKind, Opening, Operators, PlaceId,
};
use crate::grammar::{Expr, ExprKind, Grammar, OperatorMark, Repeat, Rule, RuleId, TopAlternative};

/// Which rules always make exactly one node, with no token beside it.
pub(super) struct OneNode(IndexVec<RuleId, bool>);

impl OneNode {
    pub fn new(grammar: &Grammar) -> Self {
        // Assume all do, and pass each failure on to the rules that relied on it.
        let mut holds = IndexVec::from_vec(vec![true; grammar.rules.len()]);
        let mut reliant: IndexVec<RuleId, Vec<RuleId>> =
            grammar.rules.iter().map(|_| Vec::new()).collect();
        let mut failed = Vec::new();
        for (id, rule) in grammar.rules.iter_enumerated() {
            let mut unnamed = rule.alternatives.iter().filter(|top| top.node.is_none());
            let mut rely = |callee: InstanceId| {
                reliant[RuleId::new(callee.index())].push(id);
                true
            };
            if !unnamed.all(|top| is_one_node(&convert(grammar, &top.alternative.expr), &mut rely))
            {
                failed.push(id);
            }
        }
        while let Some(id) = failed.pop() {
            holds[id] = false;
            failed.append(&mut reliant[id]);
        }
        OneNode(holds)
    }

    pub fn holds(&self, rule: RuleId) -> bool {
        self.0[rule]
    }

    pub fn holds_for(&self, item: &Item, rule_of: impl Fn(InstanceId) -> RuleId) -> bool {
        is_one_node(item, &mut |callee| self.0[rule_of(callee)])
    }
}

fn is_one_node(item: &Item, callee_is: &mut impl FnMut(InstanceId) -> bool) -> bool {
    match &item.kind {
        ItemKind::Node(opening, ..) => *opening == Opening::Enter,
        ItemKind::Operand(_) => true,
        ItemKind::Call(callee, _) => callee_is(*callee),
        ItemKind::Choice(_, branches) => {
            branches.iter().all(|branch| is_one_node(&branch.item, callee_is))
        }
        ItemKind::Sequence(items) => {
            let mut items = items.iter().filter(|item| !matches!(item.kind, ItemKind::Test(_)));
            items.next().is_some_and(|only| items.next().is_none() && is_one_node(only, callee_is))
        }
        ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Repeat(..) => false,
    }
}

fn convert(grammar: &Grammar, expr: &Expr) -> Item {
    let convert = |inner: &Expr| convert(grammar, inner);
    let kind = match &expr.kind {
        ExprKind::Token(token) => ItemKind::Token(*token),
        ExprKind::Wildcard(id) => ItemKind::Token(Alphabet::wildcard(grammar.tokens.len(), *id)),
        ExprKind::Test(condition) => ItemKind::Test(*condition),
        ExprKind::Rule(rule) => ItemKind::Call(InstanceId::new(rule.index()), PlaceId::new(0)),
        ExprKind::Sequence(exprs) => return Item::sequence(exprs.iter().map(convert), expr.span),
        ExprKind::Label(_, inner) => return convert(inner),
        ExprKind::Repeat(repeat, inner) => {
            ItemKind::Repeat(DecisionId::NEW, *repeat, Box::new(convert(inner)))
        }
        ExprKind::Choice(alternatives) => {
            let branch = |it: &crate::grammar::Alternative| Branch {
                prefer: it.prefer,
                level: 0,
                item: convert(&it.expr),
            };
            ItemKind::Choice(DecisionId::NEW, alternatives.iter().map(branch).collect())
        }
    };
    Item { kind, span: expr.span }
}

/// Turns each call of `rule` that can end `item` into an operand. Says whether there was one.
fn mark_operands(item: &mut Item, rule: InstanceId, limit: usize) -> bool {
    match &mut item.kind {
        ItemKind::Call(callee, _) if *callee == rule => {
            item.kind = ItemKind::Operand(limit);
            true
        }
        ItemKind::Sequence(items) => {
            items.last_mut().is_some_and(|last| mark_operands(last, rule, limit))
        }
        ItemKind::Repeat(_, Repeat::Optional, inner) => mark_operands(inner, rule, limit),
        ItemKind::Choice(_, branches) => {
            let marked =
                branches.iter_mut().map(|branch| mark_operands(&mut branch.item, rule, limit));
            marked.filter(|&marked| marked).count() > 0
        }
        _ => false,
    }
}

/// A choice, with the node taken out of it if every branch opens the same one.
fn choice(mut branches: Vec<Branch>, span: Span) -> Item {
    if branches.len() == 1 {
        return branches.remove(0).item;
    }
    let node = branches.first().and_then(|branch| branch.item.peel().0);
    let node = node.filter(|_| branches.iter().all(|branch| branch.item.peel().0 == node));
    if node.is_some() {
        branches.iter_mut().for_each(|branch| branch.item = branch.item.peel().1.clone());
    }
    Item { kind: ItemKind::Choice(DecisionId::NEW, branches), span }.in_node(node)
}

struct Level {
    mark: Option<OperatorMark>,
    /// Whether an operator of this level has a last operand.
    has_operand: bool,
}

/// An alternative, without its first operand if it is a `tail`.
struct Form {
    item: Item,
    tail: bool,
    /// Whether it has a last operand, or an operator that joins it with `@same`.
    level_has_operand: bool,
    /// Whether it takes a level.
    is_operator: bool,
}

/// A rule's alternatives, each with its level if it has one.
pub(super) struct Forms {
    pub operands: Vec<Branch>,
    pub tails: Vec<Branch>,
    non_associative: Vec<bool>,
    /// Whether the order of its operators, or a mark on one, makes any difference.
    pub has_order: bool,
}

impl Forms {
    pub fn into_instance(mut self, id: RuleId, rule: &Rule) -> Instance {
        self.operands.iter_mut().for_each(|operand| operand.level = 0);
        let Forms { operands, tails, non_associative, .. } = self;
        let operators = (!tails.is_empty()).then_some(Operators {
            decision: DecisionId::NEW,
            tails,
            non_associative,
        });
        Instance { rule: id, part: None, body: choice(operands, rule.span), operators }
    }

    /// `leads_back` says whether an alternative may begin with the rule by way of others. It is then an
    /// operator too, in a rule that has any.
    pub fn new(
        grammar: &Grammar,
        own: InstanceId,
        one_node: &OneNode,
        leads_back: &dyn Fn(&Item) -> bool,
        found: &mut Vec<Diagnostic>,
    ) -> Forms {
        let rule = &grammar.rules[RuleId::new(own.index())];
        let items: Vec<Item> =
            rule.alternatives.iter().map(|top| convert(grammar, &top.alternative.expr)).collect();
        let is_tail = |item: &Item| matches!(item.items().first(), Some(Item { kind: ItemKind::Call(callee, _), .. }) if *callee == own);
        let has_operators = items.iter().any(is_tail);
        let (mut operands, mut tails, mut levels) = (Vec::new(), Vec::new(), Vec::<Level>::new());

        let form = |(top, mut item): (&TopAlternative, Item)| {
            let tail = is_tail(&item);
            if tail {
                item = Item::sequence(item.items()[1..].iter().cloned(), top.alternative.expr.span);
            }
            let has_operand = has_operators && mark_operands(&mut item.clone(), own, 0);
            let is_operator = tail || has_operand || (has_operators && leads_back(&item));
            Form { item, tail, level_has_operand: has_operand, is_operator }
        };
        let mut forms: Vec<Form> = rule.alternatives.iter().zip(items).map(form).collect();
        let mut joins_with_operand = false;
        for (top, form) in rule.alternatives.iter().zip(&mut forms).rev() {
            if form.is_operator {
                form.level_has_operand |= joins_with_operand;
                joins_with_operand =
                    form.level_has_operand && matches!(top.operator, Some((OperatorMark::Same, _)));
            }
        }

        for (top, form) in rule.alternatives.iter().zip(forms) {
            let Form { mut item, tail, level_has_operand, is_operator, .. } = form;
            let (span, mut level) = (top.alternative.expr.span, 0);
            if is_operator {
                level = place_operator(&mut levels, top.operator, level_has_operand, rule, found);
                let is_right = levels[level].mark == Some(OperatorMark::Right);
                mark_operands(&mut item, own, level + usize::from(is_right));
            } else if let Some((_, mark)) = top.operator {
                found.push(diagnostics::mark_on_no_operator(rule, mark));
            }
            let stands_alone =
                !tail && one_node.holds_for(&item, |callee| RuleId::new(callee.index()));
            if has_operators && top.node.is_none() && !stands_alone {
                found.push(diagnostics::operand_is_not_one_node(rule, span));
            }
            let opening = if tail { Opening::Wrap } else { Opening::Enter };
            let item = Item { span, ..item }.in_node(top.node.map(|kind| (opening, kind)));
            let prefer = top.alternative.prefer;
            if tail {
                tails.push(Branch { prefer, level, item });
            } else {
                operands.push(Branch { prefer, level, item });
            }
        }
        let non_associative =
            levels.iter().map(|level| level.mark == Some(OperatorMark::NonAssoc)).collect();
        let has_order =
            levels.iter().any(|it| it.has_operand || it.mark == Some(OperatorMark::NonAssoc));
        Forms { operands, tails, non_associative, has_order }
    }
}

/// Gives the next operator its level.
fn place_operator(
    levels: &mut Vec<Level>,
    mark: Option<(OperatorMark, Span)>,
    has_operand: bool,
    rule: &Rule,
    found: &mut Vec<Diagnostic>,
) -> usize {
    match (mark, levels.last_mut()) {
        (Some((OperatorMark::Same, _)), Some(_)) => {}
        // No input can tell two levels of postfix operators apart, and in one they can be factored.
        (None, Some(Level { mark: None, has_operand: false })) if !has_operand => {}
        _ => {
            if let Some((OperatorMark::Same, span)) = mark {
                found.push(diagnostics::same_as_nothing(rule, span));
            }
            levels.push(Level { mark: mark.map(|(mark, _)| mark), has_operand });
        }
    }
    levels.len() - 1
}
