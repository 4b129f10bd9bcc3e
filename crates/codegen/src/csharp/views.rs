//! Typed views as classes within the static class `Ast`, and their visitor.
//!
//! A view may be called `Node` or `Object`, so the runtime's types go by their full names here.

use ellkay_lowering::views::Count;
use heck::ToUpperCamelCase;

use super::doc;
use crate::portable::{NamedAccessor, NamedItem, Program, Spelling, rename};
use crate::writer::Writer;

/// What every view has.
const MEMBERS: &str =
    "Accept Equals Finalize GetHashCode GetType MemberwiseClone ReferenceEquals Syntax ToString";

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let class = rename("MyLang", &program.module);
    // A type cannot have the name of the one around it.
    let ast = if class == "Ast" { "Ast_" } else { "Ast" };
    let named = program.named_views(&Spelling {
        reserved_types: &format!(
            "{class} {ast} {MEMBERS} Children INodeView IView NodeView Of TResult Terminal Visitor"
        ),
        reserved_accessors: MEMBERS,
        accessor: str::to_upper_camel_case,
        union_prefix: "I",
        hides_own_name: true,
    });
    let terminal = Vec::from_iter(["IView"].into_iter().chain(named.with_tokens())).join(", ");
    let template = rename(&source!("csharp/views.cs.in").replace("Ast", ast), &program.module);
    let (members, visitor) = template.split_once("//// visitor\n").expect("the template has it");
    out.open(members.replace("UNIONS_WITH_TOKENS", &terminal).trim_end());

    for union in &named.unions {
        out.line("");
        doc(&union.doc, out);
        let own = if union.has_tokens { "IView" } else { "INodeView" };
        let bases = String::from_iter(union.bases.iter().map(|base| format!(", {base}")));
        out.line(format!("public interface {} : {own}{bases} {{ }}", union.name));
    }
    for view in &named.views {
        let name = &view.name;
        out.line("");
        doc(&view.doc, out);
        let unions = String::from_iter(view.unions.iter().map(|union| format!(", {union}")));
        out.open(format!("public sealed class {name} : NodeView{unions}\n{{"));
        view.accessors.iter().for_each(|it| accessor(it, &class, out));
        let head = "public override TResult Accept<TResult>(Visitor<TResult> it)";
        out.line(format!("{head} => it.Visit{name}(this);"));
        out.close("}");
    }

    out.open("\nprivate static NodeView _Make(int kind)\n{");
    out.open("switch (kind)\n{");
    for (kind, view) in named.views.iter().enumerate() {
        let case = if kind == 0 { "default".into() } else { format!("case {kind}") };
        out.line(format!("{case}: return new {}();", view.name));
    }
    (0..2).for_each(|_| out.close("}"));

    out.open(format!("\n{}\n", visitor.trim_end()));
    for name in named.views.iter().map(|view| &view.name) {
        out.line(format!(
            "public virtual TResult Visit{name}({name} view) => VisitChildren(view);"
        ));
    }
    (0..2).for_each(|_| out.close("}"));
}

fn accessor(
    NamedAccessor { name, slot, count, item }: &NamedAccessor,
    class: &str,
    out: &mut Writer,
) {
    let item = match item {
        NamedItem::Type(name) => name.clone(),
        NamedItem::Token => format!("{class}.Leaf"),
        NamedItem::Mixed { has_tokens: true, .. } => "IView".into(),
        NamedItem::Mixed { .. } => "INodeView".into(),
    };
    out.line(match count {
        Count::Many => format!("public IReadOnlyList<{item}> {name} => _All<{item}>({slot});"),
        _ => format!("public {item} {name} => _One<{item}>({slot});"),
    });
}
