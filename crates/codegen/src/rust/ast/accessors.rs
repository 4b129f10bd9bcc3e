//! The methods of views, and the shapes that some of them read.

use ellkay_lowering::StateTable;
use ellkay_lowering::views::{Bundled, Field, FieldName, Item, Lookup, Shape};
use heck::ToSnakeCase;

use super::printer::Printer;
use crate::names::Namer;
use crate::rust::text;
use crate::view_names::{accessor_names, name_of};
use crate::writer::Writer;

/// An accessor of up to this many characters takes one line.
const LONGEST_LINE: usize = 105;

/// Rust's keywords, and the methods that every view has.
const RESERVED_METHODS: &str = "abstract as async await become box break const continue crate do \
    dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut \
    override priv pub ref return self static struct super trait true try type typeof unsafe \
    unsized use virtual where while yield cast clone syntax";

/// A method of one or more views.
#[derive(PartialEq, Eq, Hash)]
pub struct Accessor {
    pub code: String,
    pub reads_shape: bool,
}

/// An accessor's doc comment.
pub fn summary(table: &StateTable, field: &Field) -> String {
    let children = if field.many { "children" } else { "child" };
    match &field.name {
        FieldName::Label(label) => format!("/// The {children} labelled {}.", text::code(label)),
        FieldName::Child(it) => format!("/// The {} {children}.", text::code(name_of(table, it))),
    }
}

impl Printer<'_> {
    pub fn method_names(&self, shape: &Shape) -> Vec<String> {
        let namer = Namer::new(RESERVED_METHODS.split(' '));
        let fields = Vec::from_iter(&shape.fields);
        accessor_names(self.table, self.names, &fields, namer, str::to_snake_case)
    }

    /// `shape` is there unless the field is found by kind.
    pub fn accessor(&self, field: &Field, name: &str, shape: Option<&Bundled>) -> Accessor {
        let mut out = Writer::new("    ");
        out.line(format!("\n{}", summary(self.table, field)));
        let holds = Item::of(field, self.shapes);
        let (item, convert) = self.item_type(holds);
        let head = match field.many {
            true => format!("pub fn {name}(self) -> impl {}<Item = {item}<'a>>", self.iterator),
            false => format!("pub fn {name}(self) -> {}<{item}<'a>>", self.option),
        };
        let shape = shape.filter(|_| field.lookup != Lookup::ByKind);
        let kinds = || field.child.map_or_else(|| self.codes(&field.kinds), |it| self.set(it));
        let first = if field.many { "" } else { ".next()" };
        let is_leaves = shape.is_none() && holds == Item::Token;
        let convert = convert.filter(|_| !is_leaves);
        let found = match shape {
            None if is_leaves => format!("leaves(self.node, {}){first}", kinds()),
            None => format!("rt::children_of(self.node, {}){first}", kinds()),
            Some(Bundled { bundles, bundle_of }) => {
                let mut edges =
                    Vec::from_iter(field.edges.iter().map(|&it| bundle_of[it as usize]));
                edges.dedup();
                let taken = edges.iter().map(|&it| bundles[it as usize].children.len());
                let mut filter = String::new();
                if taken.sum::<usize>() > field.edges.len() {
                    self.uses_is_among.set(true);
                    filter = format!(".filter(|it| is_among(it, {}))", kinds());
                }
                let edges = format!("Self::SHAPE, &{edges:?}");
                match field.lookup {
                    Lookup::At(at) => format!("rt::child_at(self.node, {at}, {edges}){filter}"),
                    _ => format!("rt::children_on(self.node, {edges}){filter}{first}"),
                }
            }
        };
        let adapter = if field.many { "filter_map" } else { "and_then" };
        let body = found + &convert.map(|path| format!(".{adapter}({path})")).unwrap_or_default();
        out.line(match head.len() + body.len() {
            ..=LONGEST_LINE => format!("{head} {{ {body} }}"),
            _ => format!("{head} {{\n    {body}\n}}"),
        });
        Accessor { code: out.finish().trim_end().to_owned(), reads_shape: shape.is_some() }
    }

    /// The type of a field's children, and the function that makes one of an element.
    pub fn item_type(&self, item: Item) -> (&str, Option<String>) {
        let view = match item {
            Item::View(id) => &self.names.nodes[id.index()],
            Item::Union(id) => self.enums[id].as_ref().expect("a union has nodes"),
            Item::Node => return ("super::Node", Some("super::Element::node".into())),
            Item::Element => return ("super::Element", None),
            Item::Token => return ("super::Leaf", Some("super::Element::token".into())),
        };
        (view, Some(format!("{view}::cast")))
    }

    pub fn automaton(&self, out: &mut Writer, shape: &Bundled) {
        out.open("\nconst SHAPE: &'static [rt::ShapeEdge] = &[");
        out.list(shape.bundles.iter().map(|edge| {
            let kinds = match &edge.children[..] {
                &[child] => self.set(child),
                children => {
                    let kinds = children.iter().flat_map(|child| self.shapes.kinds(child));
                    let mut kinds = Vec::from_iter(kinds.copied());
                    kinds.sort_unstable();
                    self.codes(&kinds)
                }
            };
            format!("({}, {}, {kinds})", edge.from, edge.to)
        }));
        out.close("];");
    }
}
