//! Typed views as records within the sealed interface `Ast`, and their visitor.
//!
//! A view may be called `List` or `Object`, so all other types go by their full names here.

use ellkay_lowering::views::Count;
use heck::ToLowerCamelCase;

use super::KEYWORDS;
use super::spell::doc;
use crate::portable::{NamedAccessor, NamedItem, NamedViews, OwnNames, Program, Spelling, rename};
use crate::writer::Writer;

/// What every view has, and what no record may declare.
const METHODS: &str =
    "accept clone equals finalize getClass hashCode notify notifyAll syntax toString wait";

/// A case takes up to 17 bytes of its method, which holds 64 KB.
const MOST_CASES: usize = 2000;

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let class = rename("MyLang", &program.module);
    let own = OwnNames { class: &class, names: "Ast R T Terminal Visitor" };
    let [ast, result, visitor_type] = &["Ast", "R", "Visitor"].map(|name| own.apply(name));
    let named = program.named_views(&Spelling {
        reserved_types: &format!("{class} {}", own.apply("Ast Children R Terminal Visitor")),
        reserved_accessors: &format!("{KEYWORDS} {METHODS}"),
        accessor: str::to_lower_camel_case,
        union_prefix: "",
        hides_own_name: false,
    });
    let hierarchy = named.hierarchy();
    let supertypes = |unions: &[String]| match hierarchy.nearest(unions).join(", ") {
        none if none.is_empty() => ast.clone(),
        nearest => nearest,
    };
    let terminal = supertypes(&named.with_tokens());
    let template = rename(&own.apply(source!("java/views.java.in")), &program.module);
    let (members, visitor) = template.split_once("//// visitor\n").expect("the template has it");
    out.open(members.replace("UNIONS_WITH_TOKENS", &terminal).trim_end());

    for union in &named.unions {
        out.line("");
        doc(&union.doc, out);
        let extended = supertypes(&union.bases);
        let head = format!("sealed interface {} extends {extended} {{", union.name);
        out.line(match union.has_tokens {
            true => head + "}",
            false => format!("{head}\n    {class}.Node syntax();\n}}"),
        });
    }
    for view in &named.views {
        let name = &view.name;
        out.line("");
        doc(&view.doc, out);
        let unions = supertypes(&view.unions);
        out.open(format!("record {name}({class}.Node syntax) implements {unions} {{"));
        view.accessors.iter().for_each(|it| accessor(it, &class, ast, out));
        let head = format!("public <{result}> {result} accept({visitor_type}<{result}> it)");
        out.line(format!("{head} {{ return it.visit{name}(this); }}"));
        out.close("}");
    }
    makers(&named, &class, ast, out);

    out.open(format!("\n{}\n", visitor.trim_end()));
    for name in named.views.iter().map(|view| &view.name) {
        out.line(format!(
            "public {result} visit{name}({name} view) {{ return visitChildren(view); }}"
        ));
    }
    (0..2).for_each(|_| out.close("}"));
}

fn accessor(accessor: &NamedAccessor, class: &str, ast: &str, out: &mut Writer) {
    let NamedAccessor { name, slot, count, item } = accessor;
    let item = match item {
        NamedItem::Type(name) => name.clone(),
        NamedItem::Token => format!("{class}.Token"),
        NamedItem::Mixed { .. } => ast.to_owned(),
    };
    let (result, getter) = match count {
        Count::One => (item, "_one"),
        Count::Optional => (format!("java.util.Optional<{item}>"), "_optional"),
        Count::Many => (format!("java.util.List<{item}>"), "_all"),
    };
    out.line(format!("public {result} {name}() {{ return {getter}(syntax, {slot}); }}"));
}

/// Each method hands the kinds that it lacks to the next.
fn makers(named: &NamedViews, class: &str, ast: &str, out: &mut Writer) {
    for (part, views) in named.views.chunks(MOST_CASES).enumerate() {
        out.open(format!("\nprivate static {ast} _make{part}({class}.Node node) {{"));
        out.open("return switch (node.kind().ordinal()) {");
        let mut cases = views.iter().enumerate();
        let is_last = (part + 1) * MOST_CASES >= named.views.len();
        let default = match is_last.then(|| cases.next_back()).flatten() {
            Some((_, view)) => format!("new {}(node)", view.name),
            None => format!("_make{}(node)", part + 1),
        };
        for (at, view) in cases {
            out.line(format!("case {} -> new {}(node);", part * MOST_CASES + at, view.name));
        }
        out.line(format!("default -> {default};"));
        out.close("};");
        out.close("}");
    }
}
