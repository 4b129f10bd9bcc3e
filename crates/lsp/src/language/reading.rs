//! One document, parsed.

use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::{self, Kind};
use ellkay_lowering::TokenId;
use ellkay_lowering::highlight::Look;
use ellkay_syntax::Sources;

use super::loader::Language;
use crate::protocol::client::Client;
use crate::protocol::documents::Document;
use crate::protocol::position::Lines;

pub type Leaf<'a> = runtime::Leaf<'a, &'a Grammar>;
pub type Node<'a> = runtime::Node<'a, &'a Grammar>;

pub struct Reading<'a> {
    pub language: &'a Language,
    pub client: &'a Client,
    pub document: &'a Document,
    pub lines: Lines<'a>,
    pub tree: &'a runtime::Tree<'a, &'a Grammar>,
}

pub fn read<T>(
    language: &Language,
    document: &Document,
    client: &Client,
    job: impl FnOnce(&Reading) -> T,
) -> T {
    let mut sources = Sources::new();
    let file = sources.add("", document.text.as_str());
    let lines = Lines::new(&sources, file, client.encoding);
    job(&Reading { language, client, document, lines, tree: &language.grammar.parse(lines.text) })
}

pub fn id_of(leaf: Leaf) -> TokenId {
    TokenId::from_raw(leaf.kind().id())
}

impl Reading<'_> {
    pub fn look(&self, leaf: Leaf) -> Look {
        self.language.highlights.tokens[id_of(leaf)]
    }

    /// A span without the white space at its ends, unless that is all of it.
    pub fn trimmed(&self, span: Range<usize>) -> Option<Range<usize>> {
        let (start, end) = (self.lines.clamp(span.start), self.lines.clamp(span.end));
        let rest = self.lines.text[start..end].trim_start();
        let start = end - rest.len();
        (!rest.is_empty()).then(|| start..start + rest.trim_end().len())
    }
}
