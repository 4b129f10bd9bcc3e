//! Typed views as the types of discriminated unions. `views.ts` makes their objects from a list of names.

use ellkay_lowering::views::Count;
use heck::ToLowerCamelCase;

use super::doc;
use crate::portable::{NamedAccessor, NamedItem, NamedView, Program, Spelling};
use crate::writer::Writer;

const SPELLING: Spelling<'_> = Spelling {
    reserved_types: "Missing Token View",
    reserved_accessors: "syntax type",
    accessor: str::to_lower_camel_case,
    union_prefix: "",
    hides_own_name: false,
};

/// A union whose members would pass this column takes a line for each.
const LONGEST_UNION: usize = 70;

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let named = program.named_views(&SPELLING);
    out.open("export declare namespace Ast {");
    out.line("/** A view of any node. */");
    union("View", named.views.iter().map(|view| &view.name), false, out);
    for it in &named.unions {
        doc(&it.doc, out);
        union(&it.name, &it.views, it.has_tokens, out);
    }
    for view @ NamedView { name, accessors, .. } in &named.views {
        doc(&view.doc, out);
        let head =
            format!("interface {name}<Missing = never> extends _View<\"{name}\", Missing> {{");
        if accessors.is_empty() {
            out.line(head + "}");
            continue;
        }
        out.open(head);
        accessors.iter().for_each(|it| out.line(format!("readonly {}: {};", it.name, result(it))));
        out.close("}");
    }
    out.close("}\n");

    out.line(
        "/** By node kind: its view's type and its accessors, with `*` after those for lists. */",
    );
    out.open("const VIEWS: readonly string[] = [");
    out.list(named.views.iter().map(|view| {
        let mut accessors = Vec::from_iter(&view.accessors);
        accessors.sort_by_key(|accessor| accessor.slot);
        let mark = |it: &NamedAccessor| if it.count == Count::Many { "*" } else { "" };
        let names =
            String::from_iter(accessors.iter().map(|it| format!(" {}{}", it.name, mark(it))));
        format!("\"{}{names}\"", view.name)
    }));
    out.close("];");
}

fn members<'a>(views: impl IntoIterator<Item = &'a String>, has_tokens: bool) -> Vec<String> {
    let views = views.into_iter().map(|view| format!("{view}<Missing>"));
    views.chain(has_tokens.then(|| "Token".to_owned())).collect()
}

fn union<'a>(
    name: &str,
    views: impl IntoIterator<Item = &'a String>,
    has_tokens: bool,
    out: &mut Writer,
) {
    let members = members(views, has_tokens);
    let head = format!("type {name}<Missing = never> =");
    match members.join(" | ") {
        line if line.len() <= LONGEST_UNION => out.line(format!("{head} {line};")),
        _ => out.line(format!("{head}\n  | {};", members.join("\n  | "))),
    }
}

fn result(accessor: &NamedAccessor) -> String {
    let items = match &accessor.item {
        NamedItem::Type(name) => members([name], false),
        NamedItem::Token => members([], true),
        NamedItem::Mixed { views: Some(views), has_tokens } => members(views, *has_tokens),
        NamedItem::Mixed { views: None, has_tokens } => members([&"View".into()], *has_tokens),
    };
    let item = items.join(" | ");
    match accessor.count {
        Count::One => format!("{item} | Missing"),
        Count::Optional => format!("{item} | undefined"),
        Count::Many if items.len() == 1 => format!("{item}[]"),
        Count::Many => format!("({item})[]"),
    }
}
