//! Each choice's list of kinds, and an enum for one that has nodes.

use ellkay_lowering::views::{Child, ChildKind, ChoiceId};

use super::printer::{DERIVE, Printer, doc};
use crate::names::Namer;
use crate::rust::text;
use crate::view_names::name_of;
use crate::writer::Writer;

impl Printer<'_> {
    pub fn choice(&self, out: &mut Writer, id: ChoiceId) {
        let choice = &self.shapes.choices[id];
        let mut sorted = choice.kinds.clone();
        sorted.sort_unstable();
        out.line(format!("\n// The kinds of {}.", text::code(&choice.name)));
        out.open(format!("const CHOICE_{}: &[u16] = &[", id.index()));
        out.list(sorted.iter().map(|kind| self.code(kind)));
        out.close("];");
        if let Some(name) = &self.enums[id] {
            out.line("");
            doc(out, choice.doc.as_deref(), format!("Any {}.", text::code(&choice.name)));
            self.enumeration(out, name, &choice.kinds);
            self.widenings(out, id, name);
        }
    }

    /// Implements `From` this enum for each that holds all of its kinds.
    pub fn widenings(&self, out: &mut Writer, id: ChoiceId, name: &str) {
        if let Some(union) = self.plan.unions[id].as_ref().filter(|it| !it.wider.is_empty()) {
            out.open(format!("widen! {{ {name}:"));
            out.list(union.wider.iter().flat_map(|&wide| &self.enums[wide]));
            out.close("}");
        }
    }

    /// A node's variant is named as its view is, so a token's gives way.
    pub fn variants<'k>(&self, kinds: &'k [ChildKind]) -> Vec<(&'k ChildKind, String)> {
        let mut namer =
            Namer::new(kinds.iter().filter(|kind| kind.is_node()).map(|k| self.identifier(k)));
        let variant = |kind: &'k ChildKind| {
            let identifier = self.identifier(kind).to_owned();
            (kind, if kind.is_node() { identifier } else { namer.claim(identifier) })
        };
        kinds.iter().map(variant).collect()
    }

    fn enumeration(&self, out: &mut Writer, name: &str, kinds: &[ChildKind]) {
        let variants = self.variants(kinds);
        out.open(format!("{DERIVE}\npub enum {name}<'a> {{"));
        for &(kind, ref variant) in &variants {
            let held = if kind.is_node() { variant } else { "super::Leaf" };
            let declared = text::code(name_of(self.table, &Child::Kind(*kind)));
            out.line(format!("/// {declared}\n{variant}({held}<'a>),"));
        }
        out.close("}\n");

        out.open(format!("impl<'a> {name}<'a> {{"));
        self.open_cast(out);
        out.open("Some(match element.into() {");
        out.open("super::Element::Node(node) => match node.kind() {");
        for (_, variant) in variants.iter().filter(|(kind, _)| kind.is_node()) {
            out.line(format!("node::{variant} => Self::{variant}({variant} {{ node }}),"));
        }
        out.line("_ => return None,");
        out.close("},");
        let has_tokens = !kinds.iter().all(ChildKind::is_node);
        if has_tokens {
            let guard = "!leaf.is_garbage() && !leaf.is_trivia()";
            out.open(format!("super::Element::Token(leaf) if {guard} => match leaf.kind() {{"));
            for (kind, variant) in variants.iter().filter(|(kind, _)| !kind.is_node()) {
                out.line(format!("token::{} => Self::{variant}(leaf),", self.identifier(kind)));
            }
            out.line("_ => return None,");
            out.close("},");
        }
        out.line("_ => return None,");
        out.close("})");
        out.close("}\n\n/// What this is a view of.");

        let (whole, into) = if has_tokens { ("Element", ".into()") } else { ("Node", "") };
        out.open(format!("pub fn syntax(self) -> super::{whole}<'a> {{"));
        out.open("match self {");
        for (kind, variant) in &variants {
            let part = if kind.is_node() { ".node" } else { "" };
            out.line(format!("Self::{variant}(it) => it{part}{into},"));
        }
        (0..3).for_each(|_| out.close("}"));
    }
}
