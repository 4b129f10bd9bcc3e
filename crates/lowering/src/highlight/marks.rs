//! What `@highlight` before a rule colours, as a `Painter` for each kind of node.
//!
//! In a copy of the grammar, each item that takes a colour gets a label that names it. The shapes
//! for typed views then say where such a child can stand, through fragments too.

use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, NodeKindId, Rule, RuleId, TokenId};
use index_vec::{IndexVec, index_vec};

use super::{Class, Look, Paint, PaintEdge, Painter};
use crate::parser::message_names::text_of;
use crate::views::{self, FieldName, Shape, Shapes};

/// The longest chain of rules that still counts as one token.
const MOST_ROUNDS: usize = 32;
/// These begin the labels for the two sorts of paint. No label of the grammar can.
const FOR_ALL: char = '!';
const FOR_NAMES: char = '?';

/// What an item of a rule matches. Of a choice among tokens, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Blank,
    Punctuation,
    /// A keyword or an operator.
    Fixed,
    /// A rule that is more than one token, or has a colour of its own.
    Rule,
    /// A string, a number or text.
    Value,
    Name,
}

/// A rule that is always one token, as `name = NAME` is.
#[derive(Clone, Copy)]
struct Single {
    item: Item,
    has_node: bool,
}

struct Marker<'g> {
    grammar: &'g Grammar,
    looks: &'g IndexVec<TokenId, Look>,
    singles: IndexVec<RuleId, Option<Single>>,
}

pub fn painters(
    grammar: &Grammar,
    looks: &IndexVec<TokenId, Look>,
) -> IndexVec<NodeKindId, Option<Painter>> {
    if grammar.rules.iter().all(|rule| rule.highlight.is_none()) {
        return grammar.node_kinds.iter().map(|_| None).collect();
    }
    let (marker, mut marked) = (Marker::new(grammar, looks), grammar.clone());
    for rule in &mut marked.rules {
        rule.highlight.inspect(|&class| marker.mark(rule, class));
    }
    let shapes = views::build(&marked);
    shapes.nodes.iter().map(|shape| painter(shape.as_ref()?, &shapes)).collect()
}

impl<'g> Marker<'g> {
    fn new(grammar: &'g Grammar, looks: &'g IndexVec<TokenId, Look>) -> Self {
        let mut marker = Marker { grammar, looks, singles: index_vec![None; grammar.rules.len()] };
        for _ in 0..MOST_ROUNDS {
            let mut has_changed = false;
            for (id, rule) in grammar.rules.iter_enumerated().rev() {
                if marker.singles[id].is_none() && rule.highlight.is_none() {
                    marker.singles[id] = marker.single_rule(rule);
                    has_changed |= marker.singles[id].is_some();
                }
            }
            if !has_changed {
                break;
            }
        }
        marker
    }

    fn single_rule(&self, rule: &Rule) -> Option<Single> {
        any_of(rule.alternatives.iter().map(|top| {
            let inner = self.single(&top.alternative.expr)?;
            match top.node {
                Some(_) => (!inner.has_node).then_some(Single { has_node: true, ..inner }),
                None => Some(inner),
            }
        }))
    }

    fn single(&self, expr: &Expr) -> Option<Single> {
        let token = |item| Some(Single { item, has_node: false });
        match &expr.kind {
            ExprKind::Token(id) => token(match self.looks[*id] {
                Look::NAME => Item::Name,
                Look::Blank => Item::Blank,
                Look::Bracket | Look::Separator => Item::Punctuation,
                _ if text_of(&self.grammar.tokens[*id]).is_some() => Item::Fixed,
                Look::Coloured(Class::Keyword | Class::Operator) => Item::Fixed,
                _ => Item::Value,
            }),
            ExprKind::Wildcard(_) => token(Item::Value),
            ExprKind::Rule(id) => self.singles[*id],
            ExprKind::Label(_, inner) => self.single(inner),
            ExprKind::Choice(parts) => any_of(parts.iter().map(|part| self.single(&part.expr))),
            ExprKind::Sequence(parts) => {
                let mut parts = parts.iter().filter(|part| !part.is_blank());
                parts.next().filter(|_| parts.next().is_none()).and_then(|only| self.single(only))
            }
            ExprKind::Test(_) | ExprKind::Repeat(..) => None,
        }
    }

    /// Nothing for an expression that is made of others.
    fn item(&self, expr: &Expr) -> Option<Item> {
        matches!(expr.kind, ExprKind::Token(_) | ExprKind::Wildcard(_) | ExprKind::Rule(_))
            .then(|| self.single(expr).map_or(Item::Rule, |single| single.item))
    }

    /// Labels each alternative that is one token, and in the others the greatest sort of item that
    /// the rule has.
    fn mark(&self, rule: &mut Rule, class: Class) {
        let mut greatest = Item::Blank;
        for body in rule.bodies() {
            body.walk(&mut |expr| greatest = greatest.max(self.item(expr).unwrap_or(Item::Blank)));
        }
        for body in rule.bodies_mut() {
            let is_single = self.single(body).is_some();
            body.walk_mut(&mut |expr| {
                let sort = match self.item(expr) {
                    None | Some(Item::Blank) => return,
                    Some(item) if item != greatest && !is_single => return,
                    Some(Item::Rule) => FOR_NAMES,
                    Some(_) => FOR_ALL,
                };
                let label = format!("{sort}{}", class.name());
                expr.kind = ExprKind::Label(label, Box::new(expr.clone()));
            });
        }
    }
}

fn any_of(choices: impl Iterator<Item = Option<Single>>) -> Option<Single> {
    let join = |a: Single, b: Single| Single {
        item: a.item.max(b.item),
        has_node: a.has_node || b.has_node,
    };
    choices.reduce(|a, b| Some(join(a?, b?)))?
}

fn paint_of(label: &str) -> Option<Paint> {
    let class = Class::named(label.strip_prefix([FOR_ALL, FOR_NAMES])?)?;
    Some(Paint { class, names_only: label.starts_with(FOR_NAMES) })
}

fn painter(shape: &Shape, shapes: &Shapes) -> Option<Painter> {
    let edge = |edge: &views::Edge| {
        let mut kinds =
            edge.child.iter().flat_map(|it| shapes.kinds(it)).copied().collect::<Vec<_>>();
        kinds.sort_unstable();
        PaintEdge { to: edge.to as usize, kinds, paint: None, labels: Vec::new() }
    };
    let mut edges: Vec<PaintEdge> = shape.edges.iter().map(edge).collect();
    let mut paints = Vec::new();
    for field in &shape.fields {
        let FieldName::Label(label) = &field.name else { continue };
        match paint_of(label) {
            Some(paint) => paints.push((paint, &field.edges)),
            None => {
                field.edges.iter().for_each(|&at| edges[at as usize].labels.push(label.clone()))
            }
        }
    }
    if paints.is_empty() {
        return None;
    }
    // The innermost rule wins: a paint for one token, or else the one that covers less.
    paints.sort_by_key(|(paint, covered)| (paint.names_only, covered.len()));
    for (paint, covered) in paints {
        covered.iter().for_each(|&at| _ = edges[at as usize].paint.get_or_insert(paint));
    }
    let last = shape.edges.iter().map(|edge| edge.from.max(edge.to)).fold(1, u32::max);
    let mut states: Vec<Vec<PaintEdge>> = (0..=last).map(|_| Vec::new()).collect();
    for (edge, written) in edges.into_iter().zip(&shape.edges) {
        states[written.from as usize].push(edge);
    }
    Some(Painter { states })
}
