//! Typed views as classes within the static class `Ast`, and their visitor.
//!
//! A view may be called `Node` or `Object`, so the runtime's types go by their full names here.

use ellkay_lowering::views::Count;
use heck::ToUpperCamelCase;

use super::doc;
use crate::portable::{NamedAccessor, NamedItem, OwnNames, Program, Spelling, rename};
use crate::writer::Writer;

/// What every view has.
const MEMBERS: &str =
    "Accept Equals Finalize GetHashCode GetType MemberwiseClone ReferenceEquals Syntax ToString";

/// What `Ast` holds beside the views, and what would clash in the visitor.
const TYPES: &str = "Ast Children INodeView IView NodeView Of TResult Terminal Visitor";

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let class = rename("MyLang", &program.module);
    let own = OwnNames { class: &class, names: "Ast INodeView IView NodeView T TResult Terminal" };
    let named = program.named_views(&Spelling {
        reserved_types: &format!("{class} {MEMBERS} {}", own.apply(TYPES)),
        reserved_accessors: MEMBERS,
        accessor: str::to_upper_camel_case,
        union_prefix: "I",
        hides_own_name: true,
    });
    let [any, any_node, base, result] =
        &["IView", "INodeView", "NodeView", "TResult"].map(|name| own.apply(name));
    let hierarchy = named.hierarchy();
    let supertypes = |unions: &[String]| {
        String::from_iter(hierarchy.nearest(unions).iter().map(|union| format!(", {union}")))
    };
    let terminal = any.clone() + &supertypes(&named.with_tokens());
    let template = rename(&own.apply(source!("csharp/views.cs.in")), &program.module);
    let (members, visitor) = template.split_once("//// visitor\n").expect("the template has it");
    out.open(members.replace("UNIONS_WITH_TOKENS", &terminal).trim_end());

    for union in &named.unions {
        out.line("");
        doc(&union.doc, out);
        let root = if union.has_tokens { any } else { any_node };
        let bases = supertypes(&union.bases);
        out.line(format!("public interface {} : {root}{bases} {{ }}", union.name));
    }
    for view in &named.views {
        let name = &view.name;
        out.line("");
        doc(&view.doc, out);
        let unions = supertypes(&view.unions);
        out.open(format!("public sealed class {name} : {base}{unions}\n{{"));
        view.accessors.iter().for_each(|it| accessor(it, &own, out));
        let head = format!("public override {result} Accept<{result}>(Visitor<{result}> it)");
        out.line(format!("{head} => it.Visit{name}(this);"));
        out.close("}");
    }

    out.open(format!("\nprivate static {base} _Make(int kind)\n{{"));
    out.open("switch (kind)\n{");
    for (kind, view) in named.views.iter().enumerate() {
        let case = if kind == 0 { "default".into() } else { format!("case {kind}") };
        out.line(format!("{case}: return new {}();", view.name));
    }
    (0..2).for_each(|_| out.close("}"));

    out.open(format!("\n{}\n", visitor.trim_end()));
    for name in named.views.iter().map(|view| &view.name) {
        out.line(format!(
            "public virtual {result} Visit{name}({name} view) => VisitChildren(view);"
        ));
    }
    (0..2).for_each(|_| out.close("}"));
}

fn accessor(
    NamedAccessor { name, slot, count, item }: &NamedAccessor,
    own: &OwnNames<'_>,
    out: &mut Writer,
) {
    let item = match item {
        NamedItem::Type(name) => name.clone(),
        NamedItem::Token => format!("{}.Leaf", own.class),
        NamedItem::Mixed { has_tokens: true, .. } => own.apply("IView"),
        NamedItem::Mixed { .. } => own.apply("INodeView"),
    };
    out.line(match count {
        Count::Many => format!("public IReadOnlyList<{item}> {name} => _All<{item}>({slot});"),
        _ => format!("public {item} {name} => _One<{item}>({slot});"),
    });
}
