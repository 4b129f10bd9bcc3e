//! `ellkay import`: ANTLR 4 grammars to one grammar file.

use std::path::{Path, PathBuf};

use ellkay::internal::{Settings, compile, on_compiler_stack, read_source, write_keeping_old};
use ellkay_antlr::{SourceFile, import};
use ellkay_syntax::{Diagnostic, Sources, render};

use crate::compiler::{read_grammar, show};
use crate::outcome::{Failure, Outcome, Verdict, check_not_a_source};
use crate::{input, terminal};

const EXAMPLES: &str = "\
Examples:
  ellkay import JSON.g4 --out json.grammar
  ellkay import JavaLexer.g4 JavaParser.g4 --out java.grammar --rule compilationUnit";

/// Translate an ANTLR 4 grammar
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A combined grammar, or a lexer and a parser. Those that they name are looked for beside them
    #[arg(required = true, value_name = "FILE.g4")]
    grammars: Vec<PathBuf>,
    /// The grammar file to write; `-` is standard output
    #[arg(long, value_name = "GRAMMAR")]
    out: PathBuf,
    /// The rule to start from, if it is not the first
    #[arg(long, value_name = "START")]
    rule: Option<String>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    input::check_stdin_once(&arguments.grammars)?;
    let settings = Settings::default();
    on_compiler_stack(&settings, || {
        let Some(text) = translate(arguments)? else { return Ok(Verdict::Faulty) };
        write(&arguments.out, &text)?;
        Ok(check(&arguments.out, text, &settings))
    })?
}

fn translate(Arguments { grammars, out, rule }: &Arguments) -> Result<Option<String>, Failure> {
    let read =
        |path: &PathBuf| read_grammar(path).map(|it| SourceFile { path: it.path, bytes: it.bytes });
    let files = grammars.iter().map(read).collect::<Result<_, _>>()?;
    let (mut sources, mut diagnostics, mut named) = (Sources::new(), Vec::new(), Vec::new());
    let mut loader = |path: &Path| {
        named.push(path.to_owned());
        read_source(path).map(|file| file.bytes).map_err(|error| error.to_string())
    };
    let text = import(files, rule.as_deref(), &mut loader, &mut sources, &mut diagnostics);
    check_not_a_source(out, grammars.iter().chain(&named))?;
    if text.is_none() {
        show(&diagnostics, &sources);
    } else {
        // Each may be something that was lost, so none is left out.
        let colour = terminal::stderr_has_colour();
        diagnostics.iter().for_each(|one| terminal::tell(&(render(one, &sources, colour) + "\n")));
    }
    Ok(text)
}

fn write(out: &Path, text: &str) -> Result<(), Failure> {
    if out == Path::new("-") {
        return Ok(terminal::print(text)?);
    }
    let kept = write_keeping_old(out, text)?;
    let kept = kept.map(|old| format!("; what it held is kept as {}", old.display()));
    Ok(terminal::print(&format!("wrote {}{}\n", out.display(), kept.unwrap_or_default()))?)
}

/// What the dropped code did may be needed, and only the user can supply that.
fn check(out: &Path, text: String, settings: &Settings) -> Verdict {
    let (path, identity, bytes) = (out.to_owned(), out.to_owned(), text.into_bytes());
    let file = ellkay_analysis::resolve::SourceFile { path, identity, bytes };
    let mut compilation = compile(file, false, settings);
    if compilation.compiled.is_none() {
        compilation.diagnostics.retain(Diagnostic::is_error);
        show(&compilation.diagnostics, &compilation.sources);
        terminal::error(
            "the grammar was written, but needs the changes above before it can be used",
        );
    }
    Verdict::faulty_if(compilation.compiled.is_none())
}
