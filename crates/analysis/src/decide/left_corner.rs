//! The left-corner transform, for `@unbounded` rules that are left-recursive through each other.
//!
//! In `primary = NAME | field; field = primary "." NAME;` a parse of either rule begins with a *seed*,
//! an alternative that begins with no rule of the cycle: `primary[NAME]`. It then *grows* outwards, a
//! node at a time, by `wrap field["." NAME]` and `wrap primary[]`, until it has the rule that is its
//! goal. Seeds and steps are tried in the order in which a descent from the goal meets them, and
//! growing beats stopping.
//!
//! A rule whose operators have an order must stay one loop. As the cycle's *head*, it gets each way
//! from itself back to itself as one more operator, on the level of the alternative that it ends in.

use ellkay_syntax::{Diagnostic, Span};
use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::corners::{Corners, Remainder, one_of};
use super::diagnostics;
use super::form::{Branch, Instance, InstanceId, Item, ItemKind, Opening, PlaceId};
use super::operators::{Forms, OneNode};
use crate::grammar::{Grammar, Rule, RuleId};

/// A seed if it has no corner, and otherwise a step. Each is an instance, which all goals share.
#[derive(Clone, Copy)]
struct Production {
    corner: Option<InstanceId>,
    prefer: Option<u8>,
    instance: InstanceId,
    span: Span,
}

/// A rule as a goal: from a seed, and from the head's node. Either may be impossible.
#[derive(Clone, Default)]
struct Goal {
    from_seed: Option<Item>,
    from_head: Option<Item>,
}

struct Transform<'a> {
    grammar: &'a Grammar,
    one_node: &'a OneNode,
    instances: &'a mut IndexVec<InstanceId, Instance>,
    /// Each rule's alternatives, in the order of the source. The head has none here.
    alternatives: IndexMap<InstanceId, Vec<Branch>, FxBuildHasher>,
    productions: FxHashMap<InstanceId, Vec<Production>>,
    head: Option<InstanceId>,
    max_size: usize,
    /// How many items have been made.
    size: usize,
}

fn call(callee: InstanceId, span: Span) -> Item {
    Item { kind: ItemKind::Call(callee, PlaceId::new(0)), span }
}

fn branch(prefer: Option<u8>, item: Item) -> Branch {
    Branch { prefer, level: 0, item }
}

/// Rewrites the instances of `cycle`, whose ids are their rules', and adds others for their parts.
pub(super) fn transform(
    grammar: &Grammar,
    one_node: &OneNode,
    instances: &mut IndexVec<InstanceId, Instance>,
    cycle: &IndexSet<InstanceId, FxBuildHasher>,
    max_size: usize,
) -> Result<(), Box<Diagnostic>> {
    let corners = Corners(&|rule| cycle.contains(&rule));
    let (alternatives, productions) = Default::default();
    let mut transform = Transform {
        grammar,
        one_node,
        instances,
        alternatives,
        productions,
        head: None,
        max_size,
        size: 0,
    };
    let mut head = None;
    for &id in cycle {
        let forms = Forms::new(grammar, id, one_node, &|item| corners.begin(item), &mut Vec::new());
        if !forms.has_order {
            transform.alternatives.insert(id, as_written(id, forms));
        } else if let Some((other, _)) = head.replace((id, forms)) {
            return Err(diagnostics::two_heads(transform.rule(other), transform.rule(id)).into());
        }
    }
    transform.head = head.as_ref().map(|head| head.0);
    for id in transform.alternatives.keys().copied().collect::<Vec<_>>() {
        transform.add_productions(id, &corners)?;
    }
    let mut goals = FxHashMap::default();
    for id in transform.alternatives.keys().copied().collect::<Vec<_>>() {
        goals.insert(id, transform.goal(id)?);
    }
    for id in transform.alternatives.keys().copied() {
        let (Goal { from_seed, from_head }, span) = (goals[&id].clone(), transform.rule(id).span);
        let through_head = transform
            .head
            .zip(from_head)
            .map(|(head, rest)| Item::sequence([call(head, span), rest], span));
        // The way through the head takes all that it can, so it comes first, as growing does.
        let ways = through_head.into_iter().chain(from_seed).map(|item| branch(None, item));
        let body = one_of(ways.collect(), span).expect("every rule matches some input");
        transform.instances[id] =
            Instance { body, operators: None, ..transform.instances[id].clone() };
    }
    if let Some((id, forms)) = head {
        transform.instances[id] = transform.head(id, forms, &corners, &goals)?;
    }
    Ok(())
}

