//! Typed views: each kind of view, and each way in which an accessor finds its child.

use std::fmt::Debug;
use std::hash::Hash;

use super::calc::ast::{self, Expr, Item, Statement};
use super::calc::{self, Element, Entry, Leaf, Node, NodeKind, TokenKind, Tree};

fn text(leaf: Option<Leaf<'_>>) -> String {
    leaf.unwrap().text().into_owned()
}

fn only_statement<'a>(tree: &'a Tree<'_>) -> Statement<'a> {
    let all: Vec<_> = ast::Program::cast(tree.root()).unwrap().statement().collect();
    assert_eq!(all.len(), 1);
    all[0]
}

/// Spells an expression from its accessors alone, with each sum in brackets.
fn spell(expr: Option<Expr<'_>>) -> String {
    match expr.unwrap() {
        Expr::Number(number) => text(number.number_token()),
        Expr::Sum(sum) => {
            format!("[{}{}{}]", spell(sum.left()), text(sum.operator()), spell(sum.right()))
        }
        Expr::Group(group) => {
            text(group.l_paren_token()) + &spell(group.expr()) + &text(group.r_paren_token())
        }
        Expr::Call(call) => {
            let arguments: Vec<_> = call.arguments().map(Some).map(spell).collect();
            assert_eq!(call.comma_token().count(), arguments.len().saturating_sub(1));
            let (open, close) = (text(call.l_paren_token()), text(call.r_paren_token()));
            format!("{}{open}{}{close}", text(call.function()), arguments.join(";"))
        }
    }
}

#[test]
fn labelled_and_unlabelled_children() {
    let tree = calc::parse("let x = 1 - 2 + f((3), g())\n");
    let Statement::Binding(binding) = only_statement(&tree) else { panic!("{tree}") };
    let tokens = [binding.let_token(), binding.name(), binding.eq_token(), binding.newline_token()];
    assert_eq!(tokens.map(text), ["let", "x", "=", "\n"]);
    assert_eq!(spell(binding.value()), "[[1-2]+f((3);g())]");

    let tree = Entry::FormulaLine.parse("7\n");
    let line = ast::FormulaLine::cast(tree.root()).unwrap();
    assert_eq!(spell(line.expr()) + &text(line.newline_token()), "7\n");
}

#[test]
fn children_that_only_the_rule_tells_apart() {
    let tree = calc::parse("do\n  let a = 1\n  let b = 2\n  let c = 3\n");
    let Statement::Block(block) = only_statement(&tree) else { panic!("{tree}") };
    let start = |statement: Statement<'_>| statement.syntax().span().start;
    assert_eq!(block.first().map(start), Some(5));
    assert_eq!(block.rest().map(start).collect::<Vec<_>>(), [17, 29]);
    assert_eq!(
        [block.do_token(), block.newline_token(), block.indent_token(), block.dedent_token()]
            .map(|leaf| leaf.unwrap().kind()),
        [TokenKind::Do, TokenKind::Newline, TokenKind::Indent, TokenKind::Dedent]
    );
}

#[test]
fn choices_without_an_enum() {
    let tree = calc::parse("show 1 = []\n");
    let Statement::Show(show) = only_statement(&tree) else { panic!("{tree}") };
    let (element, node): (Option<Element<'_>>, Option<Node<'_>>) = (show.type_(), show.place());
    assert_eq!(text(element.unwrap().token()), "1");
    assert_eq!(node.unwrap().kind(), NodeKind::List);
    let tokens = [show.show_token(), show.eq_token(), show.newline_token()];
    assert_eq!(tokens.map(text), ["show", "=", "\n"]);
}

#[test]
fn an_enum_with_a_token() {
    let tree = calc::parse("show 1 = [a []]\n");
    let list = tree.root().descendants().find_map(ast::List::cast).unwrap();
    assert_eq!([list.l_bracket_token(), list.r_bracket_token()].map(text), ["[", "]"]);
    let [Item::Name(name), Item::List(inner)] = list.item().collect::<Vec<_>>()[..] else {
        panic!("{tree}")
    };
    let node: Node<'_> = inner.syntax();
    assert_eq!((name.span(), node.span()), (10..11, 12..14));
    assert_eq!(Item::cast(name).map(Item::syntax), Some(Element::Token(name)));
    assert_eq!(Item::cast(Element::Node(node)), Some(Item::List(inner)));
    assert_eq!((Expr::cast(node), ast::Sum::cast(node), Statement::cast(name)), (None, None, None));
}

#[test]
fn a_missing_child_leaves_the_others_in_place() {
    let tree = Entry::FormulaLine.parse("1 +\n");
    let sum = tree.root().descendants().find_map(ast::Sum::cast).unwrap();
    assert_eq!((spell(sum.left()), sum.right()), ("1".to_owned(), None));
    assert_eq!(Expr::Sum(sum).syntax(), sum.syntax());
}

const _: () = {
    const fn view<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    view::<(ast::Program<'_>, ast::FormulaLine<'_>, ast::List<'_>)>();
    view::<(Statement<'_>, ast::Binding<'_>, ast::Block<'_>, ast::Show<'_>, Item<'_>)>();
    view::<(Expr<'_>, ast::Number<'_>, ast::Call<'_>, ast::Group<'_>, ast::Sum<'_>)>();
};
