//! A lossless JSON tree with lelwel, over logos.

mod parser;

use crate::checksum::Checksum;
use crate::generated::json::NodeKind;
use parser::{Cst, Node, NodeRef, Parser, Rule};

/// The tree, if the text is valid.
#[inline(never)]
pub fn tree(text: &str) -> Option<Cst<'_>> {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    errors.is_empty().then_some(tree)
}

pub fn checksum(tree: &Cst) -> Checksum {
    let mut sum = Checksum::default();
    let mut work = vec![NodeRef::ROOT];
    while let Some(node) = work.pop() {
        sum = match tree.get(node) {
            Node::Token(token, _) => sum.token(token as u16, tree.span(node)),
            Node::Rule(rule, _) => {
                work.extend(tree.children(node));
                sum.node(match rule {
                    Rule::Document => NodeKind::Document as u16,
                    Rule::Object => NodeKind::Object as u16,
                    Rule::Member => NodeKind::Member as u16,
                    Rule::Array => NodeKind::Array as u16,
                    _ => u16::MAX,
                })
            }
        };
    }
    sum
}
