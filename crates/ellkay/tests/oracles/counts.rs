//! The plan of typed views against the trees of random grammars: in a tree without errors, each
//! label has as many children as its accessor's type says.

use ellkay::runtime::Kind;
use ellkay_lowering::NodeKindId;
use ellkay_lowering::views::{Count, FieldName, Views};
use proptest::prelude::RngExt;
use proptest::strategy::{Strategy, ValueTree};

use crate::model;
use crate::sentences::inputs;
use crate::support::{compile, runner};

#[test]
fn accessors_promise_no_more_than_trees_keep() {
    let (mut runner, mut required) = (runner(300), 0);
    for _ in 0..runner.config().cases {
        let model = model::any().new_tree(&mut runner).unwrap().current();
        let source = model.around(&model::with_labels(&model.spell_rules(), runner.rng()));
        let Some(compiled) = compile(&source, |it| it.limits.max_k = 3) else { continue };
        let (shapes, plan) = (&compiled.table.shapes, Views::new(&compiled.table.shapes));
        for text in inputs(&model, runner.rng().random()) {
            let tree = compiled.grammar.parse(&text);
            for node in tree.root().descendants().filter(|_| tree.errors().is_empty()) {
                let kind = NodeKindId::from(usize::from(node.kind().id()));
                for accessor in &plan.nodes[kind].accessors {
                    let field = &shapes.nodes[kind].as_ref().unwrap().fields[accessor.field];
                    let FieldName::Label(label) = &field.name else { continue };
                    let allowed = match accessor.count {
                        Count::One => 1..=1,
                        Count::Optional => 0..=1,
                        Count::Many => 0..=usize::MAX,
                    };
                    let found = node.fields(label).count();
                    assert!(allowed.contains(&found), "{found} of {label} in {node}\n{source}");
                    required += usize::from(accessor.count == Count::One);
                }
            }
        }
    }
    assert!(required > 0, "no tree had a required child");
}
