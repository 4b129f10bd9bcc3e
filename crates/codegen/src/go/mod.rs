//! The Go target: one gofmt-clean file that needs only the standard library of Go 1.19.
//!
//! The files of `runtimes/go` form a package that builds as it stands. Here they are joined under
//! one package clause.

mod lexer;
mod parser;
mod spell;
mod views;

use ellkay_lowering::StateTable;
use ellkay_lowering::pack::{matters_past_start, pack_context};
use heck::ToLowerCamelCase;

use crate::portable::{self, Array, Kind, KindList, Printer, Program, Template};
use crate::writer::Writer;
use crate::{File, Options};

/// Keywords, and names that the go command gives a meaning.
const TAKEN_PACKAGES: &str = "_ break case chan const continue default defer documentation else \
    fallthrough for func go goto if import init interface map package range return select struct \
    switch type var";

/// The go command builds a file that ends in one of these only for tests, or for one platform.
const FILE_SUFFIXES: &str = "test aix android darwin dragonfly freebsd hurd illumos ios js linux \
    nacl netbsd openbsd plan9 solaris wasip1 windows zos 386 amd64 amd64p32 arm arm64 arm64be \
    armbe loong64 mips mips64 mips64le mips64p32 mips64p32le mipsle ppc ppc64 ppc64le riscv \
    riscv64 s390 s390x sparc sparc64 wasm";

const IMPORTS: [&str; 8] =
    ["bytes", "fmt", "io", "math", "math/bits", "sort", "strings", "unicode/utf8"];

pub fn generate(table: &StateTable, options: &Options) -> Result<Vec<File>, String> {
    // Files that `go build *.go` makes a program of are all in one package.
    let package = options.package.clone().or(options.driver.then(|| "main".into()));
    let mut files = portable::generate::<Go>(table, &Options { package, ..options.clone() })?;
    // gofmt wants an empty line before a marker that ends a source file, but never two in a row.
    files[0].text = files[0].text.replace("\n}\n\n\n", "\n}\n\n");
    Ok(files)
}

fn lists(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

struct Go;

impl Printer for Go {
    const INDENT: &'static str = "\t";
    /// `TokenKind` and `NodeKind` are types. No other name of the runtime's is `Token`, `Node` or
    /// `Entry` followed by a capital.
    const RESERVED: &'static [&'static str] = &["Kind"];
    const RUNTIME: &'static [Template] = &[Template {
        name: "mylang.go",
        text: concat!(
            source!("go/api.go"),
            source!("go/messages.go"),
            source!("go/tree.go"),
            source!("go/fields.go"),
            source!("go/align.go"),
            source!("go/views.go"),
            source!("go/lines.go"),
            source!("go/lexer.go"),
            source!("go/fast_lexer.go"),
            source!("go/context.go"),
            source!("go/layout.go"),
            source!("go/journal.go"),
            source!("go/broken.go"),
            source!("go/lookahead.go"),
            source!("go/reporter.go"),
            source!("go/lookup.go"),
            source!("go/remainder.go"),
            source!("go/parser.go"),
            source!("go/fast_parser.go"),
            source!("go/search.go"),
            source!("go/recovery.go"),
            source!("go/unclosed.go"),
            source!("go/hindsight.go"),
            source!("go/completion.go"),
            source!("go/log.go"),
            source!("go/stacks.go"),
            source!("go/threads.go"),
            source!("go/deferral.go"),
            source!("go/tables.go"),
        ),
    }];
    const DRIVER: Template = Template { name: "main.go", text: source!("go/main.go") };

    fn constant(name: &str) -> String {
        name.into()
    }

    fn module(name: String) -> String {
        let has_suffix = name.rsplit_once('_').is_some_and(|(_, last)| lists(FILE_SUFFIXES, last));
        if has_suffix || lists(TAKEN_PACKAGES, &name) { name + "_" } else { name }
    }

    fn check_package(package: &str, options: &Options) -> Result<(), String> {
        let is_identifier = package.starts_with(|c: char| !c.is_ascii_digit())
            && package.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier || lists(TAKEN_PACKAGES, package) {
            Err(format!(
                "{package:?} cannot name a Go package: give one ASCII identifier that Go does not reserve"
            ))
        } else if options.driver && package != "main" {
            Err("a Go driver and its parser are in package main: leave out `--package`".into())
        } else {
            Ok(())
        }
    }

    fn array(_: &Program<'_>, array: &Array, out: &mut Writer) {
        let start = format!("var {}Table = [...]uint32{{", array.name.to_lower_camel_case());
        out.line(format!("\n// {}", array.doc));
        spell::literal(start, array.values.iter().map(u32::to_string).collect(), out);
    }

    fn number(Program { table, .. }: &Program<'_>, name: &str, value: u32, out: &mut Writer) {
        let constant = match name {
            "kinds" => "kindCount".into(),
            "symbols" => "symbolCount".into(),
            "bom" | "newline" | "indent" | "dedent" => format!("{name}Kind"),
            _ => name.to_lower_camel_case(),
        };
        out.line(format!("const {constant} = {value}"));
        if name == "symbols" {
            out.line("\n// Whether the tables for context matter past the first token.");
            out.line(format!("const watchesContext = {}", watches_context(table)));
        }
    }

    fn strings(_: &Program<'_>, name: &str, strings: &[String], out: &mut Writer) {
        let start = format!("\nvar {} = [...]string{{", name.to_lower_camel_case());
        spell::literal(start, strings.iter().map(|text| spell::string(text)).collect(), out);
    }

    fn kinds(_: &Program<'_>, list: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
        // A tree has a root, and a parse an entry point, even if the grammar has no rules.
        let (prefix, of_type, without_rules) = match list {
            KindList::Tokens => ("Token", "TokenKind", ""),
            KindList::Nodes => ("Node", "NodeKind", "Root"),
            KindList::Entries => ("Entry", "Entry", "Tokens"),
        };
        let only = [Kind { identifier: without_rules, doc: Vec::new() }];
        for (at, kind) in if kinds.is_empty() { &only[..] } else { kinds }.iter().enumerate() {
            spell::doc(&kind.doc, out);
            let value = if at == 0 { format!(" {of_type} = iota") } else { String::new() };
            out.line(format!("{prefix}{}{value}", kind.identifier));
        }
    }

    fn region(program: &Program<'_>, name: &str, out: &mut Writer) {
        match name {
            "preamble" => preamble(program, out),
            "views" => views::print(program, out),
            "scanners" => lexer::print(program, out),
            "bounds" => parser::print_bounds(program, out),
            "scan" => parser::print_scan(program, out),
            "routines" => parser::print_routines(program, out),
            // The package clause and imports of a later file of the runtime.
            _ => {}
        }
    }
}

fn watches_context(table: &StateTable) -> bool {
    pack_context(table).is_some_and(|context| matters_past_start(table, &context))
}

fn preamble(program: &Program<'_>, out: &mut Writer) {
    let (module, package) = (&program.module, program.package.unwrap_or(&program.module));
    out.line("// Code generated by Ellkay. DO NOT EDIT.\n");
    out.line(format!("// Package {package} lexes and parses the grammar {module}."));
    out.open(format!("package {package}\n\nimport ("));
    IMPORTS.iter().for_each(|path| out.line(format!("\"{path}\"")));
    out.close(")");
}
