//! Trees, against a plain recursive model built from the same events.

use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::{Element, ErrorKind, Event, Step, Tree};
use proptest::prelude::*;

const OPERATORS: &str = r#"
    WS = " "+ -> skip;
    e = "1" | "[" (e ("," e)*)? "]" #list | e "!" #bang | "-" e #negate | e "*" e #product
      | e "+" e #sum;
"#;

#[derive(Debug)]
struct Model {
    name: String,
    span: Range<usize>,
    /// Nothing for a token.
    children: Option<Vec<Model>>,
}

fn model(grammar: &Grammar, text: &str) -> Model {
    let node = |name: &str, start, children| Model {
        name: name.into(),
        span: start..start,
        children: Some(children),
    };
    let (mut open, mut offset) = (vec![node("", 0, Vec::new())], 0);
    fn children(open: &mut [Model]) -> &mut Vec<Model> {
        open.last_mut().unwrap().children.as_mut().unwrap()
    }
    for event in grammar.events(text) {
        match event {
            Event::Enter(kind) => open.push(node(kind.name(), offset, Vec::new())),
            Event::Wrap(kind) => {
                let operand = children(&mut open).pop().unwrap();
                open.push(node(kind.name(), operand.span.start, vec![operand]));
            }
            Event::Exit(_) => {
                let mut closed = open.pop().unwrap();
                closed.span.end = offset;
                children(&mut open).push(closed);
            }
            Event::Token(token) | Event::Garbage(token) => {
                offset = token.span().end;
                let name = token.kind().name().into();
                children(&mut open).push(Model { name, span: token.span(), children: None });
            }
            Event::Error(_) => {}
        }
    }
    let outermost = children(&mut open);
    let at = outermost.iter().position(|child| child.children.is_some()).unwrap();
    let root = outermost.remove(at);
    outermost.splice(at..at, root.children.unwrap());
    Model { name: root.name, span: 0..text.len(), children: Some(std::mem::take(outermost)) }
}

fn compare(element: Element<&Grammar>, model: &Model, tree: &Tree<&Grammar>) {
    assert_eq!(element.span(), model.span);
    match element {
        Element::Token(leaf) => {
            assert_eq!((leaf.kind().name(), true), (&*model.name, model.children.is_none()));
            model.span.clone().for_each(|at| assert_eq!(tree.token_at(at), Some(leaf)));
        }
        Element::Node(node) => {
            assert_eq!(node.kind().name(), model.name);
            let (children, models) = (Vec::from_iter(node.children()), model.children.as_ref());
            assert_eq!(Some(children.len()), models.map(Vec::len));
            for (at, (&child, model)) in children.iter().zip(models.unwrap()).enumerate() {
                assert_eq!(child.parent(), Some(node));
                assert_eq!(child.previous_sibling(), children[..at].last().copied());
                assert_eq!(child.next_sibling(), children.get(at + 1).copied());
                compare(child, model, tree);
            }
        }
    }
}

fn check(grammar: &Grammar, text: &str) {
    let tree = grammar.parse(text);
    compare(tree.root().into(), &model(grammar, text), &tree);
    assert_eq!(tree.root().tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    assert_eq!((tree.root().parent(), tree.token_at(text.len())), (None, None));
    let errors = grammar.events(text).filter(|event| matches!(event, Event::Error(_)));
    assert!(errors.eq(tree.errors().iter().cloned().map(Event::Error)));
}

#[test]
fn random_trees_match_the_model() {
    let grammar = Grammar::compile(OPERATORS).unwrap();
    let valid = Just("1".to_owned()).prop_recursive(7, 400, 5, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6)
                .prop_map(|all| format!("[{}]", all.join(", "))),
            (inner.clone(), "!*[*+] ?-?", inner).prop_map(|(a, between, b)| a + &between + &b),
        ]
    });
    let edits = prop::collection::vec((any::<prop::sample::Index>(), r"[1\[\],!*+ ?-]?"), 0..4);
    let config = ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(100) };
    proptest!(config, |(mut text in valid, edits in edits)| {
        text.push(' ');
        for (place, replacement) in edits {
            let at = place.index(text.len());
            text.replace_range(at..=at, &replacement);
            text.push(' ');
        }
        check(&grammar, &text);
    });
}

#[test]
fn nodes_too_large_for_a_slot_match_the_model() {
    let grammar = Grammar::compile(OPERATORS).unwrap();
    let wide = format!("[{}1]", "1+1,".repeat(3000));
    check(&grammar, &format!(" ? [{wide}!*{wide}, 1]+{wide} ? "));
    check(&grammar, "");
}

#[test]
fn a_million_wraps_need_no_recursion() {
    let grammar = Grammar::compile(OPERATORS).unwrap();
    let text = format!("1{}", "!".repeat(1_000_000));
    let tree = grammar.parse(&text);
    assert_eq!(tree.to_string().len(), r#"(e "1")"#.len() + 1_000_000 * r#"(bang  "!")"#.len());
    let innermost = tree.token_at(0).unwrap().parent();
    let ancestors = std::iter::successors(innermost, |node| node.parent());
    assert!(ancestors.take(100_000).map(|node| node.span().end).eq(1..=100_000));
}

#[test]
fn a_walk_can_skip_children() {
    let grammar = Grammar::compile(OPERATORS).unwrap();
    let tree = grammar.parse("[1]!");
    let (mut walk, mut steps) = (tree.root().preorder(), Vec::new());
    while let Some(step) = walk.next() {
        if matches!(step, Step::Enter(node) if node.kind().name() == "list") {
            walk.skip_children();
        }
        steps.push(format!("{step:?}"));
    }
    let list = ["Enter(list 0..3)", "Exit(list 0..3)"];
    let bang = r#"Token("!" 3..4 "!")"#;
    assert_eq!(steps, ["Enter(bang 0..4)", list[0], list[1], bang, "Exit(bang 0..4)"]);
}

#[test]
fn an_owned_tree_outlives_its_text_and_crosses_threads() {
    let grammar = Grammar::compile(OPERATORS).unwrap();
    let tree = grammar.parse(&b"1 \xFF".to_vec()).into_owned();
    let printed = std::thread::scope(|scope| scope.spawn(|| tree.to_string()).join().unwrap());
    assert_eq!(printed, "(e \"1\" \"\u{fffd}\")");
    assert!(tree.token_at(1).unwrap().is_trivia() && tree.token_at(2).unwrap().is_garbage());
    assert_eq!(tree.token_at(2).unwrap().bytes(), b"\xFF");
}

#[test]
fn json_takes_at_most_two_and_a_half_bytes_a_byte() {
    let grammar = Grammar::compile(include_str!("../../../../grammars/json.grammar")).unwrap();
    let text = format!("[{}0]", "[-65.613616999999977,43.420273000000009],".repeat(5000));
    assert!(grammar.parse(&text).heap_size() <= text.len() * 5 / 2);
}

/// Zeroed pages that are never read take no memory.
#[test]
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[ignore = "reserves 4 GiB of address space"]
fn four_gibibytes_are_refused_by_name() {
    let (grammar, text) = (Grammar::compile(OPERATORS).unwrap(), vec![0; 1 << 32]);
    let tree = grammar.parse(&text);
    let [error] = tree.errors() else { panic!("{tree:?}") };
    assert_eq!((error.kind(), tree.root().span()), (ErrorKind::TooLarge, 0..0));
    assert!(error.to_string().contains("4 GiB"));
}
