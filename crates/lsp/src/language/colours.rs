//! A tree to semantic tokens.

use ellkay::runtime::{Element, Kind, Step};
use ellkay_lowering::NodeKindId;
use ellkay_lowering::highlight::{Class, Paint};
use ellkay_lowering::views::ChildKind;
use lsp_types::{Range, SemanticTokenType, SemanticTokens, SemanticTokensLegend};

use super::reading::{Node, Reading, id_of};
use crate::protocol::semantic_tokens::TokenWriter;

pub fn legend() -> SemanticTokensLegend {
    let token_types = Class::ALL.iter().map(|class| SemanticTokenType::new(class.name())).collect();
    SemanticTokensLegend { token_types, token_modifiers: Vec::new() }
}

/// A node that the walk is in.
struct Open {
    own: Option<Paint>,
    /// Those of the children still to come, trivia and garbage aside.
    paints: std::vec::IntoIter<Option<Paint>>,
}

/// Of the tokens that overlap `range`, or of all.
pub fn semantic_tokens(reading: &Reading, range: Option<Range>) -> SemanticTokens {
    let lines = reading.lines;
    let wanted = range.map_or(0..usize::MAX, |it| lines.offset(it.start)..lines.offset(it.end));
    let (mut writer, mut open) = (TokenWriter::new(lines), Vec::<Open>::new());
    let next_paint = |open: &mut Vec<Open>| {
        open.last_mut().and_then(|parent| parent.paints.next().flatten().or(parent.own))
    };
    for step in reading.tree.root().preorder() {
        match step {
            Step::Enter(node) => {
                let own = next_paint(&mut open);
                open.push(Open { own, paints: paints(reading, node).into_iter() });
            }
            Step::Exit(_) => _ = open.pop(),
            Step::Token(leaf) => {
                let is_parsed = !leaf.is_trivia() && !leaf.is_garbage();
                let paint = if is_parsed { next_paint(&mut open) } else { None };
                let span = leaf.span();
                if let Some(class) = reading.look(leaf).painted(paint)
                    && span.start < wanted.end
                    && wanted.start < span.end
                    // Trivia may be a comment with the white space around it, or just white space.
                    && let Some(span) = if leaf.is_trivia() { reading.trimmed(span) } else { Some(span) }
                {
                    writer.push(span, class as u32, 0);
                }
            }
        }
    }
    writer.finish()
}

fn paints(reading: &Reading, node: Node) -> Vec<Option<Paint>> {
    let id = |node: Node| NodeKindId::from_raw(node.kind().id());
    let Some(Some(painter)) = reading.language.highlights.nodes.get(id(node)) else {
        return Vec::new();
    };
    let kinds = node.children().filter_map(|child| match child {
        Element::Node(node) => Some(ChildKind::Node(id(node))),
        Element::Token(leaf) if leaf.is_trivia() || leaf.is_garbage() => None,
        Element::Token(leaf) => Some(ChildKind::Token(id_of(leaf))),
    });
    painter.paints(&Vec::from_iter(kinds))
}
