//! A typed view finds each token under the label that it has in the winning derivation.

use std::ops::RangeFrom;

use ellkay::Grammar;
use ellkay::runtime::machine::{NODE_CODE, ShapeEdge, child_at, children_of, children_on};
use ellkay::runtime::{Kind, Step, Tree};
use ellkay_lowering::views::{ChildKind, FieldName, Lookup, Shapes};

use super::search::search;
use super::{models, survey, written};
use crate::model::{Expr, Model};
use crate::sentences::{Writer, seeded};
use crate::support::compile;

/// Gives each token a label of its own, and says whether there is a call among `exprs`.
fn label_tokens(exprs: &mut [Expr], labels: &mut RangeFrom<usize>) -> bool {
    let mut has_call = false;
    for expr in exprs {
        has_call |= match expr {
            Expr::Sequence(all) | Expr::Choice(all) => label_tokens(all, labels),
            Expr::Repeat(_, inner) | Expr::List(inner, _) => {
                label_tokens(std::slice::from_mut(inner), labels)
            }
            Expr::Token(letter) | Expr::Labelled(_, letter) => {
                *expr = Expr::Labelled(labels.next().unwrap(), *letter);
                false
            }
            Expr::Rule(_) | Expr::Own => true,
        };
    }
    has_call
}

/// A view goes by the kinds of a node's children. So no two alternatives get one name, each operator
/// gets a name, and no fragment recurses without making a node.
fn with_telling_kinds(model: &Model) -> Model {
    let (mut model, mut names) = (model.clone(), 0..);
    for (own, rule) in model.rules.iter_mut().enumerate() {
        let has_operators =
            rule.alternatives.iter().any(|it| it.items.first() == Some(&Expr::Rule(own)));
        for it in &mut rule.alternatives {
            let has_call = label_tokens(&mut it.items, &mut names);
            if it.name.is_some() || has_operators || (rule.is_fragment && has_call) {
                it.name = names.next();
            }
        }
    }
    model
}

/// As generated code has them.
fn codes(kinds: &[ChildKind]) -> &'static [u16] {
    let code = |kind: &ChildKind| match *kind {
        ChildKind::Token(id) => id.raw(),
        ChildKind::Node(id) => id.raw() | NODE_CODE,
    };
    let mut codes: Vec<u16> = kinds.iter().map(code).collect();
    codes.sort_unstable();
    codes.leak()
}

/// The label under which a view finds each token, and whether any took an alignment.
fn labels(tree: &Tree<'_, &Grammar>, shapes: &Shapes) -> (Vec<Option<usize>>, bool) {
    let (mut labels, mut is_aligned) = (vec![None; tree.root().span().end], false);
    for step in tree.root().preorder() {
        let Step::Enter(node) = step else { continue };
        let shape =
            shapes.nodes[usize::from(node.kind().id())].as_ref().expect("the rule is small");
        let kinds = |edge: &ellkay_lowering::views::Edge| {
            edge.child.map_or(&[][..], |it| codes(shapes.kinds(&it)))
        };
        let edges: Vec<ShapeEdge> =
            shape.edges.iter().map(|it| (it.from, it.to, kinds(it))).collect();
        for field in &shape.fields {
            let FieldName::Label(name) = &field.name else { continue };
            let children: Vec<_> = match field.lookup {
                Lookup::ByKind => children_of(node, codes(&field.kinds)).collect(),
                Lookup::At(at) => child_at(node, at, &edges, &field.edges).into_iter().collect(),
                Lookup::Aligned => children_on(node, &edges, &field.edges).collect(),
            };
            assert!(field.many || children.len() <= 1, "{name} is not one child in {tree}");
            is_aligned |= field.lookup == Lookup::Aligned;
            for child in children {
                assert_eq!(labels[child.span().start].replace(name[1..].parse().unwrap()), None);
            }
        }
    }
    (labels, is_aligned)
}

#[test]
fn views_find_the_children_of_the_winning_derivation() {
    let floors = [("an alignment on ambiguous input", 4)];
    survey(150, models::exact(), &floors, |model, seed, found| {
        let model = &with_telling_kinds(model);
        let Some(compiled) = compile(&model.to_string(), |it| it.limits.max_k = 1) else { return };
        let Some(terms) = written::terms(model) else { return };
        found.note(
            "indirect left recursion",
            written::cycles(model).iter().any(|it| !it.is_empty()),
        );
        let (writer, rng) = (Writer::new(model), &mut seeded(seed));
        for rule in model.entries().flat_map(|rule| [rule; 12]) {
            let text = writer.sentence(rule, 16, rng);
            let Some(Ok(winner)) = search(&terms, rule, &text, 100_000) else { continue };
            let tree = compiled.grammar.entry(&model.name(rule)).unwrap().parse(&text[..]);
            let (labels, is_aligned) = labels(&tree, &compiled.table.shapes);
            assert_eq!(labels, winner.labels, "in {tree}");
            found.note("an alignment on ambiguous input", is_aligned && winner.has_rivals);
            found.inputs += 1;
        }
    });
}
