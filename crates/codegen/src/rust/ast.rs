//! Prints the `ast` module from the table's shapes: a view for each node kind, and an enum for each
//! choice that has nodes. It decides only how things are spelled.

use std::cell::{Cell, RefCell};

use ellkay_lowering::views::{
    Bundled, Child, ChildKind, ChoiceId, Field, FieldName, Lookup, Shape, Shapes,
};
use ellkay_lowering::{NodeKindId, StateTable};
use heck::{ToSnakeCase, ToUpperCamelCase};
use index_vec::IndexVec;
use indexmap::IndexSet;

use super::families::{self, Family};
use super::text;
use crate::names::{Namer, Names};
use crate::writer::Writer;

const HEADER: &str = "\
/// Typed views of a tree's nodes. Each single child is an `Option`, since recovery may leave it out.
#[rustfmt::skip]
#[allow(dead_code, non_camel_case_types, non_snake_case, unreachable_patterns, unused_imports)]
#[allow(clippy::all, rustdoc::all)]
pub mod ast {";
const DERIVE: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

/// A longer list of kinds is a constant, since other views may have it too.
const MOST_LISTED_KINDS: usize = 15;

const SHAPED: &str = "
// Gives the members of a family their own shapes.
trait shaped {
    const SHAPE: &'static [rt::ShapeEdge];
}";

const IS_AMONG: &str = "
fn is_among(element: &super::Element<'_>, codes: &[u16]) -> bool {
    let code = match element {
        super::Element::Node(it) => it.kind() as u16 | rt::NODE_CODE,
        super::Element::Token(it) => it.kind() as u16,
    };
    codes.binary_search(&code).is_ok()
}";

/// Rust's keywords, and the methods that every view has.
const RESERVED_METHODS: &str = "abstract as async await become box break const continue crate do \
    dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut \
    override priv pub ref return self static struct super trait true try type typeof unsafe \
    unsized use virtual where while yield cast clone syntax";

pub fn print(out: &mut Writer, table: &StateTable, names: &Names) {
    let printer = Printer::new(table, names);
    out.open(HEADER);
    // In lower case, which no view's name is.
    out.line("use super::{rt, NodeKind as node, TokenKind as token};");
    printer.views(out);
    for id in table.shapes.choices.indices() {
        printer.choice(out, id);
    }
    printer.helpers(out);
    out.close("}");
}

/// A method of one or more views.
#[derive(PartialEq, Eq, Hash)]
struct Accessor {
    code: String,
    reads_shape: bool,
}

/// What a view has beyond `cast` and `syntax`.
#[derive(Default)]
struct Members {
    /// Indices among all distinct accessors.
    accessors: Vec<usize>,
    /// Nothing unless an accessor reads it.
    shape: Option<Bundled>,
}

struct Printer<'a> {
    table: &'a StateTable,
    shapes: &'a Shapes,
    names: &'a Names,
    /// A choice of tokens alone has no enum.
    enums: IndexVec<ChoiceId, Option<String>>,
    /// Names of the prelude, in full where a view hides them.
    option: &'static str,
    iterator: &'static str,
    into: &'static str,
    /// What the code so far refers to, for `helpers` to print.
    long_lists: RefCell<IndexSet<Vec<ChildKind>>>,
    uses_is_among: Cell<bool>,
}

