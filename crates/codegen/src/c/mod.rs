//! A state table in, a C11 header and its source file out.
//!
//! The runtime's parts are pasted around the grammar's tables and direct code, so that users have
//! one file to compile. Every name that the header declares begins with the module's.

mod lexer;
mod parser;
mod shared_names;
mod spell;

use ellkay_lowering::pack::{matters_past_start, pack_context};
use ellkay_runtime::machine::{MOST_PUSHES, MOST_TAKES};
use heck::ToShoutySnakeCase;

use crate::portable::{Array, Features, Kind, KindList, Printer, Program, Template, rename};
use crate::writer::Writer;

/// The regions of `mylang.c` that stand for a file of the runtime.
const PARTS: &[(&str, &str)] = &[
    ("support", source!("c/support.c")),
    ("context", source!("c/context.c")),
    ("no_context", source!("c/no_context.c")),
    ("lexer", source!("c/lexer.c")),
    ("fast_lexer", source!("c/fast_lexer.c")),
    ("tokenizer", source!("c/tokenizer.c")),
    ("lookup", source!("c/lookup.c")),
    ("reporter", source!("c/reporter.c")),
    ("remainder", source!("c/remainder.c")),
    ("text", source!("c/text.c")),
    ("broken", source!("c/broken.c")),
    ("steer", source!("c/steer.c")),
    ("search", source!("c/search.c")),
    ("unclosed", source!("c/unclosed.c")),
    ("hindsight", source!("c/hindsight.c")),
    ("explain", source!("c/explain.c")),
    ("recovery", source!("c/recovery.c")),
    ("log", source!("c/log.c")),
    ("stacks", source!("c/stacks.c")),
    ("threads", source!("c/threads.c")),
    ("rescan", source!("c/rescan.c")),
    ("deferral", source!("c/deferral.c")),
    ("fast_parser", source!("c/fast_parser.c")),
    ("parser", source!("c/parser.c")),
    ("completion", source!("c/completion.c")),
    ("tree", source!("c/tree.c")),
    ("align", source!("c/align.c")),
    ("fields", source!("c/fields.c")),
    ("messages", source!("c/messages.c")),
    ("lines", source!("c/lines.c")),
];

/// The driver's file, and the headers that ours would hide once its folder is on the include path.
const TAKEN_FILES: &str = "main alloca arm_neon assert complex ctype emmintrin endian errno features fenv float \
    inttypes iso646 limits locale math mm_malloc mmintrin setjmp signal stdalign stdarg stdatomic stdbool \
    stddef stdint stdio stdlib stdnoreturn string strings tgmath threads time uchar unistd wchar wctype xmmintrin";

/// The other headers of C23, POSIX, glibc, the BSDs and Windows. A module keeps such a name, which
/// programs include it by.
const SYSTEM_HEADERS: &str = source!("c/system_headers.txt");

/// C has no empty enumeration, so a grammar without rules gets this node kind and entry point.
const ROOT: &str = "root";

pub struct C;

/// Whether a header of this name hides the system's, once its folder is on the include path.
pub fn hides_system_header(file_name: &str) -> bool {
    let stem = file_name.strip_suffix(".h");
    SYSTEM_HEADERS.split_whitespace().any(|header| Some(header) == stem)
}

/// The enumerator for an identifier of `list`.
fn enumerator(program: &Program<'_>, list: KindList, identifier: &str) -> String {
    let infix = match list {
        KindList::Tokens => "TOKEN",
        KindList::Nodes => "NODE",
        KindList::Entries => "ENTRY",
    };
    format!("{}_{infix}_{identifier}", program.module.to_ascii_uppercase())
}

fn token(program: &Program<'_>, id: usize) -> String {
    enumerator(program, KindList::Tokens, &program.names.tokens[id])
}

/// The macros by which the runtime leaves out what the grammar does not use.
fn print_features(program: &Program<'_>, out: &mut Writer) {
    let Features { defers, context, rescans, pages, aligns, .. } = program.features;
    let watched =
        pack_context(program.table).is_some_and(|it| matters_past_start(program.table, &it));
    for (name, holds, meaning) in [
        ("DEFERS", defers, "some decision is deferred to threads"),
        ("HAS_CONTEXT", context, "a token or a test depends on what stands before it"),
        ("WATCHED", watched, "that matters past the first token, and so to the fast half"),
        ("RESCANS", rescans, "some token has `instead_of`"),
        ("HAS_PAGES", pages, "long rows of arm numbers are paged"),
        ("ALIGNS", aligns, "kinds alone do not tell which children have some label"),
    ] {
        out.line(format!("/* Whether {meaning}. */\n#define {name} {}", u8::from(holds)));
    }
}

