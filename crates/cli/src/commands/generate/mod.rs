//! `ellkay generate`: writes a lexer and parser, or checks that those on disk are up to date.

mod node_package;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use annotate_snippets::{Group, Level};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ellkay::internal::{Compilation, other_grammar_of, write_generated};
use ellkay_codegen::{File, Options, Origin, Target, c, generate, tree_sitter};

use crate::compiler::{CompileFlags, show, show_diagnostics};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::{input, terminal};

const EXAMPLES: &str = "\
Examples:
  ellkay generate json.grammar --out src
  ellkay generate json.grammar --out src --check
  ellkay generate json.grammar --out tree-sitter-json --target tree-sitter
  ellkay generate json.grammar --out demo --driver && rustc --edition 2021 -O demo/main.rs";

/// Write a lexer and parser for a grammar
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar file, which the output is named after
    grammar: PathBuf,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The language to write
    #[arg(long, default_value = Target::default().name(), value_parser = targets())]
    target: Output,
    /// Put the Rust runtime in the file; the other targets always do
    #[arg(long)]
    standalone: bool,
    /// Add a program that prints a file's events; implies --standalone
    #[arg(long)]
    driver: bool,
    /// The package or namespace, in targets that have one
    #[arg(long, visible_alias = "namespace", value_name = "NAME")]
    package: Option<String>,
    /// Write nothing, and fail if DIR is out of date
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    compile: CompileFlags,
}

#[derive(Clone, Copy)]
enum Output {
    /// A parser, from the state table.
    Code(Target),
    /// A grammar for another generator, from the rules.
    TreeSitter,
}

fn targets() -> impl TypedValueParser<Value = Output> {
    let names = Target::ALL.iter().map(|target| target.name()).chain(["tree-sitter"]);
    PossibleValuesParser::new(names).map(|name| {
        let target = Target::ALL.iter().find(|target| target.name() == name);
        target.map_or(Output::TreeSitter, |&target| Output::Code(target))
    })
}

fn export(compilation: &Compilation, name: &str, out: &Path) -> Option<Vec<File>> {
    let mut diagnostics = compilation.diagnostics.clone();
    let files = compilation.compiled.as_ref().and_then(|done| {
        let (grammar, lexicon, analysis) = (&done.grammar, &done.lexicon, &done.analysis);
        let source = tree_sitter::Source { grammar, analysis, lexicon };
        tree_sitter::export(source, name, node_package::module_system(out), &mut diagnostics)
    });
    show(&diagnostics, &compilation.sources);
    let mut files = files?;
    files.retain(|file| file.name != tree_sitter::HIGHLIGHTS_NAME || !is_handwritten(out, file));
    Some(files)
}

/// People write queries of their own for an exported grammar, and those stay.
fn is_handwritten(folder: &Path, file: &File) -> bool {
    let path = folder.join(&file.name);
    let old = path.is_file().then(|| fs::read(&path).ok()).flatten().unwrap_or_default();
    let old = String::from_utf8_lossy(&old);
    let has_pattern = |line: &str| !line.trim().is_empty() && !line.trim().starts_with(';');
    Origin::of(&old) == Origin::Foreign && old.lines().any(has_pattern)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { grammar, out, standalone, driver, package, .. } = arguments;
    let name = grammar.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let files =
        arguments.compile.with_compilation(grammar, |compilation| match arguments.target {
            Output::Code(target) => {
                let (standalone, driver, package) = (*standalone, *driver, package.clone());
                let options = Options { target, name, standalone, driver, package };
                show_diagnostics(compilation);
                let files =
                    compilation.compiled.as_ref().map(|done| generate(&done.table, &options));
                files.transpose().map_err(Failure::new)
            }
            Output::TreeSitter if *driver || package.is_some() => {
                Err(Failure::new("a tree-sitter grammar has no `--driver` and no `--package`"))
            }
            Output::TreeSitter => Ok(export(compilation, &name, out)),
        })?;
    let Some(files) = files else { return Ok(Verdict::Faulty) };
    if arguments.check {
        return compare(&files, out, grammar);
    }
    refuse_to_overwrite(&files, out, grammar)?;
    write_generated(out, &files)?.iter().for_each(|warning| warn(warning));
    for File { name, .. } in files.iter().filter(|file| c::hides_system_header(&file.name)) {
        warn(&format!(
            "{} hides the system's <{name}> if its folder is given with `-I`; \
             give the folder with `-iquote`, or rename the grammar",
            out.join(name).display()
        ));
    }
    let written = |file: &File| format!("wrote {}\n", out.join(&file.name).display());
    terminal::print(&files.iter().map(written).collect::<String>())?;
    Ok(Verdict::Clean)
}

/// Two grammars that stand side by side must not take turns at one parser's file. A folder has one
/// driver, though, which is that of the latest.
fn refuse_to_overwrite(files: &[File], folder: &Path, grammar: &Path) -> Result<(), Failure> {
    for file in files.iter().filter(|file| !file.has_fixed_name()) {
        let path = folder.join(&file.name);
        if let Some(other) = other_grammar_of(&path, grammar)? {
            return Err(Failure::new(format!(
                "{} came from {}, and {} would overwrite it; \
                 rename one of the grammars, give another `--out`, or delete the file",
                path.display(),
                input::name(&other),
                input::name(grammar)
            )));
        }
    }
    Ok(())
}

fn warn(message: &str) {
    terminal::tell(&terminal::render(Group::with_title(Level::WARNING.primary_title(message))));
}

fn compare(files: &[File], folder: &Path, grammar: &Path) -> Outcome {
    let mut verdict = Verdict::Clean;
    for file in files {
        let path = folder.join(&file.name);
        let state = match fs::read(&path) {
            // Git may have given the file CRLF line breaks.
            Ok(old) if String::from_utf8_lossy(&old).replace("\r\n", "\n") == file.text => continue,
            Ok(_) => "is out of date",
            Err(error) if error.kind() == ErrorKind::NotFound => "is missing",
            Err(error) => return Err(Failure::reading(&path, error)),
        };
        let (path, grammar) = (path.display(), input::name(grammar));
        terminal::error(&format!("{path} {state}; generate it from {grammar} without `--check`"));
        verdict = Verdict::Faulty;
    }
    Ok(verdict)
}
