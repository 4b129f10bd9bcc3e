//! The shapes behind typed views. `tests/views` runs the code that is generated from them.

use ellkay::internal::{Settings, compile, on_compiler_stack};
use ellkay_analysis::resolve::SourceFile;
use ellkay_lowering::views::{Count, FieldName, Lookup, Shapes, Views};

fn shapes(source: &str) -> Shapes {
    let root = SourceFile { path: "g".into(), identity: "g".into(), bytes: source.into() };
    let settings = Settings::default();
    let job = || compile(root, false, &settings).compiled.expect("it compiles").table.shapes;
    on_compiler_stack(&settings, job).unwrap()
}

/// Whether each label of the first node kind can repeat, and how it is found.
fn labels(source: &str) -> Vec<(bool, Lookup)> {
    let fields = shapes(source).nodes.raw.swap_remove(0).unwrap().fields.into_iter();
    let labelled = fields.filter(|field| matches!(field.name, FieldName::Label(_)));
    labelled.map(|field| (field.many, field.lookup)).collect()
}

#[test]
fn each_field_gets_the_cheapest_lookup() {
    use Lookup::{Aligned, At, ByKind};
    assert_eq!(labels(r#"s = a:"x"? b:"y"*;"#), [(false, ByKind), (true, ByKind)]);
    assert_eq!(labels(r#"s = a:"x" "," b:"x";"#), [(false, At(0)), (false, At(2))]);
    assert_eq!(labels(r#"s = a:"x" b:"x"*;"#), [(false, At(0)), (true, Aligned)]);
    assert_eq!(labels(r#"s = a:"x" "!" | b:"x" "?";"#), [(false, Aligned), (false, Aligned)]);
    assert_eq!(labels(r#"s = a:"x" "!" | "?" a:"y";"#), [(false, ByKind)]);
    assert_eq!(labels(r#"s = _f _f; _f = a:"x";"#), [(true, ByKind)]);
}

#[test]
fn accessors_are_planned_for_what_tells_something() {
    use Count::{Many, One, Optional};
    let counts = |source: &str| {
        let plan = Views::new(&shapes(source));
        Vec::from_iter(plan.nodes.raw[0].accessors.iter().map(|accessor| accessor.count))
    };
    assert_eq!(counts(r#"s = "(" a:"x" b:"y"? c:"z"+ ")";"#), [One, Optional, Many]);
    assert_eq!(counts(r#"s = a:"x" b:"y" | a:"z";"#), [One, Optional]);
    assert_eq!(counts(r#"N = /\d/; s = "static"? N ("," N)*;"#), [Optional, Many]);
    let words = String::from_iter((0..101).map(|n| format!(r#" | "k{n}""#)));
    assert_eq!(counts(&format!(r#"s = a:"x"{words};"#)), [Optional]);
}

#[test]
fn fragments_that_double_or_chain_are_given_up() {
    let doubling = String::from_iter((0..60).map(|n| format!("_f{n} = _f{0} _f{0};", n + 1)));
    let chain = String::from_iter((0..1000).map(|n| format!(r#"_f{n} = "x" _f{};"#, n + 1)));
    for (rules, last) in [(doubling, 60), (chain, 1000)] {
        let nodes = shapes(&format!(r#"s = _f0; small = "x"; {rules} _f{last} = "y";"#)).nodes;
        assert_eq!(Vec::from_iter(nodes.iter().map(Option::is_some)), [false, true]);
    }
}
