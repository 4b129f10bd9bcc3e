//! Rules in the form that is compiled: nodes made explicit, operators in levels, labels gone.

use ellkay_syntax::Span;
use index_vec::define_index_type;

use crate::grammar::{ConditionId, NodeKindId, Repeat, RuleId, TokenId};

define_index_type! {
    /// A rule as compiled for some of its uses. Most rules have one instance.
    pub struct InstanceId = u32;
}
define_index_type! {
    /// A choice, a repeat or an operator loop of one instance.
    pub struct DecisionId = u32;
}
define_index_type! {
    /// A place in an instance.
    pub struct PlaceId = u32;
}

impl DecisionId {
    /// The id of a decision that no graph holds yet.
    pub(super) const NEW: DecisionId = DecisionId::from_raw_unchecked(u32::MAX);
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub rule: RuleId,
    /// The name of the part, if the left-corner transform has made this of a part of the rule.
    pub part: Option<String>,
    /// The whole rule, or in a rule with operators one operand: a primary or a prefix operator.
    pub body: Item,
    pub operators: Option<Operators>,
}

/// What may follow an operand, any number of times.
#[derive(Clone, Debug)]
pub struct Operators {
    /// Its choices are the tails in order, and then leaving the loop.
    pub decision: DecisionId,
    /// The infix and postfix operators, without their left operands.
    pub tails: Vec<Branch>,
    /// For each level, from the tightest: whether it is non-associative.
    pub non_associative: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub prefer: Option<u8>,
    /// An operator's level, 0 being the tightest. It is 0 in any other choice.
    pub level: usize,
    pub item: Item,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opening {
    Enter,
    Wrap,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// A kind, or the id of a wildcard in the `Alphabet`.
    Token(TokenId),
    Test(ConditionId),
    /// The callee, and the call's place in the latest graph.
    Call(InstanceId, PlaceId),
    /// The last operand of an operator. It takes the operators of the levels below this number.
    Operand(usize),
    /// Never directly holds another.
    Sequence(Vec<Item>),
    Choice(DecisionId, Vec<Branch>),
    /// Choice 0 is to match the item, and choice 1 to go on after it.
    Repeat(DecisionId, Repeat, Box<Item>),
    Node(Opening, NodeKindId, Box<Item>),
}

impl Item {
    pub(super) fn sequence(items: impl IntoIterator<Item = Item>, span: Span) -> Item {
        let mut items: Vec<Item> = items.into_iter().flat_map(Item::into_items).collect();
        match items.len() {
            1 => items.remove(0),
            _ => Item { kind: ItemKind::Sequence(items), span },
        }
    }

    pub(super) fn in_node(self, node: Option<(Opening, NodeKindId)>) -> Item {
        let Some((opening, kind)) = node else { return self };
        Item { span: self.span, kind: ItemKind::Node(opening, kind, Box::new(self)) }
    }

    /// The items of a sequence, or else this one alone.
    pub fn items(&self) -> &[Item] {
        match &self.kind {
            ItemKind::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    fn into_items(self) -> Vec<Item> {
        match self.kind {
            ItemKind::Sequence(items) => items,
            _ => vec![self],
        }
    }

    /// The node that this item is, if any, and what is inside.
    pub(super) fn peel(&self) -> (Option<(Opening, NodeKindId)>, &Item) {
        match &self.kind {
            ItemKind::Node(opening, kind, inner) => (Some((*opening, *kind)), inner),
            _ => (None, self),
        }
    }

    /// Visits the items inside this one, and then this one.
    pub(super) fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Item)) {
        match &mut self.kind {
            ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Call(..) | ItemKind::Operand(_) => {}
            ItemKind::Sequence(items) => items.iter_mut().for_each(|item| item.visit_mut(visit)),
            ItemKind::Choice(_, branches) => {
                branches.iter_mut().for_each(|branch| branch.item.visit_mut(visit))
            }
            ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => inner.visit_mut(visit),
        }
        visit(self);
    }
}

impl Instance {
    pub(super) fn visit_mut(&mut self, mut visit: impl FnMut(&mut Item)) {
        self.body.visit_mut(&mut visit);
        for tail in self.operators.iter_mut().flat_map(|operators| &mut operators.tails) {
            tail.item.visit_mut(&mut visit);
        }
    }
}
