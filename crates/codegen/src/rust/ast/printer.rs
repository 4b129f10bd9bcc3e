//! What all parts of the `ast` module need: names, lists of kinds, and its private helpers.

use std::cell::{Cell, RefCell};

use ellkay_lowering::StateTable;
use ellkay_lowering::views::{Child, ChildKind, ChoiceId, Shapes, Views};
use heck::ToUpperCamelCase;
use index_vec::IndexVec;
use indexmap::IndexSet;

use crate::names::{Namer, Names};
use crate::rust::text;
use crate::view_names::words;
use crate::writer::Writer;

pub const DERIVE: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

/// A longer list of kinds is a constant, since other views may have it too.
const MOST_LISTED_KINDS: usize = 15;

const IS_AMONG: &str = "
fn is_among(element: &super::Element<'_>, codes: &[u16]) -> bool {
    let code = match element {
        super::Element::Node(it) => it.kind() as u16 | rt::NODE_CODE,
        super::Element::Token(it) => it.kind() as u16,
    };
    codes.binary_search(&code).is_ok()
}";

pub struct Printer<'a> {
    pub table: &'a StateTable,
    pub shapes: &'a Shapes,
    pub plan: Views,
    pub names: &'a Names,
    /// A choice of tokens alone has no enum.
    pub enums: IndexVec<ChoiceId, Option<String>>,
    /// Names of the prelude, in full where a view hides them.
    pub option: &'static str,
    pub iterator: &'static str,
    pub into: &'static str,
    /// What the code so far refers to, for `helpers` to print.
    pub long_lists: RefCell<IndexSet<Vec<ChildKind>>>,
    pub uses_is_among: Cell<bool>,
}

impl<'a> Printer<'a> {
    pub fn new(table: &'a StateTable, names: &'a Names) -> Self {
        let mut namer = Namer::new(names.nodes.iter().map(String::as_str).chain(["Self"]));
        let choices = table.shapes.choices.iter();
        let enums: IndexVec<ChoiceId, _> = choices
            .map(|c| c.has_nodes().then(|| namer.claim(words(&c.name).to_upper_camel_case())))
            .collect();
        let prelude = |short: &'static str, full| {
            let mut types = names.nodes.iter().chain(enums.iter().flatten());
            if types.any(|name| name == short) { full } else { short }
        };
        Printer {
            option: prelude("Option", "::core::option::Option"),
            iterator: prelude("Iterator", "::core::iter::Iterator"),
            into: prelude("Into", "::core::convert::Into"),
            table,
            shapes: &table.shapes,
            plan: Views::new(&table.shapes),
            names,
            enums,
            long_lists: RefCell::default(),
            uses_is_among: Cell::new(false),
        }
    }

    pub fn helpers(&self, out: &mut Writer) {
        for (number, kinds) in self.long_lists.borrow().iter().enumerate() {
            out.open(format!("\nconst KINDS_{number}: &[u16] = &["));
            out.list(kinds.iter().map(|kind| self.code(kind)));
            out.close("];");
        }
        let Printer { iterator, .. } = self;
        out.open(format!(
            "\n#[inline]\nfn leaves<'a>(node: super::Node<'a>, codes: &'static [u16]) -> impl {iterator}<Item = super::Leaf<'a>> {{"
        ));
        out.line("rt::children_of(node, codes).filter_map(super::Element::token)");
        out.close("}");
        if self.uses_is_among.get() {
            out.line(IS_AMONG);
        }
    }

    pub fn open_cast(&self, out: &mut Writer) {
        let Printer { into, option, .. } = self;
        out.line("/// The view of a node or an element, if its kind fits.");
        out.open(format!(
            "pub fn cast(element: impl {into}<super::Element<'a>>) -> {option}<Self> {{"
        ));
    }

    /// An expression for the codes of a child's kinds.
    pub fn set(&self, child: Child) -> String {
        match child {
            Child::Kind(kind) => self.codes(&[kind]),
            Child::Choice(id) => format!("CHOICE_{}", id.index()),
        }
    }

    pub fn codes(&self, sorted: &[ChildKind]) -> String {
        if sorted.len() > MOST_LISTED_KINDS {
            return format!(
                "KINDS_{}",
                self.long_lists.borrow_mut().insert_full(sorted.to_vec()).0
            );
        }
        format!("&[{}]", sorted.iter().map(|kind| self.code(kind)).collect::<Vec<_>>().join(", "))
    }

    pub fn code(&self, kind: &ChildKind) -> String {
        match kind {
            ChildKind::Token(_) => format!("token::{} as u16", self.identifier(kind)),
            ChildKind::Node(_) => format!("node::{} as u16 | rt::NODE_CODE", self.identifier(kind)),
        }
    }

    pub fn identifier(&self, kind: &ChildKind) -> &str {
        match kind {
            ChildKind::Token(id) => &self.names.tokens[id.index()],
            ChildKind::Node(id) => &self.names.nodes[id.index()],
        }
    }
}

/// Begins an item with the grammar's comment on it, or else with a summary.
pub fn doc(out: &mut Writer, written: Option<&str>, summary: String) {
    match written {
        Some(written) if !written.trim().is_empty() => text::doc(out, written),
        _ => out.line(format!("/// {summary}")),
    }
}
