//! A grammar's `Highlights` as JSON. `page/script/data.ts` has the shapes.

use ellkay_analysis::grammar::Grammar;
use ellkay_lowering::highlight::{Highlights, PaintEdge, Painter};
use ellkay_lowering::views::ChildKind;
use serde_json::{Value, json};

pub fn describe(grammar: &Grammar, highlights: &Highlights) -> Value {
    let kind = |kind: &ChildKind| match *kind {
        ChildKind::Token(id) => json!(id.index()),
        ChildKind::Node(id) => json!(grammar.node_kinds[id].name),
    };
    let edge = |PaintEdge { to, kinds, paint, .. }: &PaintEdge| {
        let paint = paint.map(|it| json!({ "name": it.class.name(), "namesOnly": it.names_only }));
        json!({ "to": to, "kinds": Value::from_iter(kinds.iter().map(kind)), "paint": paint })
    };
    let states = |painter: &Painter| {
        Value::from_iter(
            painter.states.iter().map(|edges| Value::from_iter(edges.iter().map(edge))),
        )
    };
    let painters = grammar.node_kinds.iter().zip(&highlights.nodes);
    let painters = painters.filter_map(|(kind, it)| Some(json!([kind.name, states(it.as_ref()?)])));
    let tokens = highlights.tokens.iter().map(|look| look.class().map_or("", |class| class.name()));
    json!({ "tokens": Value::from_iter(tokens), "painters": Value::from_iter(painters) })
}
