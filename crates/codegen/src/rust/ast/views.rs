//! A view for each node kind: a struct, or the alias of a family's generic type.

use ellkay_lowering::NodeKindId;
use ellkay_lowering::views::{Bundled, Lookup, Shape};
use indexmap::IndexSet;

use super::accessors::Accessor;
use super::families::{self, Family};
use super::printer::{DERIVE, Printer, doc};
use crate::names::Namer;
use crate::rust::text;
use crate::writer::Writer;

const SHAPED: &str = "
// Gives the members of a family their own shapes.
trait shaped {
    const SHAPE: &'static [rt::ShapeEdge];
}";

/// What a view has beyond `cast` and `syntax`.
#[derive(Default)]
struct Members {
    /// Indices among all distinct accessors.
    accessors: Vec<usize>,
    /// Nothing unless an accessor reads it.
    shape: Option<Bundled>,
}

impl Printer<'_> {
    /// What all views have is in a macro, since it would be a third of their code.
    pub fn view_macro(&self, out: &mut Writer) {
        out.open("\nmacro_rules! view {");
        out.open("($(#[$doc:meta])* $name:ident) => {");
        out.line(format!("$(#[$doc])*\n{DERIVE}"));
        out.line("pub struct $name<'a> {\n    node: super::Node<'a>,\n}\n");
        out.open("impl<'a> $name<'a> {");
        self.conversions(out, "it.kind() == node::$name");
        ["}", "};", "}"].into_iter().for_each(|line| out.close(line));
    }

    pub fn views(&self, out: &mut Writer) {
        let mut accessors = IndexSet::new();
        let members = |shape: &Option<Shape>| {
            let Some(shape) = shape else { return Members::default() };
            let is_read = shape.fields.iter().any(|field| field.lookup != Lookup::ByKind);
            let bundled = is_read.then(|| self.shapes.bundled(shape));
            let named = shape.fields.iter().zip(self.method_names(shape));
            let own = named.map(|(field, name)| self.accessor(field, &name, bundled.as_ref()));
            let accessors = own.map(|accessor| accessors.insert_full(accessor).0).collect();
            Members { accessors, shape: bundled }
        };
        let views: Vec<Members> = self.shapes.nodes.iter().map(members).collect();
        let families = families::find(&Vec::from_iter(views.iter().map(|it| &it.accessors[..])));

        let types = self.names.nodes.iter().chain(self.enums.iter().flatten());
        let mut namer = Namer::new(types.map(String::as_str));
        let mut family_of = vec![None; views.len()];
        for family in &families {
            let name = namer.claim(format!("{}Family", self.names.nodes[family.members[0]]));
            self.family(out, &name, family, &accessors);
            family.members.iter().for_each(|&it| family_of[it] = Some((name.clone(), family)));
        }
        if !families.is_empty() {
            out.line(SHAPED);
        }
        for ((kind, view), family) in self.table.node_kinds.indices().zip(views).zip(family_of) {
            self.view(out, kind, view, family, &accessors);
        }
    }

    fn view(
        &self,
        out: &mut Writer,
        kind: NodeKindId,
        members: Members,
        family: Option<(String, &Family)>,
        accessors: &IndexSet<Accessor>,
    ) {
        let (declared, name) = (&self.table.node_kinds[kind], &self.names.nodes[kind.index()]);
        let document = |out: &mut Writer| {
            doc(out, declared.doc.as_deref(), format!("A {} node.", text::code(&declared.name)));
            if self.shapes.nodes[kind].is_none() {
                out.line("///\n/// Its rule is too large for accessors, once its fragments are pasted in.");
            }
        };
        let mut own = members.accessors;
        out.line("");
        if let Some((generic, family)) = &family {
            document(out);
            out.line(format!("pub type {name}<'a> = {generic}<'a, {{ node::{name} as u16 }}>;"));
            own.retain(|accessor| !family.shared.contains(accessor));
        } else {
            out.open("view! {");
            document(out);
            out.line(name);
            out.close("}");
        }
        out.open(format!("impl<'a> {name}<'a> {{"));
        for (at, accessor) in own.into_iter().enumerate() {
            out.line(accessors[accessor].code.trim_start_matches(|c| at == 0 && c == '\n'));
        }
        if let Some(shape) = &members.shape {
            if family.is_some() {
                out.close("}\n");
                out.open(format!("impl shaped for {name}<'_> {{"));
            }
            self.automaton(out, shape);
        }
        out.close("}");
    }

    /// The generic type whose aliases are the members of `family`.
    fn family(&self, out: &mut Writer, name: &str, family: &Family, all: &IndexSet<Accessor>) {
        let generic = format!("{name}<'a, kind>");
        out.line("\n/// What several views have in common. Call each by its own name.");
        out.line(DERIVE.replace(" Debug,", "") + "\n#[allow(non_upper_case_globals)]");
        out.line(format!(
            "pub struct {name}<'a, const kind: u16> {{\n    node: super::Node<'a>,\n}}\n"
        ));
        out.line("#[allow(non_upper_case_globals)]");
        out.open(format!("impl<'a, const kind: u16> ::core::fmt::Debug for {generic} {{"));
        out.open("fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {");
        out.line("::core::fmt::Debug::fmt(&self.node.kind(), f)?;");
        out.line("f.debug_struct(\"\").field(\"node\", &self.node).finish()");
        (0..2).for_each(|_| out.close("}"));

        let mut shared = Vec::from_iter(family.shared.iter().copied());
        shared.sort_unstable();
        let reads_shape = shared.iter().any(|&accessor| all[accessor].reads_shape);
        let bound = if reads_shape { " where Self: shaped" } else { "" };
        out.line("\n#[allow(private_bounds, non_upper_case_globals)]");
        out.open(format!("impl<'a, const kind: u16> {generic}{bound} {{"));
        self.conversions(out, "it.kind() as u16 == kind");
        shared.into_iter().for_each(|accessor| out.line(&all[accessor].code));
        out.close("}");
    }

    /// `test` says whether the node `it` has the view's kind.
    fn conversions(&self, out: &mut Writer, test: &str) {
        self.open_cast(out);
        out.line(format!("let node = element.into().node().filter(|it| {test})?;"));
        out.line("Some(Self { node })");
        out.close("}\n\n/// The node that this is a view of.");
        out.line("pub fn syntax(self) -> super::Node<'a> {\n    self.node\n}");
    }
}
