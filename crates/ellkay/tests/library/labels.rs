//! Children by label, in a grammar that is loaded at run time.

use ellkay::Grammar;
use ellkay::runtime::Node;

const SOURCE: &str = r#"SPACE = " "+ -> skip; N = /[0-9]+/; NAME = /[a-z]+/;
    file = _expr;
    _expr = N #number | callee:NAME "(" arguments:_list<_expr>? ")" #call
        | left:_expr op:("+" | "-") right:_expr #sum;
    _list<item> = item ("," item)*;
    triple = "<" a:N "," b:N "," c:N ">";
    table = "{" entries:(key:NAME "=" value:NAME)* "}";"#;

fn texts(node: Node<'_, &Grammar>, label: &str) -> Vec<String> {
    node.fields(label).map(|child| child.text().into_owned()).collect()
}

#[test]
fn a_label_gives_its_children() {
    let grammar = Grammar::compile(SOURCE).unwrap();
    let tree = grammar.parse("f(1, 2 + 3) - 4");
    let sum = tree.root().descendants().nth(1).unwrap();
    let call = sum.field("left").unwrap().node().unwrap();
    assert_eq!([texts(sum, "op"), texts(sum, "right")], [["-"], ["4"]]);
    assert_eq!(texts(call, "arguments"), ["1", "2 + 3"]);
    assert_eq!(call.field("arguments").unwrap().text(), "1");
    assert_eq!([call.field("left"), call.field("unknown"), call.field("")], [None; 3]);
}

#[test]
fn a_missing_child_moves_no_other() {
    let grammar = Grammar::compile(SOURCE).unwrap();
    let tokens = ["<", "1", ",", "2", ",", "3", ">"];
    for missing in 0..tokens.len() {
        let input = [&tokens[..missing], &tokens[missing + 1..]].concat().join(" ");
        let tree = grammar.entry("triple").unwrap().parse(&input);
        for (label, number) in [("a", "1"), ("b", "2"), ("c", "3")] {
            let wanted = Vec::from_iter(input.contains(number).then_some(number));
            assert_eq!(texts(tree.root(), label), wanted, "{input}");
        }
    }
}

#[test]
fn all_labels_come_in_one_pass_with_the_narrowest_first() {
    let grammar = Grammar::compile(SOURCE).unwrap();
    let (tree, labels) = (grammar.entry("table").unwrap().parse("{a = b c = }"), grammar.labels());
    let mut found = Vec::new();
    tree.root().child_labels(&mut found);
    let found = found.iter().map(|(child, id)| format!("{}:{}", labels.name(*id), child.text()));
    assert_eq!(
        Vec::from_iter(found).join(" "),
        "key:a entries:a value:b entries:b key:c entries:c"
    );

    let own = labels.of_kind(tree.root().kind()).map(|id| labels.name(id));
    assert_eq!(Vec::from_iter(own), ["key", "value", "entries"]);
    assert_eq!(tree.root().fields_by_id(labels.id("key").unwrap()).count(), 2);
    assert_eq!(labels.id("unknown"), None);
}

#[test]
fn a_grammar_without_rules_has_no_labels() {
    let grammar = Grammar::compile(r#"A = "a";"#).unwrap();
    assert_eq!(grammar.parse("aa").root().field("a"), None);
}
