//! Left-factors alternatives that begin alike, without changing any event.
//!
//! `a "=" b #x | a ";" #x` becomes `x(a ("=" b | ";"))`. Where the nodes differ, what is shared is
//! parsed first and then wrapped, `a (wrap x("=" b) | wrap y(";"))`, so it must be one node.

use index_vec::IndexVec;

use super::conflict::Factoring;
use super::form::{Branch, DecisionId, Instance, InstanceId, Item, ItemKind, Opening};
use super::operators::OneNode;
use crate::grammar::RuleId;

pub(super) struct Factorer<'a> {
    pub one_node: &'a OneNode,
    pub rules: IndexVec<InstanceId, RuleId>,
}

impl Factorer<'_> {
    /// Factors two choices of a decision, and with them any other that begins as they do.
    pub fn factor(
        &self,
        instance: &mut Instance,
        decision: DecisionId,
        pair: [usize; 2],
    ) -> Factoring {
        let mut result = Factoring::BeginDifferently;
        if let Some(operators) =
            instance.operators.as_mut().filter(|operators| operators.decision == decision)
        {
            return self.factor_branches(&mut operators.tails, pair);
        }
        instance.visit_mut(|item| match &mut item.kind {
            ItemKind::Choice(id, branches) if *id == decision && result != Factoring::Done => {
                result = self.factor_branches(branches, pair);
            }
            _ => {}
        });
        result
    }

    fn factor_branches(&self, branches: &mut Vec<Branch>, pair: [usize; 2]) -> Factoring {
        let [Some(a), Some(b)] = pair.map(|choice| branches.get(choice)) else {
            return Factoring::BeginDifferently;
        };
        let head = |branch: &'_ Branch| branch.item.peel().1.items().first().cloned();
        let Some(shared) = head(a) else { return Factoring::BeginDifferently };
        let begins_alike = |branch: &Branch| {
            branch.prefer.is_none() && head(branch).is_some_and(|own| self.same(&own, &shared))
        };
        if !begins_alike(a) || !begins_alike(b) {
            return Factoring::BeginDifferently;
        }
        let node = |branch: &Branch| branch.item.peel().0;
        let is_fresh =
            |branch: &Branch| node(branch).is_none_or(|(opening, _)| opening == Opening::Enter);
        let can_wrap = is_fresh(a) && self.one_node.holds_for(&shared, |callee| self.rules[callee]);
        let fits = |branch: &Branch| node(branch) == node(a) || (can_wrap && is_fresh(branch));
        if !fits(b) {
            return Factoring::NodesDiffer;
        }
        if a.level != b.level {
            return Factoring::LevelsDiffer;
        }
        // Wrapping limits what is shared to one node, so it is not forced on a pair that needs none.
        let joins = |branch: &Branch| {
            begins_alike(branch)
                && branch.level == a.level
                && (node(branch) == node(a) || (node(a) != node(b) && fits(branch)))
        };
        let group: Vec<usize> =
            (0..branches.len()).filter(|&choice| joins(&branches[choice])).collect();
        let merged =
            self.merge(&group.iter().map(|&choice| &branches[choice].item).collect::<Vec<_>>());
        branches[group[0]].item = merged;
        group[1..].iter().rev().for_each(|&choice| _ = branches.remove(choice));
        Factoring::Done
    }

    fn merge(&self, group: &[&Item]) -> Item {
        let ((node, first), span) = (group[0].peel(), group[0].span);
        let same_node = group.iter().all(|item| item.peel().0 == node);
        let all_have = |&(at, shared): &(usize, &Item)| {
            group
                .iter()
                .all(|item| item.peel().1.items().get(at).is_some_and(|own| self.same(own, shared)))
        };
        let length = if same_node {
            first.items().iter().enumerate().take_while(all_have).count()
        } else {
            1
        };

        let mut branches = Vec::new();
        for item in group {
            let (own, inner) = item.peel();
            let rest = Item::sequence(inner.items()[length..].iter().cloned(), item.span);
            match own.filter(|_| !same_node) {
                Some((_, kind)) => branches
                    .push(Item { span: item.span, ..rest }.in_node(Some((Opening::Wrap, kind)))),
                // Splicing lets these alternatives be factored with the others in turn.
                None => match rest.kind {
                    ItemKind::Choice(_, inner)
                        if inner.iter().all(|branch| branch.prefer.is_none()) =>
                    {
                        branches.extend(inner.into_iter().map(|branch| branch.item));
                    }
                    kind => branches.push(Item { kind, span: item.span }),
                },
            }
        }
        let branches =
            branches.into_iter().map(|item| Branch { prefer: None, level: 0, item }).collect();
        let choice = Item { kind: ItemKind::Choice(DecisionId::NEW, branches), span };
        Item::sequence(first.items()[..length].iter().cloned().chain([choice]), span)
            .in_node(node.filter(|_| same_node))
    }

    /// Whether two items are written alike. Copies of one rule count as that rule.
    fn same(&self, a: &Item, b: &Item) -> bool {
        use ItemKind::{Call, Choice, Node, Operand, Repeat, Sequence, Test, Token};
        match (&a.kind, &b.kind) {
            (Token(a), Token(b)) => a == b,
            (Test(a), Test(b)) => a == b,
            (Call(a, _), Call(b, _)) => self.rules[*a] == self.rules[*b],
            (Operand(a), Operand(b)) => a == b,
            (Sequence(a), Sequence(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.same(a, b))
            }
            (Choice(_, a), Choice(_, b)) => {
                a.len() == b.len()
                    && a.iter()
                        .zip(b)
                        .all(|(a, b)| a.prefer == b.prefer && self.same(&a.item, &b.item))
            }
            (Repeat(_, how, a), Repeat(_, other, b)) => how == other && self.same(a, b),
            (Node(opening, kind, a), Node(other, other_kind, b)) => {
                (opening, kind) == (other, other_kind) && self.same(a, b)
            }
            _ => false,
        }
    }
}
