//! Typed views on whole and broken input, and under names that clash.

#![cfg(test)]

mod shapes {
    include!(concat!(env!("OUT_DIR"), "/shapes.rs"));
}

mod clashes {
    include!(concat!(env!("OUT_DIR"), "/clashes.rs"));
}

mod large {
    include!(concat!(env!("OUT_DIR"), "/large.rs"));
}

use shapes::ast::*;
use shapes::{Element, Entry, Leaf};

fn text<'a>(child: Option<impl Into<Element<'a>>>) -> String {
    child.map_or("none".into(), |child| child.into().text().into_owned())
}

fn texts<'a>(children: impl Iterator<Item = impl Into<Element<'a>>>) -> Vec<String> {
    children.map(|child| text(Some(child))).collect()
}

fn expr(child: Option<Expr>) -> String {
    text(child.map(Expr::syntax))
}

fn leaves<const N: usize>(children: [Option<Leaf>; N]) -> [String; N] {
    children.map(text)
}

#[test]
fn a_view_is_no_larger_than_its_node() {
    assert_eq!(size_of::<Sum>(), size_of::<shapes::Node>());
}

#[test]
fn operands_keep_their_sides() {
    let sides = |input: &str| {
        let tree = shapes::parse(input);
        let sum = tree.root().descendants().find_map(Sum::cast).unwrap();
        [expr(sum.left()), text(sum.op()), expr(sum.right())]
    };
    assert_eq!(sides("1 + 2 - (3)"), ["1 + 2", "-", "(3)"]);
    assert_eq!(sides("1 +"), ["1", "+", "none"]);
    assert_eq!(sides("1 + @ 2"), ["1", "+", "2"]);
    assert_eq!(sides("@ + 2"), ["none", "+", "2"]);
}

/// Whatever repair recovery picks for a deleted token, no number answers to another's label.
#[test]
fn a_missing_child_moves_no_other() {
    let tokens = ["<", "1", ",", "2", ",", "3", ">"];
    for missing in 0..tokens.len() {
        let input = [&tokens[..missing], &tokens[missing + 1..]].concat().join(" ");
        let tree = Entry::Triple.parse(&input);
        let triple = Triple::cast(tree.root()).unwrap();
        let wanted =
            ["1", "2", "3"].map(|number| if input.contains(number) { number } else { "none" });
        assert_eq!(leaves([triple.a(), triple.b(), triple.c()]), wanted, "{input}");
    }
}

#[test]
fn optional_children_go_by_their_neighbours() {
    let parts = |input: &str| {
        let tree = Entry::Slice.parse(input);
        let slice = Slice::cast(tree.root()).unwrap();
        [slice.from(), slice.to(), slice.step()].map(expr)
    };
    assert_eq!(parts("[1:2:3]"), ["1", "2", "3"]);
    assert_eq!(parts("[:2]"), ["none", "2", "none"]);
    assert_eq!(parts("[::3]"), ["none", "none", "3"]);
    assert_eq!(parts("[:2:"), ["none", "2", "none"]);
}

#[test]
fn loops_give_iterators() {
    let tree = Entry::Chain.parse("a.b.c = d");
    let chain = Chain::cast(tree.root()).unwrap();
    assert_eq!(leaves([chain.first(), chain.last()]), ["a", "d"]);
    assert_eq!(texts(chain.middle()), ["b", "c"]);

    let tree = Entry::Chain.parse("a.b =");
    assert_eq!(Chain::cast(tree.root()).unwrap().last(), None);
}

#[test]
fn later_children_can_decide_a_label() {
    let tree = Entry::Either.parse("x?");
    let either = Either::cast(tree.root()).unwrap();
    assert_eq!(leaves([either.before(), either.after()]), ["none", "x"]);

    let tree = Entry::Lookahead.parse("x;");
    let lookahead = Lookahead::cast(tree.root()).unwrap();
    assert_eq!(leaves([lookahead.maybe(), lookahead.surely()]), ["none", "x"]);

    let tree = Entry::Greedy.parse("x;");
    let greedy = Greedy::cast(tree.root()).unwrap();
    assert_eq!(leaves([greedy.early(), greedy.late()]), ["x", "none"]);
}

#[test]
fn labels_show_through_recursive_fragments() {
    let tree = Entry::Table.parse("{a = b, c = , e = f}");
    let table = Table::cast(tree.root()).unwrap();
    assert_eq!(texts(table.key()), ["a", "c", "e"]);
    assert_eq!(texts(table.value()), ["b", "f"]);
}

#[test]
fn a_label_on_a_list_leaves_out_its_commas() {
    let tree = Entry::Call.parse("f(1, nil, 2 + 3,)");
    let call = Call::cast(tree.root()).unwrap();
    assert_eq!(texts(call.arguments()), ["1", "nil", "2 + 3"]);
    assert_eq!((text(call.name_token()), call.comma_token().count()), ("f".into(), 3));
}

#[test]
fn a_wildcard_is_a_child_of_any_of_its_kinds() {
    let tree = Entry::Macro.parse("# ; a 1 ( ; ]");
    let view = Macro::cast(tree.root()).unwrap();
    assert_eq!(leaves([view.head(), view.any_token()]), [";", "]"]);
    assert_eq!(texts(view.body()), ["a", "1", "("]);
}