impl Printer for C {
    const INDENT: &'static str = "    ";
    const RESERVED: &'static [&'static str] = &[];
    const RUNTIME: &'static [Template] = &[
        Template { name: "mylang.h", text: source!("c/mylang.h") },
        Template { name: "mylang.c", text: source!("c/mylang.c") },
    ];
    const DRIVER: Template = Template { name: "main.c", text: source!("c/main.c") };
    const MOST_VIEWS: usize = 0;

    fn constant(name: &str) -> String {
        name.to_shouty_snake_case()
    }

    /// A keyword is a harmless prefix, and C++ reserves names with two underscores in a row.
    fn module(name: String) -> String {
        let name = name.trim_end_matches('_');
        let is_taken = TAKEN_FILES.split(' ').any(|file| file == name);
        format!("{name}{}", if is_taken { "_grammar" } else { "" })
    }

    fn array(_: &Program<'_>, array: &Array, out: &mut Writer) {
        let (bits, name) = (8 * array.width(), array.name.to_ascii_uppercase());
        out.line(format!("\n/* {} */", array.doc));
        out.open(format!("static const uint{bits}_t {name}[] = {{"));
        out.list(if array.values.is_empty() { &[0] } else { &array.values[..] });
        out.close("};");
    }

    fn number(_: &Program<'_>, name: &str, value: u32, out: &mut Writer) {
        out.line(format!("enum {{ {} = {value} }};", name.to_ascii_uppercase()));
    }

    fn strings(_: &Program<'_>, name: &str, strings: &[String], out: &mut Writer) {
        out.open(format!("\nstatic const char *const {}[] = {{", name.to_ascii_uppercase()));
        let texts = strings.iter().map(String::as_str).chain(strings.is_empty().then_some(ROOT));
        out.list(texts.map(|text| spell::string(text.as_bytes())));
        out.close("};");
        if name == "node_names" {
            out.line(format!("\nenum {{ HAS_NODES = {} }};", u8::from(!strings.is_empty())));
        }
    }

    fn kinds(program: &Program<'_>, list: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
        if kinds.is_empty() {
            out.line(enumerator(program, list, &Self::constant(ROOT)) + ",");
        }
        for kind in kinds {
            if !kind.doc.is_empty() {
                let lines: Vec<String> = kind.doc.iter().map(|line| spell::comment(line)).collect();
                out.line(format!("/** {} */", lines.join("\n * ")));
            }
            out.line(enumerator(program, list, kind.identifier) + ",");
        }
    }

    fn region(program: &Program<'_>, name: &str, out: &mut Writer) {
        match name {
            "bounds" => {
                out.line(format!(
                    "enum {{ MOST_PUSHES = {MOST_PUSHES}, MOST_TAKES = {MOST_TAKES} }};"
                ));
                print_features(program, out);
                out.line("/* A small grammar has its scans and events inlined, and a large one calls them. */");
                out.line(if parser::is_fused(program) {
                    "#define FUSED INLINE"
                } else {
                    "#define FUSED OUTLINE"
                });
            }
            "error_typedef" => shared_names::print_typedef(&program.module, "error", out),
            "position_typedef" => shared_names::print_typedef(&program.module, "position", out),
            "scanners" => lexer::print(program, out),
            "machine" => parser::print(program, out),
            "context" if !program.features.context => Self::region(program, "no_context", out),
            _ => {
                let part = PARTS.iter().find(|part| part.0 == name).expect("each region is listed");
                out.line(rename(part.1.trim_end(), &program.module));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_hides_no_other_file() {
        let names = ["json", "type_", "main_", "string"].map(|name| C::module(name.into()));
        assert_eq!(names, ["json", "type", "main_grammar", "string_grammar"]);
    }

    #[test]
    fn no_prefix_turns_a_public_name_into_a_private_one() {
        let files = C::RUNTIME.iter().chain([&C::DRIVER]).map(|file| file.text);
        let (public, private): (Vec<&str>, Vec<&str>) = (files
            .chain(PARTS.iter().map(|part| part.1)))
        .flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
        .filter(|word| word.contains('_'))
        .partition(|word| word.starts_with("mylang_") || word.starts_with("MYLANG_"));
        assert!(public.contains(&"mylang_parse") && private.contains(&"next_lexeme"));
        for name in private {
            let is_kind = ["_TOKEN_", "_NODE_", "_ENTRY_"].iter().any(|infix| name.contains(infix));
            let is_fixed = public.iter().any(|word| name.ends_with(&word["mylang".len()..]));
            assert!(!is_kind && !is_fixed, "{name}");
        }
    }
}