/// The alternatives of a rule whose only operators are postfix ones, each with its operand again.
fn as_written(id: InstanceId, forms: Forms) -> Vec<Branch> {
    let whole = |tail: Branch| {
        let ((node, rest), span) = (tail.item.peel(), tail.item.span);
        let item = Item { span, ..Item::sequence([call(id, span), rest.clone()], span) };
        branch(tail.prefer, item.in_node(node.map(|(_, kind)| (Opening::Enter, kind))))
    };
    let mut all: Vec<Branch> =
        forms.operands.into_iter().chain(forms.tails.into_iter().map(whole)).collect();
    all.sort_by_key(|alternative| alternative.item.span.start);
    all
}

impl<'a> Transform<'a> {
    fn rule(&self, id: InstanceId) -> &'a Rule {
        &self.grammar.rules[RuleId::new(id.index())]
    }

    fn count(&mut self, id: InstanceId, item: &mut Item) -> Result<(), Box<Diagnostic>> {
        item.visit_mut(&mut |_| self.size += 1);
        match self.size > self.max_size {
            true => Err(diagnostics::cycle_too_large(self.rule(id), self.max_size).into()),
            false => Ok(()),
        }
    }

    fn add(
        &mut self,
        id: InstanceId,
        part: String,
        mut body: Item,
    ) -> Result<InstanceId, Box<Diagnostic>> {
        self.count(id, &mut body)?;
        let rule = RuleId::new(id.index());
        Ok(self.instances.push(Instance { rule, part: Some(part), body, operators: None }))
    }

    /// A node can wrap only one node. So where its corner is a fragment that may give anything else,
    /// that fragment is written out in it. `within` are the fragments around `item`.
    fn write_out(
        &mut self,
        item: &mut Item,
        in_node: bool,
        within: &mut Vec<InstanceId>,
    ) -> Result<(), Box<Diagnostic>> {
        /// Each level is a few frames of the compiler's stack.
        const MOST_WRITTEN_OUT: usize = 32;
        let span = item.span;
        match &mut item.kind {
            ItemKind::Call(callee, _)
                if in_node && !self.one_node.holds(RuleId::new(callee.index())) =>
            {
                let callee = *callee;
                let Some(alternatives) = self.alternatives.get(&callee) else { return Ok(()) };
                if within.contains(&callee) || within.len() == MOST_WRITTEN_OUT {
                    return Err(diagnostics::corner_is_not_one_node(self.rule(callee), span).into());
                }
                *item = one_of(alternatives.clone(), span).expect("a rule has alternatives");
                self.count(callee, item)?;
                within.push(callee);
                self.write_out(item, true, within)?;
                within.pop();
            }
            ItemKind::Sequence(items) if !items.is_empty() => {
                self.write_out(&mut items[0], in_node, within)?;
                *item = Item { span, ..Item::sequence(std::mem::take(items), span) };
            }
            ItemKind::Choice(_, branches) => branches
                .iter_mut()
                .try_for_each(|it| self.write_out(&mut it.item, in_node, within))?,
            ItemKind::Repeat(_, _, inner) => self.write_out(inner, in_node, within)?,
            ItemKind::Node(_, _, inner) => self.write_out(inner, true, within)?,
            _ => {}
        }
        Ok(())
    }

    fn add_productions(
        &mut self,
        id: InstanceId,
        corners: &Corners<'_>,
    ) -> Result<(), Box<Diagnostic>> {
        let mut productions = Vec::new();
        for Branch { prefer, mut item, .. } in self.alternatives[&id].clone() {
            self.write_out(&mut item, false, &mut Vec::new())?;
            let span = item.span;
            let step = |it: Remainder| (Some(it.corner), prefer.or(it.prefer), it.into_item(span));
            let seed = corners.without(&item).map(|seed| (None, prefer, seed));
            for (corner, prefer, body) in
                corners.remainders(&item).into_iter().map(step).chain(seed)
            {
                let part = format!(
                    "{}{}",
                    if corner.is_some() { "step" } else { "seed" },
                    productions.len()
                );
                productions.push(Production {
                    corner,
                    prefer,
                    instance: self.add(id, part, body)?,
                    span,
                });
            }
        }
        self.productions.insert(id, productions);
        Ok(())
    }

    /// The productions that a descent from `goal` meets, in that order, each with its rule.
    fn descend(
        &self,
        goal: InstanceId,
    ) -> (IndexSet<InstanceId, FxBuildHasher>, Vec<(InstanceId, Production)>) {
        let (mut rules, mut met) = (IndexSet::from_iter([goal]), Vec::new());
        let mut open = vec![(goal, self.productions[&goal].iter())];
        while let Some((rule, productions)) = open.last_mut() {
            let Some(&production) = productions.next() else {
                open.pop();
                continue;
            };
            met.push((*rule, production));
            let corner = production.corner.filter(|&it| Some(it) != self.head && rules.insert(it));
            open.extend(corner.map(|corner| (corner, self.productions[&corner].iter())));
        }
        (rules, met)
    }

    /// Adds an instance for growing from each rule to `goal`.
    fn goal(&mut self, goal: InstanceId) -> Result<Goal, Box<Diagnostic>> {
        let ((rules, met), span) = (self.descend(goal), self.rule(goal).span);
        let first = self.instances.len();
        let mut by_corner = FxHashMap::<Option<InstanceId>, Vec<Branch>>::default();
        for (rule, Production { corner, prefer, instance, span }) in met {
            let onwards = InstanceId::new(first + rules.get_index_of(&rule).expect("it was met"));
            let item = Item::sequence([call(instance, span), call(onwards, span)], span);
            by_corner.entry(corner).or_default().push(branch(prefer, item));
        }
        for &rule in &rules {
            let mut ways = by_corner.remove(&Some(rule)).unwrap_or_default();
            ways.extend((rule == goal).then(|| branch(None, Item::sequence([], span))));
            let body = one_of(ways, span).expect("it is some production's corner");
            self.add(goal, format!("from_{}", self.rule(rule).name), body)?;
        }
        let (head, seeds) = (self.head, by_corner.remove(&None));
        let mut start = |ways: Option<Vec<Branch>>, part: &str| {
            let body = one_of(ways.unwrap_or_default(), span);
            let added = body.map(|body| self.add(goal, part.into(), body)).transpose();
            added.map(|added| added.map(|instance| call(instance, span)))
        };
        let from_seed = start(seeds, "seeds")?;
        Ok(Goal { from_seed, from_head: start(by_corner.remove(&head), "from_operand")? })
    }

    fn head(
        &mut self,
        id: InstanceId,
        mut forms: Forms,
        corners: &Corners<'_>,
        goals: &FxHashMap<InstanceId, Goal>,
    ) -> Result<Instance, Box<Diagnostic>> {
        for Branch { prefer, level, mut item } in std::mem::take(&mut forms.operands) {
            self.write_out(&mut item, false, &mut Vec::new())?;
            let span = item.span;
            for remainder in corners.remainders(&item) {
                let prefer = prefer.or(remainder.prefer);
                let itself = Goal { from_seed: None, from_head: Some(Item::sequence([], span)) };
                let Goal { from_seed, from_head } =
                    goals.get(&remainder.corner).cloned().unwrap_or(itself);
                let rest = remainder.into_item(span);
                let whole = |start: Item| Branch {
                    prefer,
                    level,
                    item: Item { span, ..Item::sequence([start, rest.clone()], span) },
                };
                forms.operands.extend(from_seed.map(whole));
                forms.tails.extend(from_head.map(whole));
            }
            forms.operands.extend(corners.without(&item).map(|item| Branch {
                prefer,
                level,
                item,
            }));
        }
        forms.tails.sort_by_key(|tail| tail.level);
        Ok(forms.into_instance(RuleId::new(id.index()), self.rule(id)))
    }
}
