//! Prints the runtime's sources as one module, for `--standalone`.
//!
//! The sources are formatted by rustfmt and follow a few habits that `docs/architecture.md` lists,
//! so working line by line is enough.

use ellkay_runtime::sources::SOURCES;

use crate::writer::Writer;

pub fn print(out: &mut Writer) {
    out.line("/// Ellkay's runtime, under the MIT or the Apache 2.0 licence.");
    out.line("#[rustfmt::skip]\n#[allow(dead_code, unused_imports, clippy::all)]");
    out.open("pub mod runtime {");
    print_module(out, "", source("lib.rs").expect("the runtime has a root"), 0);
    out.close("}");
}

fn source(path: &str) -> Option<&'static str> {
    SOURCES.iter().find(|source| source.0 == path).map(|source| source.1)
}

/// `folder` is where the module's children are, and `depth` its distance from the runtime's root.
fn print_module(out: &mut Writer, folder: &str, text: &str, depth: usize) {
    // The indentation of each `mod name {` that is open.
    let mut inline: Vec<usize> = Vec::new();
    // What follows this line in the root is for the crate alone.
    for line in text.lines().take_while(|line| !line.starts_with("// Not part of `--standalone`")) {
        let code = line.trim_start();
        let indent = line.len() - code.len();
        let is_for_the_crate = depth == 0
            && ["//!", "#![", "extern crate"].iter().any(|start| code.starts_with(start));
        if is_for_the_crate || code == "#[cfg(feature = \"std\")]" {
            continue;
        }
        let declared = code
            .strip_prefix("pub ")
            .or(code.strip_prefix("pub(crate) "))
            .unwrap_or(code)
            .strip_prefix("mod ");
        if let Some(name) = declared.and_then(|rest| rest.strip_suffix(';')) {
            let text =
                source(&format!("{folder}{name}.rs")).or(source(&format!("{folder}{name}/mod.rs")));
            out.open(format!("{} {{", line.trim_end_matches(';')));
            let text = text
                .unwrap_or_else(|| panic!("runtime/src/sources.rs does not list {folder}{name}"));
            print_module(out, &format!("{folder}{name}/"), text, depth + 1);
            out.close("}");
            continue;
        }
        if code == "}" && inline.last() == Some(&indent) {
            inline.pop();
        }
        let root = match depth + inline.len() {
            0 => "self::".to_owned(),
            depth => "super::".repeat(depth),
        };
        out.line(line.replace("crate::", &root).replace("use alloc::", "use std::"));
        inline.extend(declared.map(|_| indent));
    }
}
