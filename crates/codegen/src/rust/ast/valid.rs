//! The module `ast::valid`: views that can be made only of a tree without errors, so that a child
//! which the rule requires is no `Option`. Each wraps the view of the same name.

use ellkay_lowering::NodeKindId;
use ellkay_lowering::views::{Accessor, ChoiceId, Count, Item, Shape};

use super::accessors::summary;
use super::printer::{Printer, doc};
use crate::rust::text;
use crate::writer::Writer;

impl Printer<'_> {
    pub fn valid_module(&self, out: &mut Writer) {
        out.line("\n/// Views of a tree that has no errors. A child that its rule requires is no `Option`.");
        out.open("pub mod valid {");
        out.line(source!("rust/valid.rs.in").trim_end());
        for kind in self.table.node_kinds.indices() {
            self.valid_view(out, kind);
        }
        for (id, name) in self.enums.iter_enumerated() {
            name.iter().for_each(|name| self.valid_enum(out, id, name));
        }
        out.close("}");
    }

    fn valid_view(&self, out: &mut Writer, kind: NodeKindId) {
        let (declared, name) = (&self.table.node_kinds[kind], &self.names.nodes[kind.index()]);
        out.open("\nvalid_view! {");
        doc(out, declared.doc.as_deref(), format!("A {} node.", text::code(&declared.name)));
        out.line(name);
        out.close("}");
        let accessors = &self.plan.nodes[kind].accessors;
        if let Some(shape) = self.shapes.nodes[kind].as_ref().filter(|_| !accessors.is_empty()) {
            let names = self.method_names(shape);
            out.open(format!("impl<'a> {name}<'a> {{"));
            accessors.iter().for_each(|it| self.valid_accessor(out, shape, it, &names[it.field]));
            out.close("}");
        }
    }

    fn valid_accessor(&self, out: &mut Writer, shape: &Shape, accessor: &Accessor, name: &str) {
        let (option, iterator, found) = (self.option, self.iterator, format!("self.view.{name}()"));
        let is_view = matches!(accessor.item, Item::View(_) | Item::Union(_));
        let item = self.item_type(accessor.item).0;
        let item = if is_view { item.to_owned() } else { format!("super::{item}") };
        let result = match accessor.count {
            Count::One => format!("{item}<'a>"),
            Count::Optional => format!("{option}<{item}<'a>>"),
            Count::Many => format!("impl {iterator}<Item = {item}<'a>>"),
        };
        let body = match (accessor.count, is_view) {
            (Count::One, true) => format!("{item}::_wrap(present({found}))"),
            (Count::One, false) => format!("present({found})"),
            (_, true) => format!("{found}.map({item}::_wrap)"),
            (_, false) => found,
        };
        out.line(summary(self.table, &shape.fields[accessor.field]));
        out.line(format!("pub fn {name}(self) -> {result} {{ {body} }}"));
    }

    fn valid_enum(&self, out: &mut Writer, id: ChoiceId, name: &str) {
        let choice = &self.shapes.choices[id];
        let variants = self.variants(&choice.kinds);
        out.open("\nvalid_enum! {");
        doc(out, choice.doc.as_deref(), format!("Any {}.", text::code(&choice.name)));
        let has_tokens = variants.iter().any(|(kind, _)| !kind.is_node());
        out.line(format!("{name}: {};", if has_tokens { "Element" } else { "Node" }));
        out.list(variants.iter().filter(|(kind, _)| kind.is_node()).map(|it| &it.1));
        out.line(";");
        out.list(variants.iter().filter(|(kind, _)| !kind.is_node()).map(|it| &it.1));
        out.close("}");
        self.widenings(out, id, name);
    }
}
