//! What users of a generated module call: the kinds, the entry points and the functions.

use ellkay_lowering::{StateTable, TokenOrigin};
use ellkay_runtime::machine::FORMAT;

use super::text;
use crate::names::Names;
use crate::writer::Writer;

/// A module seldom uses all of its parser, and neither its names nor its docs are Rust's.
const ALLOW: &str = "#[allow(dead_code, non_camel_case_types, clippy::all, rustdoc::all)]";

struct Variant<'a> {
    identifier: &'a str,
    name: &'a str,
    doc: Option<&'a str>,
    /// For a variant whose declaration has no doc.
    summary: String,
}

pub fn print(out: &mut Writer, table: &StateTable, names: &Names, standalone: bool) {
    if !standalone {
        out.line(format!("ellkay_runtime::require_format!({FORMAT});\n"));
    }
    let runtime = if standalone { "self::runtime" } else { "ellkay_runtime" };
    let fill = |template: &str| {
        template
            .trim_end()
            .replace("RUNTIME", runtime)
            .replace("DEFAULT_STATE", &table.default_state().index().to_string())
    };
    let [common, streams, trees, entries] =
        ["common", "streams", "trees", "entries"].map(|name| fill(section(name)));

    out.line(common);
    if !table.entries.is_empty() {
        out.line(format!("\n{trees}"));
    }
    out.line("");
    print_kinds(out, table, names, runtime);
    let mut streams = streams;
    if !table.entries.is_empty() {
        out.line("");
        print_entries(out, table, names);
        out.line(format!("\n{entries}"));
        streams = format!("{streams}\n\n{}", fill(section("entry streams")));
    }
    out.line("");
    if standalone {
        out.line(streams);
    } else {
        out.open("ellkay_runtime::with_std! {");
        out.line(streams);
        out.close("}");
    }
}

/// The part of the template after the line `//// NAME`.
fn section(name: &str) -> &'static str {
    let mut sections = source!("rust/api.rs.in").split("//// ");
    sections
        .find_map(|section| section.strip_prefix(name)?.strip_prefix('\n'))
        .expect("the template has it")
}

fn print_enum(out: &mut Writer, doc: &str, name: &str, variants: &[Variant<'_>]) {
    out.line(format!(
        "/// {doc}\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]\n{ALLOW}"
    ));
    if variants.is_empty() {
        return out.line(format!("pub enum {name} {{}}"));
    }
    out.line("#[repr(u16)]");
    out.open(format!("pub enum {name} {{"));
    for variant in variants {
        match variant.doc {
            Some(doc) if !doc.trim().is_empty() => text::doc(out, doc),
            _ => out.line(format!("/// {}", variant.summary)),
        }
        out.line(format!("{},", variant.identifier));
    }
    out.close("}");
}

fn print_kinds(out: &mut Writer, table: &StateTable, names: &Names, runtime: &str) {
    let mut tokens = Vec::new();
    for (token, identifier) in table.lexer.kinds.iter().zip(&names.tokens) {
        let summary = match token.origin {
            TokenOrigin::Eof => "The end of input. It occurs only in errors.".into(),
            TokenOrigin::Bom => "A byte order mark at the start of the input.".into(),
            TokenOrigin::Unmatched => "Text that no token matches.".into(),
            _ => text::code(&token.name),
        };
        tokens.push(Variant { identifier, name: &token.name, doc: token.doc.as_deref(), summary });
    }
    let mut nodes = Vec::new();
    for (kind, identifier) in table.node_kinds.iter().zip(&names.nodes) {
        nodes.push(Variant {
            identifier,
            name: &kind.name,
            doc: kind.doc.as_deref(),
            summary: text::code(&kind.name),
        });
    }
    print_enum(out, "The kinds of token.", "TokenKind", &tokens);
    print_kind_methods(out, "TokenKind", &tokens, runtime);
    out.line("");
    print_enum(out, "The kinds of node.", "NodeKind", &nodes);
    print_kind_methods(out, "NodeKind", &nodes, runtime);
}

fn print_kind_methods(out: &mut Writer, kind: &str, variants: &[Variant<'_>], runtime: &str) {
    out.line("\n#[rustfmt::skip]");
    out.open(format!("impl {kind} {{"));
    out.line(
        "/// The name in the grammar. A token that has none goes by its literal, as a JSON string.",
    );
    out.open("pub const fn name(self) -> &'static str {");
    if variants.is_empty() {
        out.line("match self {}");
    } else {
        out.open("const NAMES: &[&str] = &[");
        out.list(variants.iter().map(|variant| text::string(variant.name)));
        out.close("];\nNAMES[self as usize]");
    }
    out.close("}\n\n#[inline(always)]");
    if let Some((last, others)) = variants.split_last() {
        out.open("const fn from_id(id: u16) -> Self {");
        out.open(if others.is_empty() { "let _ = id;" } else { "match id {" });
        if others.is_empty() {
            out.close(format!("Self::{}", last.identifier));
        } else {
            out.list(
                others
                    .iter()
                    .enumerate()
                    .map(|(id, variant)| format!("{id} => Self::{}", variant.identifier)),
            );
            out.line(format!("_ => Self::{},", last.identifier));
            out.close("}");
        }
    } else {
        out.open("const fn from_id(_: u16) -> Self {");
        out.line("panic!(\"a grammar without rules has no nodes\")");
    }
    out.close("}");
    out.close("}\n");
    let id = if variants.is_empty() { "match *self {}" } else { "*self as u16" };
    out.line(
        section("kind")
            .trim_end()
            .replace("RUNTIME", runtime)
            .replace("KIND", kind)
            .replace("ID", id),
    );
}

fn print_entries(out: &mut Writer, table: &StateTable, names: &Names) {
    let mut variants = Vec::new();
    for (entry, identifier) in table.entries.iter().zip(&names.entries) {
        variants.push(Variant {
            identifier,
            name: &entry.name,
            doc: entry.doc.as_deref(),
            summary: text::code(&entry.name),
        });
    }
    print_enum(
        out,
        "The rules that a parse can begin with. The first is the default.",
        "Entry",
        &variants,
    );
    out.line("\n#[rustfmt::skip]");
    out.open(format!("const ENTRY_STATES: [u32; {}] = [", table.entries.len()));
    out.list(table.entries.iter().map(|entry| entry.state.index()));
    out.close("];");
}