#[test]
fn a_test_is_no_child() {
    let parts = |input: &str| {
        let tree = Entry::Jump.parse(input);
        let jump = Jump::cast(tree.root()).unwrap();
        [text(jump.target()), text(jump.semi_token()), expr(jump.next())]
    };
    assert_eq!(parts("~ a; 1"), ["a", ";", "1"]);
    assert_eq!(parts("~ 1 + 2"), ["none", "none", "1 + 2"]);
    assert_eq!(parts("~ a"), ["a", "none", "none"]);
}

/// Each piece of each input is left out in turn.
#[test]
fn labels_find_what_accessors_do() {
    fn without_each(input: &str) -> impl Iterator<Item = String> {
        (0..=input.len()).map(|at| input[..at].to_owned() + input.get(at + 1..).unwrap_or(""))
    }
    for input in without_each("[1+2:(3):4]") {
        let tree = Entry::Slice.parse(&input);
        let slice = Slice::cast(tree.root()).unwrap();
        let found = ["from", "to", "step"].map(|label| tree.root().field(label)?.node());
        assert_eq!(found, [slice.from(), slice.to(), slice.step()].map(|it| Some(it?.syntax())));
        for sum in tree.root().descendants().filter_map(Sum::cast) {
            let found = ["left", "right"].map(|label| sum.syntax().field(label)?.node());
            assert_eq!(found, [sum.left(), sum.right()].map(|it| Some(it?.syntax())), "{input}");
        }
    }
    for input in without_each("a.b.c=d") {
        let tree = Entry::Chain.parse(&input);
        let chain = Chain::cast(tree.root()).unwrap();
        assert_eq!(texts(tree.root().fields("middle")), texts(chain.middle()), "{input}");
        assert_eq!(tree.root().field("last"), chain.last().map(Element::Token), "{input}");
    }
}

#[test]
fn an_enum_converts_to_one_that_holds_its_kinds() {
    let tree = Entry::Operand.parse("$ 1 + 2");
    let narrow = Operand::cast(tree.root()).unwrap().narrow().unwrap();
    assert!(
        matches!(Operand_::from(narrow), Operand_::Sum(sum) if sum.syntax() == narrow.syntax())
    );
    let narrow = valid::Operand::cast(tree.root()).unwrap().narrow().unwrap();
    assert!(matches!(narrow.into(), valid::Operand_::Sum(_)));
}

#[test]
fn views_of_a_valid_tree_have_their_required_children() {
    let tree = Entry::Chain.parse("a.b.c = d");
    let chain = valid::Chain::cast(tree.root()).unwrap();
    assert_eq!([chain.first().text(), chain.last().text()], ["a", "d"]);
    assert_eq!(texts(chain.middle()), ["b", "c"]);

    let tree = Entry::Slice.parse("[:(1)]");
    let slice = valid::Slice::cast(tree.root()).unwrap();
    let (None, Some(valid::Expr::Group(group))) = (slice.from(), slice.to()) else { panic!() };
    assert!(matches!(group.inner(), valid::Expr::Number(it) if it.n_token().text() == "1"));
}

#[test]
fn a_tree_with_an_error_anywhere_has_no_valid_view() {
    let tree = shapes::parse("(1) +");
    assert!(tree.root().descendants().any(|node| Group::cast(node).is_some()));
    assert!(tree.root().descendants().all(|node| valid::Expr::cast(node).is_none()));
    assert!(valid::File::cast(tree.root()).is_none());
}

#[test]
fn clashing_names_gain_underscores() {
    use clashes::ast::{Element_, Node, Value};
    let tree = clashes::parse("abbcdefgggis7é");
    let node = Node::cast(tree.root()).unwrap();
    assert_eq!((tree.errors().len(), node.iterator().count()), (0, 2));
    assert_eq!(node.type_().and_then(|leaf| leaf.token()).unwrap().span(), 8..9);
    assert!(matches!(node.cast_(), Some(Element_::From(_))));
    assert!(matches!(node.fn_(), Some(Value::Number_(leaf)) if leaf.text() == "7"));
    assert_eq!(node.self_().unwrap().syntax().text(), "f");
}

#[test]
fn views_with_many_accessors_in_common_keep_them_all() {
    use large::ast::{Bracketed, File, Negation, Not, Pair};
    assert!(std::any::type_name::<Not>().contains("Family"));
    assert!(std::any::type_name::<Pair>().contains("Family"));

    let tree = large::parse("- ! k7 (k1 k2) [k499 - k3] (k4 )");
    let file = File::cast(tree.root()).unwrap();
    let negation = file.negation().next().unwrap();
    assert!(Not::cast(negation.syntax()).is_none());
    assert!(format!("{negation:?}").starts_with("Negation { node: "));
    let not = Negation::not(negation).unwrap();
    assert_eq!(leaves([not.k7_token(), Not::k8_token(not), not.bang_token()]), ["k7", "none", "!"]);

    let [pair, broken] = Vec::from_iter(file.pair())[..] else { panic!("there are two") };
    assert_eq!(pair.first().unwrap().text(), "k1");
    assert_eq!(leaves([pair.k1_token(), pair.k2_token()]), ["none", "k2"]);
    assert_eq!(broken.first().unwrap().text(), "k4");
    assert!(broken.k4_token().is_none() && broken.r_paren_token().is_some());
    let bracketed = file.bracketed().next().unwrap();
    assert!(bracketed.k499_token().is_none());
    assert_eq!(Bracketed::negation(bracketed).unwrap().syntax().text(), "- k3");

    fn leaves<const N: usize>(children: [Option<large::Leaf>; N]) -> [String; N] {
        children.map(|child| child.map_or("none".into(), |it| it.text().into_owned()))
    }
}
