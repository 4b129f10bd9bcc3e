//! Typed views as in `go/ast`: a pointer type for each kind of node, and an interface for each union.
//!
//! An empty line parts all declarations, so that gofmt has nothing to align.

use std::collections::HashSet;

use ellkay_lowering::views::Count;
use heck::ToUpperCamelCase;

use super::spell::doc;
use crate::portable::{NamedAccessor, NamedItem, Program, Spelling};
use crate::writer::Writer;

const SPELLING: Spelling<'_> = Spelling {
    reserved_types: "Of Terminal",
    // `go vet` knows which signatures most of these should have.
    reserved_accessors: "GobDecode GobEncode ReadByte ReadRune Syntax UnreadByte UnreadRune WriteByte",
    accessor: str::to_upper_camel_case,
    union_prefix: "",
    hides_own_name: false,
};

/// gofmt breaks a function of one line that is much longer.
const LONGEST_LINE: usize = 95;

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let named = program.named_views(&SPELLING);
    out.open("// The views of nodes, and an interface for each choice of them.\ntype (");
    for (at, view) in named.views.iter().enumerate() {
        if at > 0 {
            out.line("");
        }
        doc(&view.doc, out);
        out.line(format!("Ast{} struct{{ astNode }}", view.name));
    }
    for union in &named.unions {
        out.line("");
        doc(&union.doc, out);
        out.open(format!("Ast{} interface {{", union.name));
        out.line("Ast");
        union.bases.iter().chain([&union.name]).for_each(|it| out.line(format!("is{it}()")));
        out.close("}");
    }
    out.close(")");

    let marker = |view: &str, union: &str, out: &mut Writer| {
        function(format!("func (*Ast{view}) is{union}()"), None, out);
    };
    let unions: HashSet<&String> = named.unions.iter().map(|union| &union.name).collect();
    for view in &named.views {
        for NamedAccessor { name, slot, count, item } in &view.accessors {
            let item = match item {
                NamedItem::Type(name) if unions.contains(name) => format!("Ast{name}"),
                NamedItem::Type(name) => format!("*Ast{name}"),
                NamedItem::Token => "*Token".into(),
                NamedItem::Mixed { .. } => "Ast".into(),
            };
            let (list, getter) =
                if *count == Count::Many { ("[]", "astAll") } else { ("", "astOne") };
            let head = format!("func (v *Ast{}) {name}() {list}{item}", view.name);
            function(head, Some(format!("return {getter}[{item}](v.node, {slot})")), out);
        }
        view.unions.iter().for_each(|union| marker(&view.name, union, out));
    }
    named.with_tokens().iter().for_each(|union| marker("Terminal", union, out));

    out.open("\nfunc newAst(node astNode) Ast {");
    out.line("switch node.node.Kind {");
    for (view, kind) in named.views.iter().zip(&program.names.nodes) {
        out.line(format!("case Node{kind}:\n\treturn &Ast{}{{node}}", view.name));
    }
    out.line("}\nreturn nil");
    out.close("}");
}

fn function(head: String, body: Option<String>, out: &mut Writer) {
    out.line(match body {
        None if head.len() < LONGEST_LINE => format!("\n{head} {{}}"),
        None => format!("\n{head} {{\n}}"),
        Some(body) => format!("\n{head} {{\n\t{body}\n}}"),
    });
}
