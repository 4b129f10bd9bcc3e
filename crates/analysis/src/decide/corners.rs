//! Parts an item by its *left corner*, the rule that it calls before anything else.

use ellkay_syntax::Span;

use super::form::{Branch, DecisionId, InstanceId, Item, ItemKind, Opening, PlaceId};
use crate::grammar::Repeat;

/// The calls that are written first in `item`. What stands behind an optional item is not.
pub(super) fn corner_calls(item: &Item) -> Vec<(InstanceId, PlaceId)> {
    let (mut todo, mut calls) = (vec![item], Vec::new());
    while let Some(item) = todo.pop() {
        match &item.kind {
            ItemKind::Call(callee, place) => calls.push((*callee, *place)),
            ItemKind::Sequence(items) => todo.extend(items.first()),
            ItemKind::Choice(_, branches) => {
                todo.extend(branches.iter().map(|branch| &branch.item))
            }
            ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => todo.push(inner),
            ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Operand(_) => {}
        }
    }
    calls
}

/// What an item goes on with once its corner has been parsed.
#[derive(Clone)]
pub(super) struct Remainder {
    pub corner: InstanceId,
    pub prefer: Option<u8>,
    /// The nodes that are open at the corner, from the innermost. Each wraps the one before.
    wraps: Vec<Item>,
    /// What follows those.
    rest: Vec<Item>,
}

impl Remainder {
    pub fn into_item(self, span: Span) -> Item {
        Item::sequence(self.wraps.into_iter().chain(self.rest), span)
    }
}

fn repeat(how: Repeat, inner: Item, span: Span) -> Item {
    Item { kind: ItemKind::Repeat(DecisionId::NEW, how, Box::new(inner)), span }
}

/// Nothing if there are no branches.
pub(super) fn one_of(mut branches: Vec<Branch>, span: Span) -> Option<Item> {
    match branches.len() {
        0 | 1 => branches.pop().map(|branch| branch.item),
        _ => Some(Item { kind: ItemKind::Choice(DecisionId::NEW, branches), span }),
    }
}

/// The rules whose corners are looked for.
pub(super) struct Corners<'a>(pub &'a dyn Fn(InstanceId) -> bool);

impl Corners<'_> {
    pub fn begin(&self, item: &Item) -> bool {
        corner_calls(item).into_iter().any(|(callee, _)| self.0(callee))
    }

    /// The ways through `item` that begin with one of the rules.
    pub fn remainders(&self, item: &Item) -> Vec<Remainder> {
        let span = item.span;
        let then = |first: &Item, change: &dyn Fn(&mut Remainder)| {
            let mut remainders = self.remainders(first);
            remainders.iter_mut().for_each(change);
            remainders
        };
        match &item.kind {
            ItemKind::Call(corner, _) if self.0(*corner) => {
                vec![Remainder {
                    corner: *corner,
                    prefer: None,
                    wraps: Vec::new(),
                    rest: Vec::new(),
                }]
            }
            ItemKind::Sequence(items) if !items.is_empty() => {
                then(&items[0], &|it| it.rest.extend_from_slice(&items[1..]))
            }
            ItemKind::Choice(_, branches) => {
                let each = |branch: &Branch| {
                    then(&branch.item, &|it| it.prefer = it.prefer.or(branch.prefer))
                };
                branches.iter().flat_map(each).collect()
            }
            ItemKind::Repeat(_, Repeat::Optional, inner) => self.remainders(inner),
            ItemKind::Repeat(_, _, inner) => {
                then(inner, &|it| it.rest.push(repeat(Repeat::Star, (**inner).clone(), span)))
            }
            ItemKind::Node(_, kind, inner) => then(inner, &|it| {
                let rest = Item::sequence(std::mem::take(&mut it.rest), span);
                it.wraps.push(Item { span, ..rest }.in_node(Some((Opening::Wrap, *kind))));
            }),
            _ => Vec::new(),
        }
    }

    /// The other ways through it, if there are any.
    pub fn without(&self, item: &Item) -> Option<Item> {
        if !self.begin(item) {
            return Some(item.clone());
        }
        let span = item.span;
        match &item.kind {
            ItemKind::Sequence(items) => {
                let rest = items[1..].iter().cloned();
                Some(Item::sequence(std::iter::once(self.without(&items[0])?).chain(rest), span))
            }
            ItemKind::Choice(_, branches) => {
                let each =
                    |branch: &Branch| Some(Branch { item: self.without(&branch.item)?, ..*branch });
                one_of(branches.iter().filter_map(each).collect(), span)
            }
            ItemKind::Repeat(_, how, inner) => {
                let more = (*how != Repeat::Optional)
                    .then(|| repeat(Repeat::Star, (**inner).clone(), span));
                let some = self
                    .without(inner)
                    .map(|first| Item::sequence([first].into_iter().chain(more), span));
                match how {
                    Repeat::Plus => some,
                    _ => Some(Item::sequence(
                        some.map(|some| repeat(Repeat::Optional, some, span)),
                        span,
                    )),
                }
            }
            ItemKind::Node(opening, kind, inner) => {
                Some(Item { span, ..self.without(inner)? }.in_node(Some((*opening, *kind))))
            }
            _ => None,
        }
    }
}