impl<'a> Printer<'a> {
    fn new(table: &'a StateTable, names: &'a Names) -> Self {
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
            names,
            enums,
            long_lists: RefCell::default(),
            uses_is_among: Cell::new(false),
        }
    }

    fn views(&self, out: &mut Writer) {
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
        doc(out, declared.doc.as_deref(), format!("A {} node.", text::code(&declared.name)));
        if self.shapes.nodes[kind].is_none() {
            out.line(
                "///\n/// Its rule is too large for accessors, once its fragments are pasted in.",
            );
        }
        let mut own = members.accessors;
        if let Some((generic, family)) = &family {
            out.line(format!("pub type {name}<'a> = {generic}<'a, {{ node::{name} as u16 }}>;\n"));
            out.open(format!("impl<'a> {name}<'a> {{"));
            own.retain(|accessor| !family.shared.contains(accessor));
        } else {
            out.line(format!(
                "{DERIVE}\npub struct {name}<'a> {{\n    node: super::Node<'a>,\n}}\n"
            ));
            out.open(format!("impl<'a> {name}<'a> {{"));
            self.conversions(out, &format!("it.kind() == node::{name}"));
        }
        own.into_iter().for_each(|accessor| out.line(&accessors[accessor].code));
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

    fn helpers(&self, out: &mut Writer) {
        for (number, kinds) in self.long_lists.borrow().iter().enumerate() {
            out.open(format!("\nconst KINDS_{number}: &[u16] = &["));
            out.list(kinds.iter().map(|kind| self.code(kind)));
            out.close("];");
        }
        if self.uses_is_among.get() {
            out.line(IS_AMONG);
        }
    }

    fn open_cast(&self, out: &mut Writer) {
        let Printer { into, option, .. } = self;
        out.line("/// The view of a node or an element, if its kind fits.");
        out.open(format!(
            "pub fn cast(element: impl {into}<super::Element<'a>>) -> {option}<Self> {{"
        ));
    }

    /// Labels come first, so that an unlabelled child never takes a label's name.
    fn method_names(&self, shape: &Shape) -> Vec<String> {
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

    /// As the grammar spells it.
    fn name_of(&self, child: &Child) -> &str {
        match *child {
            Child::Kind(ChildKind::Token(id)) => &self.table.lexer.kinds[id].name,
            Child::Kind(ChildKind::Node(id)) => &self.table.node_kinds[id].name,
            Child::Choice(id) => &self.shapes.choices[id].name,
        }
    }

    /// `shape` is there unless the field is found by kind.
    fn accessor(&self, field: &Field, name: &str, shape: Option<&Bundled>) -> Accessor {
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
        out.open(match field.many {
            true => format!("pub fn {name}(self) -> impl {}<Item = {item}<'a>> {{", self.iterator),
            false => format!("pub fn {name}(self) -> {}<{item}<'a>> {{", self.option),
        });
        let shape = shape.filter(|_| field.lookup != Lookup::ByKind);
        let kinds = || field.child.map_or_else(|| self.codes(&field.kinds), |it| self.set(it));
        let first = if field.many { "" } else { ".next()" };
        let found = match shape {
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
        out.line(found + &convert.map(|path| format!(".{adapter}({path})")).unwrap_or_default());
        out.close("}");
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

    fn automaton(&self, out: &mut Writer, shape: &Bundled) {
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

    /// An expression for the codes of a child's kinds.
    fn set(&self, child: Child) -> String {
        match child {
            Child::Kind(kind) => self.codes(&[kind]),
            Child::Choice(id) => format!("CHOICE_{}", id.index()),
        }
    }

    fn codes(&self, sorted: &[ChildKind]) -> String {
        if sorted.len() > MOST_LISTED_KINDS {
            return format!(
                "KINDS_{}",
                self.long_lists.borrow_mut().insert_full(sorted.to_vec()).0
            );
        }
        format!("&[{}]", sorted.iter().map(|kind| self.code(kind)).collect::<Vec<_>>().join(", "))
    }

    fn code(&self, kind: &ChildKind) -> String {
        match kind {
            ChildKind::Token(_) => format!("token::{} as u16", self.identifier(kind)),
            ChildKind::Node(_) => format!("node::{} as u16 | rt::NODE_CODE", self.identifier(kind)),
        }
    }

    fn identifier(&self, kind: &ChildKind) -> &str {
        match kind {
            ChildKind::Token(id) => &self.names.tokens[id.index()],
            ChildKind::Node(id) => &self.names.nodes[id.index()],
        }
    }

    fn choice(&self, out: &mut Writer, id: ChoiceId) {
        let choice = &self.shapes.choices[id];
        let mut sorted = choice.kinds.clone();
        sorted.sort_unstable();
        out.line(format!("\n// The kinds of {}.", text::code(&choice.name)));
        out.open(format!("const CHOICE_{}: &[u16] = &[", id.index()));
        out.list(sorted.iter().map(|kind| self.code(kind)));
        out.close("];");
        if let Some(name) = &self.enums[id] {
            doc(out, choice.doc.as_deref(), format!("Any {}.", text::code(&choice.name)));
            self.enumeration(out, name, &choice.kinds);
        }
    }

    fn enumeration(&self, out: &mut Writer, name: &str, kinds: &[ChildKind]) {
        // A node's variant is named as its view is, so a token's gives way.
        let mut namer =
            Namer::new(kinds.iter().filter(|kind| is_node(kind)).map(|k| self.identifier(k)));
        let variant = |kind| {
            let identifier = self.identifier(kind).to_owned();
            (kind, if is_node(kind) { identifier } else { namer.claim(identifier) })
        };
        let variants: Vec<(&ChildKind, String)> = kinds.iter().map(variant).collect();

        out.open(format!("{DERIVE}\npub enum {name}<'a> {{"));
        for &(kind, ref variant) in &variants {
            let held = if is_node(kind) { variant } else { "super::Leaf" };
            let declared = text::code(self.name_of(&Child::Kind(*kind)));
            out.line(format!("/// {declared}\n{variant}({held}<'a>),"));
        }
        out.close("}\n");

        out.open(format!("impl<'a> {name}<'a> {{"));
        self.open_cast(out);
        out.open("Some(match element.into() {");
        out.open("super::Element::Node(node) => match node.kind() {");
        for (_, variant) in variants.iter().filter(|(kind, _)| is_node(kind)) {
            out.line(format!("node::{variant} => Self::{variant}({variant} {{ node }}),"));
        }
        out.line("_ => return None,");
        out.close("},");
        let has_tokens = !kinds.iter().all(is_node);
        if has_tokens {
            let guard = "!leaf.is_garbage() && !leaf.is_trivia()";
            out.open(format!("super::Element::Token(leaf) if {guard} => match leaf.kind() {{"));
            for (kind, variant) in variants.iter().filter(|(kind, _)| !is_node(kind)) {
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
            let part = if is_node(kind) { ".node" } else { "" };
            out.line(format!("Self::{variant}(it) => it{part}{into},"));
        }
        (0..3).for_each(|_| out.close("}"));
    }
}

fn is_node(kind: &ChildKind) -> bool {
    matches!(kind, ChildKind::Node(_))
}

/// The ASCII words of a rule's name, which holds any text if it has arguments: `_list<",">`.
fn words(name: &str) -> String {
    const MOST_CHARACTERS: usize = 100;
    let letters = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' });
    letters.take(MOST_CHARACTERS).collect()
}

/// Begins an item with the grammar's comment on it, or else with a summary.
fn doc(out: &mut Writer, written: Option<&str>, summary: String) {
    out.line("");
    match written {
        Some(written) if !written.trim().is_empty() => text::doc(out, written),
        _ => out.line(format!("/// {summary}")),
    }
}
