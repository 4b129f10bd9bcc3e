//! A JSON tree with pest, compiled by its derive macro.

use crate::checksum::Checksum;
use crate::generated::json::NodeKind;
use pest::Parser;
use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "src/peers/json.pest"]
struct Json;

/// The tree, if the text is valid.
#[inline(never)]
pub fn tree(text: &str) -> Option<Pairs<'_, Rule>> {
    Json::parse(Rule::document, text).ok()
}

/// The checksum of the nodes, and of the spans of all values that are tokens.
pub fn checksum(tree: Pairs<Rule>) -> Checksum {
    tree.flatten().fold(Checksum::default(), |sum, pair| match pair.as_rule() {
        Rule::document => sum.node(NodeKind::Document as u16),
        Rule::object => sum.node(NodeKind::Object as u16),
        Rule::member => sum.node(NodeKind::Member as u16),
        Rule::array => sum.node(NodeKind::Array as u16),
        Rule::EOI => sum,
        _ => sum.token(0, pair.as_span().start()..pair.as_span().end()),
    })
}
