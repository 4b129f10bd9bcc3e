//! The methods of views, and the shapes that some of them read.

use ellkay_lowering::views::{Bundled, Child, ChildKind, Field, FieldName, Lookup, Shape};
use heck::ToSnakeCase;

use super::printer::{Printer, is_node, words};
use crate::names::Namer;
use crate::rust::text;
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

impl Printer<'_> {
    /// Labels come first, so that an unlabelled child never takes a label's name.
    pub fn method_names(&self, shape: &Shape) -> Vec<String> {
        let mut namer = Namer::new(RESERVED_METHODS.split(' '));
        let mut order: Vec<_> = shape.fields.iter().enumerate().collect();
        order.sort_by_key(|(_, field)| matches!(field.name, FieldName::Child(_)));
        let mut names = vec![String::new(); order.len()];
        for (index, field) in order {
            let name = match &field.name {
                FieldName::Label(label) => label.clone(),
                FieldName::Child(Child::Kind(ChildKind::Token(id))) => {
                    format!("{} token", self.names.tokens[id.index()])
                }
                FieldName::Child(Child::Choice(id)) if self.shapes.choices[*id].is_wildcard => {
                    "any token".to_owned()
                }
                FieldName::Child(child @ Child::Choice(id)) if self.enums[*id].is_none() => {
                    format!("{} token", words(self.name_of(child)))
                }
                FieldName::Child(child) => words(self.name_of(child)),
            };
            names[index] = namer.claim(name.to_snake_case());
        }
        names
    }

    /// `shape` is there unless the field is found by kind.
    pub fn accessor(&self, field: &Field, name: &str, shape: Option<&Bundled>) -> Accessor {
        let mut out = Writer::new("    ");
        let children = if field.many { "children" } else { "child" };
        out.line(match &field.name {
            FieldName::Label(label) => {
                format!("\n/// The {children} labelled {}.", text::code(label))
            }
            FieldName::Child(it) => {
                format!("\n/// The {} {children}.", text::code(self.name_of(it)))
            }
        });
        let (item, convert) = self.item_type(field);
        let head = match field.many {
            true => format!("pub fn {name}(self) -> impl {}<Item = {item}<'a>>", self.iterator),
            false => format!("pub fn {name}(self) -> {}<{item}<'a>>", self.option),
        };
        let shape = shape.filter(|_| field.lookup != Lookup::ByKind);
        let kinds = || field.child.map_or_else(|| self.codes(&field.kinds), |it| self.set(it));
        let first = if field.many { "" } else { ".next()" };
        let is_leaves = shape.is_none() && !field.kinds.iter().any(is_node);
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
    fn item_type(&self, field: &Field) -> (&str, Option<String>) {
        let view = match field.child {
            Some(Child::Kind(ChildKind::Node(id))) => Some(&self.names.nodes[id.index()]),
            Some(Child::Choice(id)) => self.enums[id].as_ref(),
            _ => None,
        };
        match view {
            Some(view) => (view, Some(format!("{view}::cast"))),
            None if field.kinds.iter().all(is_node) => {
                ("super::Node", Some("super::Element::node".into()))
            }
            None if field.kinds.iter().any(is_node) => ("super::Element", None),
            None => ("super::Leaf", Some("super::Element::token".into())),
        }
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
